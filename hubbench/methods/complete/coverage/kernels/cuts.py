"""The cut pool of a branch: the cuts of before that still count, and new ones."""

import numpy as np

from hubbench.arrays import Floats
from hubbench.methods.complete.coverage.kernels.separation import (
    MOST_USED,
    Workspace,
    cut_on_hubs,
    cut_on_nodes,
)
from hubbench.methods.complete.coverage.kernels.state import CoverBranch, Cuts, Iterate, Ranking
from hubbench.methods.complete.coverage.kernels.values import Demand
from hubbench.methods.kernels.compiler import compiled, helper
from hubbench.methods.kernels.deadline import Deadline, spend

_IN_USE = 0.005  # smaller values are left out of the search for cuts
_VIOLATION = 0.03  # a new cut must lower a pair's coverage by this much
_STEPS_OF_A_PAIR = 100


@compiled
def rank(branch: CoverBranch, point: Iterate, ranking: Ranking, deadline: Deadline) -> None:
    """Sort each row's allowed hubs: by value, and those at 0 by reduced cost."""
    rows, n = branch.allowed.shape
    keys = np.empty(n)
    for row in range(rows):
        count, used = 0, 0
        for k in range(n):
            if not branch.allowed[row, k]:
                point.fractional[row, k] = 0.0
                continue
            fraction = point.fractional[row, k]
            key, place = -fraction if fraction > 0 else point.reduced_costs[row, k], count
            while place and keys[place - 1] > key:
                keys[place] = keys[place - 1]
                ranking.hubs[row, place] = ranking.hubs[row, place - 1]
                place -= 1
            keys[place], ranking.hubs[row, place] = key, k
            count += 1
            used += fraction > _IN_USE
        ranking.allowed[row], ranking.used[row] = count, min(max(used, 1), MOST_USED)
        spend(deadline, n + count * count // 4)


@compiled
def renew(
    demand: Demand,
    branch: CoverBranch,
    fractional: Floats,
    ranking: Ranking,
    old: Cuts,
    new: Cuts,
    work: Workspace,
    deadline: Deadline,
) -> int:
    """Fill `new` and the doubts, and return the number of cuts.

    `new` has room for all of `old`. Whatever room it has beyond that goes to new cuts.
    """
    n, r, has_nodes = len(demand.d), branch.r, len(fractional) > 1
    flat_fractional, flat_allowed = fractional.reshape(-1), branch.allowed.reshape(-1)
    both_ways = demand.collection == demand.distribution
    count, c = 0, 0
    new.offsets[0] = 0
    for row in range(len(fractional)):
        work.doubts[row] = 0.0
    for i in range(n):
        spend(deadline, 4 * n)
        for j in range(i if both_ways else 0, n):
            flow = demand.sent[i, j] + (demand.received[i, j] if both_ways and i != j else 0.0)
            if flow == 0:
                continue
            coverage = 1.0
            while c < len(old.pairs) and old.pairs[c] == n * i + j:
                end, total = new.offsets[count], 0.0
                for place in range(old.offsets[c], old.offsets[c + 1]):
                    member = new.members[end] = old.members[place]
                    end += flat_allowed[member]
                    total += flat_fractional[member]
                if old.duals[c] > 0 or total < coverage - _VIOLATION:
                    _close(new, count, n * i + j, flow, old.duals[c], end)
                    count += 1
                    coverage = min(coverage, total)
                c += 1

            start, to_copy = new.offsets[count], len(old.members) - old.offsets[c]
            no_members = start + len(work.cut) + to_copy >= len(new.members)
            if no_members or count + len(old.pairs) - c >= len(new.pairs):
                continue
            below, size = coverage - _VIOLATION, -1
            if below > 0 and not (has_nodes and r == 1):
                size = cut_on_hubs(demand, fractional, ranking, i, j, below, work)
            if has_nodes and size < 0:
                size, chance = cut_on_nodes(demand, fractional, ranking, r, i, j, below, work)
                work.doubts[1 + i] += flow * max(0.0, coverage - chance)
                work.doubts[1 + j] += flow * max(0.0, coverage - chance)
            spend(deadline, _STEPS_OF_A_PAIR + (size >= 0) * n * n // 4)
            if size >= 0:
                for place in range(size):
                    new.members[start + place] = work.cut[place]
                _close(new, count, n * i + j, flow, 0.0, start + size)
                count += 1
    return count


@helper
def _close(cuts: Cuts, c: int, pair: int, flow: float, dual: float, end: int) -> None:
    cuts.pairs[c], cuts.flows[c], cuts.duals[c], cuts.offsets[c + 1] = pair, flow, dual, end
