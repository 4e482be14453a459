"""When each task runs, and on which core."""
