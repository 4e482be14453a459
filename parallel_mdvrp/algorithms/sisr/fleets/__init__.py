"""The iteration of `sisr` for real fleets. None of it is compiled for other instances."""
