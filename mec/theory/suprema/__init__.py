"""The worst case of a whole shape, and inequalities proved for it."""
