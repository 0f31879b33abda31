"""For each run on standard input, print a hash of the first program that its solver would get.

`carry_over.py` runs this on the present code and on that of earlier commits. Nothing is solved.
"""

import functools
import hashlib
import json
import os
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import numpy as np

import hubbench
from hubbench.methods.radius import make_instance
from hubbench.solvers.registry import interface


class HandedOverError(Exception):
    """Its argument is the hash."""


def minimize(program: Any, limits: Any) -> Any:
    if len(program.cost) == 1:  # the trifle with which a solver warms up
        return interface("highs").minimize(program, limits)
    arrays = [program.cost, program.lower, program.upper, program.integer]
    arrays += [program.row_lower, program.row_upper]
    for matrix in (program.matrix, program.products, getattr(program, "row_products", None)):
        arrays += [[]] if matrix is None else [matrix.indptr, matrix.indices, matrix.data]
    content = b"|".join((np.asarray(array, float) + 0.0).tobytes() for array in arrays)
    raise HandedOverError(hashlib.sha256(content).hexdigest())


def main() -> None:
    assert Path(hubbench.__file__).is_relative_to(os.environ["PYTHONPATH"]), "another hubbench"
    load = functools.cache(hubbench.load)
    with patch("hubbench.solvers.optimize.interface", lambda _: SimpleNamespace(minimize=minimize)):
        for problem, data, parameters, method, options in map(json.loads, sys.stdin):
            instance = make_instance(problem, load(data), **parameters)
            try:
                print(hubbench.solve(instance, method, "scip", options=options).status)
            except HandedOverError as handed:
                print(handed)


if __name__ == "__main__":
    main()
