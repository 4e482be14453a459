"""Agents on the threads of one process, which share solutions in arrays and meet in kernels."""
