"""Branch and bound on the masses alone, for many marginals of few states."""
