"""Every way in: files, text and Python objects, to marginals, a joint table or samples.

A table takes three steps, wherever it came from. `grids` makes fields of it, `anatomy` finds its
header, index, labels and totals, and `marginals`, `joints` or `pairs` gives the rest a meaning.
"""
