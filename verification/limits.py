"""The sizes past which a certificate is rejected, so that none can keep the checker busy.

The manual's table of limits is made from the docstrings here.
"""

MAX_BYTES = 2**28
"""Bytes in a file"""
MAX_CONTAINERS = 2**23
"""Lists and strings in a file, with each object as a list"""
MAX_VALUES = 2**26
"""Values in a file"""
MAX_NESTING = 20
"""Levels of nesting in JSON"""
MAX_WRITTEN_DIGITS = 4000
"""Digits of a number"""
MAX_LIST_BITS = 2**31
"""Bits of one list of numbers, over its common denominator"""
MAX_PARTS = 100
"""Steps and couplings"""
MAX_FREE_WORK = 10**6
"""Units of work for any certificate"""
MAX_WORK_A_NUMBER = 100
"""Further units for each number in it"""

MAX_SCALE_BITS = 2**16
"""Bits of the denominator of a sum of logarithms"""
MAX_TIED_TERMS = 5000
"""Terms in a tie"""
MAX_TIE_WORK = 2**23
"""Terms times digits squared, after which two unequal numbers are compared no further"""
MAX_STATED_ORDER = 64
"""A finite order"""
MAX_ROOT_DEGREE = 1000
"""Its denominator"""

MAX_GRID_WORK = 2**25
"""Marginals times grid steps squared, in `subadditive`"""
MAX_VERTEX_TABLEAU = 2**18
"""Equations times cells, in `vertex-list`"""
MAX_VERTEX_WORK = 2**28
"""Equations times cells times bases, in `vertex-list`"""
MAX_TREE_STATES = 200
"""States, in a tree"""
MAX_TREE_MARGINALS = 16
"""Marginals, in `box-tree`"""
MAX_TREE_CELLS = 4096
"""Cells, in `box-tree`"""
MAX_TREE_DEPTH = 20_000
"""Levels, in `box-tree` and `mass-tree`"""
MAX_SUBTREES = 4096
"""Entries of `subtrees`"""
MAX_MASS_DEPTH = 30
"""Masses of a node, in `mass-tree`"""
MAX_PACKINGS = 2**18
"""Packings of one marginal at such a node"""
MAX_LISTED_MASKS = 2**22
"""Those packings times its states"""
MAX_BALANCED_STATES = 40
"""States, in `balanced-parts`"""
MAX_RELATION_LENGTH = 100
"""Equations, in `few-relations`"""
MAX_SHAPE_STATES = 16
"""States of a shape, in all"""
MAX_SHAPE_ORDER = 8
"""The order, and its denominator, in a bound for a shape"""
MAX_SHAPE_SUPPORTS = 200_000
"""Sets of cells to try as bases, in a bound for a shape"""
MAX_CUTS = 1000
"""Inequalities of one polytope, in a bound for a shape"""
