"""Vertices of the polytope of couplings, and the searches for the optimum."""
