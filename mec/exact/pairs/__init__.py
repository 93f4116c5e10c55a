"""The optimum of two marginals, by placing cells from large to small."""
