"""Ways to build first routes that several methods share."""
