"""The sizes past which input is refused, or a solver steps aside.

The manual's table of limits is made from the docstrings here.
"""

MAX_STATES = 10**7
"""States in all marginals together"""
MAX_DENSE_CELLS = 10**7
"""Cells of a dense table or a workbook"""
MAX_FIELDS = 5 * 10**7
"""Fields in a text file"""
MAX_AXES = 64
"""Axes of a dense table"""
MAX_COORDINATES = 10**8
"""Cells times marginals, in a coupling"""
MAX_DIGITS = 1000
"""Digits, and the exponent, of a number in text"""
MAX_DENOMINATOR_DIGITS = 3500
"""Digits of the common denominator"""
MAX_INSTANCE_BITS = 2**30
"""States times the bits of the common denominator"""
MAX_SHAPE_SIDE = 4096
"""Marginals, and states of each, in a shape that you name"""
MAX_CAUSAL_STATES = 500
"""States of a causal variable"""
MAX_ORDER = 64
"""A finite order of entropy"""
MAX_ORDER_DENOMINATOR = 1000
"""Its denominator"""
MAX_TIED_ROOTS = 6
"""Entropies of fractional order on either side of an exact tie, with their multiplicities"""

MAX_RUNS = 250_000
"""Runs in all marginals together; in a coupling, the algorithm stops there with a bracket"""
MAX_RUN_BITS = 2**28
"""Runs times the bits of the common denominator, likewise"""
MAX_RUN_WORK = 4 * 10**6
"""Runs that an algorithm may look at, or fewer if their numbers are long, likewise"""
MAX_LADDER_SIZES = 1600
"""Steps times octaves, in `mec ladder`"""
MAX_RANKED_RUNS = 10**6
"""Runs of Algorithm 2's first phase, times marginals"""
MAX_POWER_WORK = 3 * 10**6
"""Products that make the runs of a power, from three or more distinct masses"""
MAX_EXPANDED_STATES = 10**6
"""States of runs that are listed one by one"""
MAX_SEARCHED_RUN_STATES = 2000
"""States of runs that `optimum` expands and searches"""
MAX_RUN_SEARCH_SECONDS = 10
"""Seconds for that search, unless you give a time limit"""

MAX_CYCLE_STATES = 20_000
"""States on the cycles of a coupling"""
MAX_U_TERMS = 2 * 10**6
"""Terms of u, written out"""
MAX_STATES_WITH_U = 200
"""States in all, and cells, up to which every result's certificate holds u"""
MAX_DIGITS_WITH_U = 100
"""Digits of the common denominator, likewise"""
MAX_SUBADDITIVE_MARGINALS = 1024
"""Marginals, for the subadditive bound"""

MAX_COMPILED_TOTAL = 2**62
"""The common denominator, for compiled code; past it, kernels run interpreted"""
MAX_PAIR_STATES = 1000
"""States a side, in the search of two marginals"""
MAX_BOX_CELLS = 4096
"""Cells, in the search of three or more marginals"""
MAX_BOX_MARGINALS = 16
"""Marginals, in that search"""
MAX_MASS_MARGINALS = 1000
"""Marginals, in the search on masses"""
MAX_MASS_STATES = 16
"""States of each, in that search"""
MAX_PARTED_STATES = 40
"""States of two marginals together, for their balanced parts at order 0"""
MAX_RELATION_STATES = 100
"""Equations, for the floor from relations at order 0"""
MAX_PACKED_STATES = 400
"""Marginals times states, for the packing heuristic"""
MAX_TABLEAU = 2**18
"""Equations times cells, for pivots, the MILP and `vertices`"""
MAX_BATCH_BYTES = 2**20
"""Bytes of a batch of tableaux; a larger tableau goes alone"""
MAX_SHELF_BYTES = 2**26
"""Bytes of the tableaux that a walk keeps; past it, they are computed again"""
MAX_WALK_BYTES = 2**29
"""Bytes of the bases and vertices that a walk remembers; past it, the walk stops"""
MAX_PROOF_BASES = 10**6
"""Bases in a list of vertices"""
MAX_PROOF_HINTS = 10**7
"""Hints in a tree"""
MAX_COUNTERFACTUAL_BASES = 200_000
"""Bases listed for a counterfactual; past it, the ranges are outer"""
MAX_WITHIN_BITS = 1000
"""Bits above the optimum, in a counterfactual's range"""

MAX_INSTANCES = 10**7
"""Instances in a sweep or a sample"""
MAX_SWEPT_MARGINALS = 10**5
"""Distinct marginals in a sweep"""
MAX_SYMBOLIC_CASES = 10_000
"""Cases in `symbolic`"""
MAX_SHAPE_LEAVES = 500_000
"""Leaves in the proof for a shape"""
MAX_TRACED_LINES = 200_000
"""Lines that a traced function may run, on one instance"""
MAX_TRACED_QUESTIONS = 200
"""Comparisons in such a run that the earlier ones do not settle"""
MAX_HUNT_STATES = 20_000
"""Marginals times states, in a hunt"""
MAX_BASIS_CELLS = 400_000
"""Bases times equations, in a `vertex-list` that Coq is given"""
MAX_BRANCH_HINTS = 200_000
"""Hints of a `branch-tree` that Coq is given, once it is a `pair-tree`"""
MAX_MINOR_BITS = 4096
"""Bits of a determinant, in a `few-relations` that Coq is given"""
MAX_WORKERS = 1024
"""Workers"""
MAX_COMPILER_SECONDS = 600
"""Seconds that a background compiler may live"""
