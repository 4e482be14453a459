"""Who searches what. Nothing here reads a clock or knows of Ray."""
