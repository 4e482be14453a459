"""Simulated days as a run."""
