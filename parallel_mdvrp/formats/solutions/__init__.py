"""Plans in files, one module per format."""
