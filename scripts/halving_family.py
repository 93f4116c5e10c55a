"""Print a coupling on which Algorithm 2's gap tends to 1 bit: python scripts/halving_family.py K

The hunts' best pairs have this form. K equal atoms are followed by levels of K - 1 atoms, each half
the size of the last. One marginal lists the atoms, and the other merges the first K. That shifts
its ranks by a level, so the first phase cuts every atom in two.
"""

import json
import sys

LEVELS = 10

if __name__ == "__main__":
    k = int(sys.argv[1])
    atoms = [2**LEVELS] * k + [2**level for level in reversed(range(LEVELS)) for _ in range(k - 1)]
    print(json.dumps([{"cell": [i, max(0, i - k + 1)], "mass": w} for i, w in enumerate(atoms)]))
