"""Files as rows of cells, and rows of cells as files."""
