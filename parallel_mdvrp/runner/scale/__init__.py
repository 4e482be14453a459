"""Measuring what more agents buy, as a run."""
