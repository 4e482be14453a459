"""How Numba compiles the kernels, and where it caches them."""
