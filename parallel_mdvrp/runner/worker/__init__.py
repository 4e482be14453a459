"""What runs on a core."""
