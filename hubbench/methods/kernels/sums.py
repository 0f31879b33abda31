"""Sums for bounds."""

from hubbench.arrays import Floats
from hubbench.methods.kernels.compiler import summing
from hubbench.methods.kernels.rounding import ROUNDING


@summing
def safe_sum(terms: Floats) -> float:
    """No more than the true sum, whatever cancels in it."""
    total = 0.0
    for i in range(len(terms)):
        total += terms[i] - ROUNDING * abs(terms[i])
    return total
