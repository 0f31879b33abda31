"""HiGHS, through highspy."""

import re
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus

from hubbench.arrays import Floats
from hubbench.solvers.interface import (
    ABSOLUTE_GAP,
    RELATIVE_GAP,
    Limits,
    Outcome,
    SolverError,
    Stop,
)
from hubbench.solvers.options import as_kind
from hubbench.solvers.paths import in_ascii
from hubbench.solvers.program import Program

_STOPS = {
    HighsModelStatus.kOptimal: Stop.FINISHED,
    HighsModelStatus.kInfeasible: Stop.INFEASIBLE,
    HighsModelStatus.kUnboundedOrInfeasible: Stop.INFEASIBLE_OR_UNBOUNDED,
    HighsModelStatus.kTimeLimit: Stop.TIME_LIMIT,
}

_STEERING = re.compile(
    r"presolve(_mode)?|mip_(heuristic|allow|detect|find|lifting|lp|ipm|pool|pscost|root)_\w+"
    r"|simplex_\w+_strategy"
)


def version() -> str:
    return str(_silent().version())


def option_names() -> list[str]:
    """Only the file of its options has them all."""
    with TemporaryDirectory(prefix="hubbench-") as folder:
        path = Path(folder, "options.txt")
        with in_ascii(path) as name:
            _check(_silent().writeOptions(name), f"writing {path}")
        names = re.findall(r"^(\w+) =", path.read_text(), re.MULTILINE)
    return list(filter(_STEERING.fullmatch, names))


def try_option(name: str, value: str) -> None:
    highs = _silent()
    _, default = highs.getOptionValue(name)
    if highs.setOptionValue(name, as_kind(value, type(default))) != highspy.HighsStatus.kOk:
        raise ValueError(f"it is not among the values of that option, whose default is {default}")


def minimize(program: Program, limits: Limits) -> Outcome:
    highs = loaded(program, limits)
    if program.start is not None:
        solution = highspy.HighsSolution()
        solution.col_value = program.start.tolist()
        _check(highs.setSolution(solution), "passing the start")
    with _reporting(highs, limits):
        started = time.perf_counter()
        stop = run(highs, limits)
    info = highs.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if found else None
    if program.integer.any():
        return Outcome(stop, values, info.mip_dual_bound, started)
    bound = info.objective_function_value if stop is Stop.FINISHED else None
    return Outcome(stop, values, bound, started)


@contextmanager
def _reporting(highs: Any, limits: Limits) -> Iterator[None]:
    """Hand on solutions and bounds, and raise what was raised meanwhile, such as Ctrl-C.

    HiGHS turns an exception in a callback into a "Solve error". Python handles a waiting Ctrl-C in
    highspy's part of the callback, so it can be noted only in the signal's handler.
    """
    raised: list[BaseException] = []

    def noting(function: Callable[..., Any]) -> Callable[..., None]:
        def call(*arguments: Any) -> None:
            try:
                function(*arguments)
            except BaseException as error:
                raised.append(error)
                raise

        return call

    improved, bounded = limits.improved, limits.bounded or (lambda _: None)
    if improved:
        highs.cbMipImprovingSolution.subscribe(
            noting(lambda event: improved(np.array(event.data_out.mip_solution)))
        )
    # Each of these calls also lets Ctrl-C through.
    highs.cbMipInterrupt.subscribe(noting(lambda event: bounded(event.data_out.mip_dual_bound)))
    highs.cbSimplexInterrupt.subscribe(lambda _: None)
    handler = signal.getsignal(signal.SIGINT)
    with ExitStack() as stack:
        if callable(handler) and threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGINT, handler)
            signal.signal(signal.SIGINT, noting(handler))
        try:
            yield
        finally:
            if raised:
                raise raised[0] from None


def row_duals(program: Program, limits: Limits) -> Floats | None:
    """The duals of the linear relaxation, unless it is infeasible or time runs out."""
    highs = loaded(program, limits)
    set_options(highs, solve_relaxation=True)
    return np.array(highs.getSolution().row_dual) if run(highs, limits) is Stop.FINISHED else None


def loaded(program: Program, limits: Limits) -> Any:
    """A HiGHS that holds the program, under the common conditions."""
    highs = _silent()
    set_options(
        highs,
        threads=1,
        random_seed=limits.seed,
        mip_rel_gap=RELATIVE_GAP,
        mip_abs_gap=ABSOLUTE_GAP,
        **limits.options,
    )
    if limits.log:
        with in_ascii(limits.log) as name:
            set_options(highs, log_to_console=False, output_flag=True, log_file=name)
    matrix = program.matrix
    status = highs.passModel(
        *(matrix.shape[1], matrix.shape[0], matrix.nnz),
        *(highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize, 0.0),
        *(program.cost, program.lower, program.upper, program.row_lower, program.row_upper),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        program.integer.astype(np.int32),
    )
    _check(status, "passing the model")
    return highs


def run(highs: Any, limits: Limits) -> Stop:
    # HiGHS counts the limit from its first run, and keeps a process's first thread count.
    set_options(highs, time_limit=highs.getRunTime() + limits.seconds)
    highs.resetGlobalScheduler(True)
    highs.run()
    status = highs.getModelStatus()
    if status not in _STOPS:
        raise SolverError("highs", highs.modelStatusToString(status))
    return _STOPS[status]


def set_options(highs: Any, **options: object) -> None:
    for name, value in options.items():
        _check(highs.setOptionValue(name, value), f"setting {name}")


@contextmanager
def mps_file(program: Program) -> Iterator[Path]:
    """The program in a temporary folder, for solvers that read faster than Python can call.

    Column `k` is named `ck`.
    """
    highs = loaded(program, Limits())
    if program.products is not None:
        products = program.products
        hessian = np.where(products.indices == products.tocoo().row, 2, 1) * products.data
        starts, indices = products.indptr.astype(np.int32), products.indices.astype(np.int32)
        shape = (len(program.cost), products.nnz, highspy.HessianFormat.kTriangular)
        _check(highs.passHessian(*shape, starts, indices, hessian), "passing the products")
    with TemporaryDirectory(prefix="hubbench-") as folder:
        path = Path(folder, "program.mps")
        with in_ascii(path) as name:
            _check(highs.writeModel(name), f"writing {path}")
        del highs
        yield path


def _silent() -> Any:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    set_options(highs, output_flag=False)
    return highs


def _check(status: object, action: str) -> None:
    """HiGHS raises nothing, not even for a misspelt option."""
    if status == highspy.HighsStatus.kError:
        raise SolverError("highs", f"error when {action}")
