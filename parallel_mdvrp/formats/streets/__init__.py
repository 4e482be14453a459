"""Distances, times and shapes along real streets, from OSRM."""
