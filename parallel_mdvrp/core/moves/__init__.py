"""Changes to routes that several methods make: what each costs, and making it."""
