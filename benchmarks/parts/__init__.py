"""Each part measures something, and gives rows for the manual's tables."""
