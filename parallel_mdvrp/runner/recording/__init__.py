"""What the driver hears, the best solution so far, and what a resume recalls."""
