"""The algorithm of the tutorial."""


def north_west(marginals):
    p, q = marginals
    cells = {}
    i = j = 0
    while i < len(p) and j < len(q):
        mass = min(p[i], q[j])
        cells[i, j] = mass
        p[i] -= mass
        q[j] -= mass
        if p[i] == 0:
            i += 1
        else:
            j += 1
    return cells
