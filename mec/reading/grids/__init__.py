"""Step 1: bytes or an object become fields."""
