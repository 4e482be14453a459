"""When a vehicle is where, and what its route then costs."""
