"""What a team of agents does with `sisr`: how it divides the work, and each piece of it."""
