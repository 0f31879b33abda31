"""`exact` where it has no search of its own: `heuristic` for a good design, and then `linear`."""

import time
from dataclasses import replace

from hubbench.errors import UnavailableError
from hubbench.methods.complete.variants.methods import HEURISTIC, load_kernels
from hubbench.methods.method import Method, Settings
from hubbench.methods.models import TEXTBOOK
from hubbench.methods.result import Claim
from hubbench.problems.complete.instances import CompleteInstance
from hubbench.solvers.optimize import start_up

_SOLVER = "highs"
_SHARE = 0.3
"""The most of the time limit that the heuristic gets."""
_NOTE = "exact has no search for this instance, so HiGHS ran linear"


def _run(instance: CompleteInstance, settings: Settings) -> Claim:
    deadline = time.perf_counter() + _SHARE * settings.remaining
    first = HEURISTIC.run(instance, replace(settings, deadline=deadline))
    if first.infeasible:
        return first
    if first.design:
        settings.report(first.design)
    try:
        claim = TEXTBOOK.run(instance, replace(settings, solver=_SOLVER))
    except UnavailableError as reason:
        return replace(first, message=f"exact has no search for this instance, and {reason}")
    return replace(claim, note=_NOTE)


def _warm_up(*_: object) -> None:
    load_kernels()
    start_up(_SOLVER)


EXACT = Method(run=_run, needs_solver=False, takes_start=True, warm_up=_warm_up)
