"""A list of vehicle types: checking it, merging those that are alike, and who may serve whom."""
