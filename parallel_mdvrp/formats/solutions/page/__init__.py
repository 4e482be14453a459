"""A plan as one HTML page that needs nothing else. Its script only adds zoom and hover."""
