"""The vertices of the polytope of couplings: tableaux, pivots and a mixed-integer program."""
