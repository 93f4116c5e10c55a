"""A heuristic for many marginals: choose the masses, and pack them into each marginal apart."""
