"""Simulated annealing, in which a move replaces a hub or widens or narrows one."""

import math

import numpy as np

from hubbench.methods.complete.coverage.problem import CoverDesign, CoverProblem
from hubbench.methods.kernels.deadline import spend

_TEMPERATURE = 0.1  # the first temperature, as a share of the flow that the best design leaves out
_RESIZING = 0.25  # the share of such moves, in single allocation
_NEARBY = 0.5  # the share of new hubs that are drawn from the old one's neighbours
_NEIGHBOURS = 10
_STEPS_OF_A_MOVE = 20_000  # what Python takes for one, in steps of a kernel


def anneal(problem: CoverProblem, rng: np.random.Generator, moves: int, steps: float) -> None:
    """Cool from the best design, for `moves` or `steps` of work, whichever ends first."""
    deadline = problem.deadline
    value = problem.consider(current := problem.incumbent.best)
    before = deadline.steps[0]
    seen: dict[bytes, float] = {}  # no less than each design covers, since moves recur
    for move in range(moves):
        progress = max(move / moves, (deadline.steps[0] - before) / steps)
        if progress >= 1 or problem.covers_all:
            return
        spend(deadline, _STEPS_OF_A_MOVE)
        problem.incumbent.flush()
        resizing = problem.r == 1 and not problem.multiple and rng.random() < _RESIZING
        other = (_resize if resizing else _replace)(problem, current, rng)
        temperature = _TEMPERATURE * (problem.total - problem.incumbent.value) * (1 - progress) ** 2
        metropolis_threshold = value + temperature * math.log(1 - rng.random())
        key = other.hubs.tobytes() + other.slots.tobytes()
        if seen.get(key, math.inf) < metropolis_threshold:
            continue
        seen[key] = other_value = problem.consider(other, metropolis_threshold)
        if other_value >= metropolis_threshold:
            current, value = other, other_value


def _replace(problem: CoverProblem, choice: CoverDesign, rng: np.random.Generator) -> CoverDesign:
    """Close a hub and open another. The nodes that this concerns take their nearest hubs."""
    hubs, among = choice.hubs.copy(), problem.spare
    slot = int(rng.random() * len(hubs))
    while problem.required[hubs[slot]]:
        slot = int(rng.random() * len(hubs))
    distances = problem.to_candidates[hubs[slot]].copy()
    distances[hubs] = math.inf
    rank = int(rng.random() * (min(among, _NEIGHBOURS) if rng.random() < _NEARBY else among))
    hubs[slot] = distances.argpartition(rank)[rank]
    if problem.multiple:
        return CoverDesign(hubs, choice.slots)
    nearest = problem.nearest(hubs).slots
    concerned = nearest[:, :1] == slot
    if problem.r == 1:
        concerned |= choice.slots == slot
    return CoverDesign(hubs, np.where(concerned, nearest, choice.slots))


def _resize(problem: CoverProblem, choice: CoverDesign, rng: np.random.Generator) -> CoverDesign:
    """Give a hub all nodes up to some distance, which single moves of nodes would not find."""
    slot = int(rng.random() * len(choice.hubs))
    distances = problem.demand.d[choice.hubs[slot]]
    reach = distances[int(rng.random() * len(distances))]
    slots = np.where(distances[:, None] <= reach, slot, choice.slots)
    slots[choice.hubs, 0] = np.arange(len(choice.hubs))
    return CoverDesign(choice.hubs, slots)
