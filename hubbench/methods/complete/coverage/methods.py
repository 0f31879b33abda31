"""`exact` and `heuristic` for the maximal covering problems."""

import contextlib
import functools
import math

import numpy as np

from hubbench.data.networks.network import Network
from hubbench.methods.complete.center import methods as center
from hubbench.methods.complete.center.allocations import Layout, design_of, parts_of, rules_for
from hubbench.methods.complete.center.feasibility import Failure, FeasibilitySearch
from hubbench.methods.complete.center.kernels.state import Question
from hubbench.methods.complete.coverage.annealing import anneal
from hubbench.methods.complete.coverage.branch_and_bound import Tree
from hubbench.methods.complete.coverage.problem import CoverDesign, CoverProblem
from hubbench.methods.kernels.deadline import OutOfTimeError, deadline_at
from hubbench.methods.method import Settings
from hubbench.methods.search import Incumbent, exact_method, heuristic_method
from hubbench.problems.complete.instances import HubMaxCover

_MOVES = 8  # in a run of annealing, for each way to replace a hub
_RUN_STEPS = 1e9  # at most, for a run or for the search for a design that covers all
_HEURISTIC_RUNS = 4
_HEURISTIC_STEPS = 6e9  # in all: a few seconds
_FIRST_BRANCHES = 200  # of the search for a design that covers all; doubled at each new start


def _search(
    instance: HubMaxCover, settings: Settings, seed: int = 0, runs: int = 1, steps: float = math.inf
) -> Incumbent[CoverDesign]:
    """Anneal so many `runs`, then branch until the optimum is proven or the `steps` are used up."""
    problem = CoverProblem(instance, settings, steps)
    tree, rng = Tree(problem), np.random.default_rng(seed)
    moves = _MOVES * (problem.p - int(problem.required.sum())) * problem.spare
    tree.pass_on_bound()
    with contextlib.suppress(OutOfTimeError):
        problem.consider(problem.incumbent.best)
        problem.drop_uncoverable()
        tree.pass_on_bound()
        for run in range(runs):
            anneal(problem, rng, moves, _RUN_STEPS)
            if run == 0 and not problem.covers_all:
                _try_to_cover_all(instance, problem)
        tree.search()
    return problem.incumbent


def _try_to_cover_all(instance: HubMaxCover, problem: CoverProblem) -> None:
    """Ask the center problem's search, since at the default β such designs are few."""
    rules = rules_for(instance, deadline_at(problem.deadline.at, _RUN_STEPS))
    question = Question(problem.demand.limit, instance.p, instance.p)
    outcome: Layout | Failure = Failure.UNDECIDED
    branches = _FIRST_BRANCHES
    with contextlib.suppress(OutOfTimeError):
        while outcome is Failure.UNDECIDED:
            outcome, branches = FeasibilitySearch(rules).answer(question, branches), 2 * branches
    if isinstance(outcome, Layout):
        problem.consider(problem.nearest(*parts_of(design_of(outcome), problem.size)))


def _heuristic(instance: HubMaxCover, settings: Settings) -> Incumbent[CoverDesign]:
    steps = center.STEPS_AFTER_AID if center.needs_aid(instance) else _HEURISTIC_STEPS
    return _search(instance, settings, settings.seed, _HEURISTIC_RUNS, steps)


def _warm_up(instance: HubMaxCover) -> None:
    center.warm_up(instance)
    _load_kernels(instance.allocation, instance.r and min(instance.r, 2))


@functools.cache
def _load_kernels(allocation: str, r: int | None) -> None:
    """Solve a toy instance that takes the search through every kernel."""
    places = np.arange(8.0)
    flows = np.ones((8, 8))
    flows[0, 7] = 100  # to be written off
    network = Network(flows, abs(places[:, None] - places))
    for p in (1, 2, 3) if r else (2,):  # with r = p it is multiple allocation
        toy = HubMaxCover(network, p=p, alpha=0.5, beta=3.0, allocation=allocation, r=r)
        _search(toy, Settings())


EXACT = exact_method(center.aided(_search, proves=True), _warm_up)
HEURISTIC = heuristic_method(center.aided(_heuristic, proves=False), _warm_up)
