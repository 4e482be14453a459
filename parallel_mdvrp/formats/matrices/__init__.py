"""Road distances and travel times, one module per format."""
