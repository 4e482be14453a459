"""Other solvers, as rivals and as judges."""
