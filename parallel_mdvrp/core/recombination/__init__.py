"""Collecting good routes, and choosing the best solution among them."""
