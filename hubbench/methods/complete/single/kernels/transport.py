"""The multipliers of a small transport problem, by successive shortest paths among the hubs.

No proof rests on this file, since any multipliers give a valid bound.
"""

import math
from typing import NamedTuple

from hubbench.arrays import Floats, Ints
from hubbench.methods.kernels.compiler import helper

_NOISE = 1e-12  # of the total load: an excess that is left alone


class Transport(NamedTuple):
    """Loads (rows) that are split among hubs (columns), and room to work in."""

    loads: Floats
    sent: Floats
    excess: Floats
    """What each hub gets beyond its room."""
    distance: Floats
    path: Ints
    """For each hub: whether it is settled, the hub before it, and the row that moves from there."""


@helper
def solve(work: Transport, cost: Floats, room: Floats, duals: Floats, enough: float) -> None:
    """Improve `duals` until they are optimal, or their bound is `enough`.

    The loads must add up to the room. `cost` is that of a whole load.
    """
    loads, sent, excess, distance, path = work
    (rows, p), total = cost.shape, 0.0
    for k in range(p):
        excess[k], total, enough = -room[k], total + room[k], enough + duals[k] * room[k]
    for i in range(rows):
        home, least = 0, math.inf
        for k in range(p):
            sent[i, k], priced = 0.0, cost[i, k] + duals[k] * loads[i]
            home, least = k if priced < least else home, min(least, priced)
        sent[i, home] = loads[i]
        excess[home] += loads[i]
        enough -= least
    for _ in range(rows * p):
        overload = 0.0
        for k in range(p):
            distance[k] = 0.0 if excess[k] > _NOISE * total else math.inf
            overload += 0.0 if distance[k] else excess[k]
            path[0, k], path[1, k] = False, -1
        if not overload or enough <= 0:
            return
        end = _shortest_path(work, cost, duals)
        rise = 2 * enough / overload
        rise = rise if end < 0 else min(rise, distance[end])
        for k in range(p):
            duals[k] += max(rise - distance[k], 0.0)
        enough -= rise * overload
        if enough > 0:
            _augment(work, end)


@helper
def _shortest_path(work: Transport, cost: Floats, duals: Floats) -> int:
    """Dijkstra's method, as far as a hub with room, which it returns; -1 if none is reached."""
    loads, sent, excess, distance, path = work
    while True:
        a, least = -1, math.inf
        for k in range(len(duals)):
            if distance[k] < least and not path[0, k]:
                a, least = k, distance[k]
        if a < 0 or excess[a] < 0:
            return a
        path[0, a] = True
        for i in range(len(cost)):
            if sent[i, a] > 0:
                share, here = 1 / loads[i], cost[i, a]
                for b in range(len(duals)):
                    reached = least + max((cost[i, b] - here) * share + (duals[b] - duals[a]), 0.0)
                    if reached < distance[b]:
                        distance[b], path[1, b], path[2, b] = reached, a, i


@helper
def _augment(work: Transport, end: int) -> None:
    _, sent, excess, _, path = work
    amount, b = -excess[end], end
    while path[1, b] >= 0:
        amount, b = min(amount, sent[path[2, b], path[1, b]]), path[1, b]
    amount = min(amount, excess[b])
    excess[b] -= amount
    excess[end] += amount
    while path[1, end] >= 0:
        sent[path[2, end], end] += amount
        sent[path[2, end], path[1, end]] -= amount
        end = path[1, end]
