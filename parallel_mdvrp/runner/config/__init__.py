"""What a run is asked to do, from options or from a file."""
