"""The system G u = log x + 1: quasi-independence and local optimality."""
