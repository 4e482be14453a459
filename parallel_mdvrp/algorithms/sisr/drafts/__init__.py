"""The plan as the iteration holds it, and the pricing of an insertion into it."""
