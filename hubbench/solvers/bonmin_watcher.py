"""Catch each better solution of Bonmin, which has no callback for them.

It logs only a new solution's value, but it has just evaluated the objective there. So a term of
the objective keeps the latest points, and the log tells which of them to pass on. Other feasible
points are among them, and earn Bonmin nothing, since it did not keep them.
"""

import math
import re
from collections import deque
from collections.abc import Callable
from typing import Any

import casadi
import numpy as np

from hubbench.arrays import Floats
from hubbench.solvers.program import Program

_ANNOUNCED = re.compile(r"Integer solution of (\S+) found")
_POINTS_KEPT = 16
_TOLERANCE = 1e-6
"""Bonmin's own for a whole number, and wider than the 8 digits that it prints."""


class Watcher(casadi.Callback):  # type: ignore[misc]
    """A term to add to the objective. It is always 0."""

    def __init__(self, program: Program, improved: Callable[[Floats], None]) -> None:
        super().__init__()
        self._program, self._improved = program, improved
        self._points: deque[bytes] = deque(maxlen=_POINTS_KEPT)
        self.construct("watcher", {})

    def get_sparsity_in(self, _: int) -> Any:
        return casadi.Sparsity.dense(len(self._program.cost))

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, given: list[memoryview], answer: list[memoryview]) -> int:
        self._points.append(bytes(given[0]))
        np.frombuffer(answer[0])[0] = 0
        return 0

    def read(self, text: str) -> None:
        """Pass on the solution that this piece of the log announces, if any."""
        if announced := _ANNOUNCED.search(text):
            for point in map(np.frombuffer, reversed(self._points)):
                if _is_solution(self._program, point, float(announced[1])):
                    self._improved(point.copy())
                    return


def _is_solution(program: Program, point: Floats, value: float) -> bool:
    whole, rows = point[program.integer], program.matrix @ point
    excesses = abs(whole - whole.round()), program.row_lower - rows, rows - program.row_upper
    return all((excess <= _TOLERANCE).all() for excess in excesses) and math.isclose(
        program.terms(point).sum(), value, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE
    )
