"""Exact entropies, marginals and couplings: the values that every other part shares."""
