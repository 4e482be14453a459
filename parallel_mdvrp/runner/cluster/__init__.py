"""The only use of Ray."""
