"""Linear rows on the hubs' values: keeping to them, and finding those that `max_length` implies."""

from hubbench.arrays import Bools, Floats, Ints
from hubbench.methods.complete.multiple.kernels.paths import Legs
from hubbench.methods.kernels.compiler import compiled, helper, inlined, summing

_PASSES = 30
_CLOSE = 1e-3  # a row that is met so nearly is left alone


@compiled
def project(
    values: Floats, rates: Floats, rows: Floats, needs: Floats, multipliers: Floats
) -> None:
    """Hildreth's method, towards values whose product with each row reaches its need.

    The values count as clipped to [0, 1], and move by their `rates` times the rows' `multipliers`,
    which are a warm start and are updated.
    """
    for r in range(len(rows)):
        _shift(values, rates, rows[r], multipliers[r])
    for _ in range(_PASSES):
        is_settled = True
        for r in range(len(rows)):
            surplus = _reached(values, rates, rows[r], 0.0) - needs[r]
            if surplus < -_CLOSE or (surplus > _CLOSE and multipliers[r] > 0):
                change = _change(values, rates, rows[r], needs[r], surplus, multipliers[r])
                _shift(values, rates, rows[r], change)
                multipliers[r], is_settled = multipliers[r] + change, False
        if is_settled:
            return


@helper
def _change(
    values: Floats, rates: Floats, row: Floats, need: float, surplus: float, multiplier: float
) -> float:
    """A step that cannot go too far, doubled as long as it stays short. The row can be met."""
    slope = 0.0
    for k in range(len(row)):
        slope += rates[k] * row[k] ** 2
    change = -surplus / slope
    while (
        change > -multiplier
        and (_reached(values, rates, row, 2 * change) - need) / surplus > _CLOSE
    ):
        change *= 2
    return max(change, -multiplier)


@summing
def _reached(values: Floats, rates: Floats, row: Floats, change: float) -> float:
    reached = 0.0
    for k in range(len(row)):
        value = values[k] + change * rates[k] * row[k]
        value = value if value > 0 else 0.0  # faster than `max`, which heeds NaN
        reached += row[k] * (value if value < 1 else 1.0)
    return reached


@helper
def _shift(values: Floats, rates: Floats, row: Floats, change: float) -> None:
    for k in range(len(row)):
        values[k] += change * rates[k] * row[k]


@compiled
def least_cover(legs: Legs, pairs: Ints, hubs: Ints, values: Floats, cover: Bools) -> int:
    """Which pair has the lightest greedy cover among `hubs`, or -1 if none weighs less than 1.

    A *cover* has a hub of each path that is short enough. In turn, a hub stays outside unless it
    makes such a path with those outside. A pair is `j n + i`. The last one's cover is filled in.
    """
    best, lightest, n = -1, 1 - 20 * _CLOSE, len(values)
    for pair in pairs:
        weight, j, i = 0.0, pair // n, pair % n
        for a in range(len(hubs)):
            k, cover[a] = hubs[a], False
            for b in range(a + 1):
                if not cover[b] and (
                    _fits(legs, i, k, hubs[b], j) or _fits(legs, i, hubs[b], k, j)
                ):
                    cover[a], weight = True, weight + values[k]
                    break
            if weight >= lightest:
                break
        if weight < lightest:
            best, lightest = pair, weight
    return int(best)


@inlined
def _fits(legs: Legs, i: int, k: int, l: int, j: int) -> bool:
    lengths = legs.lengths
    return bool(lengths[1, k, l] + lengths[2, j, l] <= legs.max_length - lengths[0, k, i])
