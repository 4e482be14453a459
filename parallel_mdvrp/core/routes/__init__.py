"""Routes as kernels hold them: their state, their time segments and their price."""
