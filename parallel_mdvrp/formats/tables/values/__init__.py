"""What the cells of a column mean: numbers, times, positions and roles."""
