"""How AP's smaller sets follow from its 200 nodes."""

import math

import numpy as np

from hubbench.arrays import Floats, Ints

BANDS = 5
DECIMALS = 6


def aggregate(flows: Floats, points: Floats, n: int) -> tuple[Floats, Floats]:
    """The flows and coordinates of `n` boxes of nodes.

    Flows add up, and a box lies at the mean of its nodes, weighted by their flow in and out. Sums
    are exactly rounded, so the result does not depend on the platform.
    """
    boxes = _boxes(points, n)
    weights = throughputs(flows)
    totals = [[math.fsum(rows[:, to].flat) for to in boxes] for rows in (flows[b] for b in boxes)]
    means = [
        [math.fsum(weights[box] * axis) / math.fsum(weights[box]) for axis in points[box].T]
        for box in boxes
    ]
    return _rounded(totals), _rounded(means)


def throughputs(flows: Floats) -> Floats:
    """Each node's flow in plus out."""
    return np.array([math.fsum(row) for row in np.hstack([flows, flows.T]).tolist()])


def _boxes(points: Floats, n: int) -> list[Ints]:
    """Equal bands from south to north, each cut into boxes from west to east.

    The first boxes of a band take the remainder.
    """
    x, y = points.T
    return [
        box
        for band in np.split(np.lexsort((x, y)), BANDS)
        for box in np.array_split(band[np.lexsort((y[band], x[band]))], n // BANDS)
    ]


def _rounded(rows: list[list[float]]) -> Floats:
    """Python rounds as printing does; NumPy's rounding can be one digit off."""
    return np.array([[round(value, DECIMALS) for value in row] for row in rows])
