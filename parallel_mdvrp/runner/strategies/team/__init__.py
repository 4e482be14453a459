"""Agents that improve shared solutions."""
