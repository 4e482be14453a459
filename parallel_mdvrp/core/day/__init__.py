"""Shipments, several windows, breaks, overtime and tips, as kernels see and judge them."""
