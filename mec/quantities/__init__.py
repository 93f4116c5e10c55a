"""What a user can ask about: algorithms, bounds and the optimum, and their linear combinations."""
