"""The views of stored trials: the points of grids, and the phases of searches."""
