"""Exact tests on long numbers, in the 64 bits of a compiled kernel."""

from math import gcd, prod


def coprime_moduli(limit: int) -> list[int]:
    """Moduli below 2**31 whose product exceeds the limit, so that they tell 0 from all else."""
    moduli = [1]
    candidate = 2**31
    while prod(moduli) <= limit:
        candidate -= 1
        if all(gcd(candidate, modulus) == 1 for modulus in moduli):
            moduli.append(candidate)
    return moduli[1:]
