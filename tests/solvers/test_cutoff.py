"""Stopping in time: while a model is built, and with a solver that answers only at the end."""

import gc
import math
import time

import pyomo.environ as pyo
import pytest
from model_helpers import need
from oracle import random_instance

from hubbench import formulation, solve
from hubbench.methods.star.dual import ascent
from hubbench.solvers.cutoff import until
from hubbench.solvers.registry import interface


def endless_model(*_):
    def row(_):
        while True:
            time.sleep(0.001)

    model = pyo.ConcreteModel()
    model.row = pyo.Constraint(rule=row)


@pytest.mark.parametrize("seconds", [-1, 0.05])
def test_endless_work_is_left_without_a_word(seconds, caplog):
    assert until(time.perf_counter() + seconds, endless_model) is None
    assert not caplog.records


@pytest.mark.parametrize("seconds", [100, 1e300, math.inf])
def test_work_that_ends_in_time_keeps_its_value_and_its_errors(seconds):
    assert until(time.perf_counter() + seconds, lambda: 7) == 7
    with pytest.raises(ZeroDivisionError):
        until(time.perf_counter() + seconds, lambda: 1 / 0)


def test_a_strike_never_lands_after_the_work():
    """The work and the time end at about the same moment."""
    ends = {
        until(time.perf_counter() + k * 1e-5, lambda: time.sleep(1e-3) or 7) for k in range(200)
    }
    assert ends <= {None, 7}


@pytest.mark.parametrize("method", ["lagrangian", "bundle"])
def test_the_duals_stop_building_at_the_limit(method, monkeypatch):
    monkeypatch.setitem(ascent.SUBPROBLEMS, "variables", (endless_model, None))
    result = solve(random_instance("cover", 0), method, time_limit=0.05)
    assert (result.status, result.message) == ("no_solution", "the time limit was reached")
    assert gc.isenabled()


def test_a_model_that_is_never_finished_ends_at_the_limit():
    result = solve(random_instance("cover", 0), formulation(endless_model), time_limit=0.05)
    assert (result.status, result.message) == ("no_solution", "the time limit was reached")
    assert gc.isenabled()


@pytest.mark.parametrize(
    ("solver", "limit", "allowed"), [("cbc", 5, 4.5), ("cbc", 60, 59), ("bonmin", 60, 60)]
)
def test_only_a_solver_without_reports_is_told_to_stop_early(solver, limit, allowed, monkeypatch):
    need(solver)
    module, given = interface(solver), []
    options = module.options
    monkeypatch.setattr(module, "options", lambda all: given.append(all.seconds) or options(all))
    monkeypatch.setattr(time, "perf_counter", lambda: 0.0)
    solve(random_instance("cover", 0), "linear", solver, time_limit=limit)
    assert given[-1] == allowed
