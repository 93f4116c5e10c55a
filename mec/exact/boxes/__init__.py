"""The optimum of three or more marginals, by branching on intervals for the largest cells."""
