"""VRPLIB, as CVRPLIB and PyVRP write it."""
