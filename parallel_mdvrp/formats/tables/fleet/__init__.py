"""A table of vehicles, with one row per vehicle or per kind of vehicle."""
