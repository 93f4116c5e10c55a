"""Claims, tested on instances."""
