"""The optimum of two marginals: the search, and its proof."""
