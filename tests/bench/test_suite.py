import re
from collections import Counter

import pytest

from hubbench import InputError
from hubbench.bench.analysis.lookup import best_values
from hubbench.bench.baselines.best_known import best_known
from hubbench.bench.baselines.releases import shipped
from hubbench.bench.formats.suite import load_suite, shipped_suites
from hubbench.bench.planning.plan import Choice, plan

CELLS = '[[cells]]\nproblems = "cover"\ndata = "cab10"\nalpha = 0.2\n'
OPEN = load_suite("open")
OPEN_NAMES = re.findall(r"(?m)^\[\[cells]] # (.*)", OPEN.text)
TWO_BLOCKS = f"""
methods = ["linear", "heuristic"]
{CELLS}beta = 2000
{CELLS}beta = 3000
methods = "heuristic"
"""


@pytest.fixture
def planned(tmp_path):
    def tasks(text, **choice):
        (tmp_path / "mine.toml").write_text(text)
        return plan(load_suite(tmp_path / "mine.toml"), Choice(**choice))

    return tasks


@pytest.mark.parametrize(
    ("choice", "small", "large"),
    [
        ({}, ["linear/highs", "linear/scip", "heuristic"], ["heuristic"]),
        ({"methods": ["linear", "linear"], "solvers": ["scip"]}, ["linear/scip"], []),
        ({"solvers": ["cplex"]}, ["linear/cplex", "heuristic"], ["heuristic"]),
        ({"methods": ["exact"]}, ["exact"], ["exact"]),
    ],
    ids=["as listed", "a listed method", "another solver", "another method"],
)
def test_a_listed_method_keeps_to_its_blocks_and_any_other_runs_on_all(
    planned, choice, small, large
):
    runs = [(task.cell.beta, task.approach.name) for task in planned(TWO_BLOCKS, **choice)]
    assert runs == [(2000, name) for name in small] + [(3000, name) for name in large]


def test_options_make_an_approach_of_their_own_unless_they_are_the_default(planned):
    methods = ["lagrangian", "lagrangian[subproblem=conflicts]"]
    tasks = planned(f"methods = {methods}\nsolvers = 'scip'\n{CELLS}beta = 2000")
    assert [task.approach.name for task in tasks] == [f"{method}/scip" for method in methods]


def test_beta_is_derived_and_a_cover_cell_keeps_its_p(planned):
    cells = [task.cell for task in planned(f"{CELLS}p = 2\nbeta_factor = [1, 0.8]")]
    assert [(cell.p, cell.beta_factor) for cell in cells] == [(2, 1), (2, 0.8)]
    assert [cell.beta for cell in cells] == pytest.approx([1157.33814, 925.870512], rel=1e-12)


def test_paper_has_the_printed_betas_also_where_two_cells_share_one():
    cells = [task.cell for task in plan(load_suite("paper"), Choice(methods=["exact"]))]
    assert Counter(cell.problem for cell in cells) == {"center": 20, "maxcover": 20, "cover": 20}
    assert [cell.beta for cell in cells[-2:]] == [2827.158, 2827.158]
    assert cells[20].beta == 2049.49


@pytest.mark.parametrize(
    "name", ["quick", "paper", "tight", "ap", pytest.param("scale", marks=pytest.mark.slow)]
)
def test_every_cell_has_a_proven_best_known_value(name, named):
    for data in {data for block in load_suite(name).definition.cells for data in block.data}:
        named(data)  # skips without it
    stored = best_known()
    assert all(stored[task.cell.fingerprint].proven for task in plan(load_suite(name), Choice()))


@pytest.mark.parametrize("data", sorted({t.data[0] for t in OPEN.definition.cells}))
def test_each_open_cell_is_the_instance_that_it_names_and_has_a_design_and_a_bound(data, named):
    named(data)
    tasks = plan(OPEN, Choice(methods=["exact"], data=[data]))
    stored = best_known()
    entries = [stored[task.cell.fingerprint] for task in tasks]
    names = [name for name in OPEN_NAMES if name.split("-")[1] == data]
    assert [best.name for best in entries] == names
    assert all(best.hubs and best.objective and best.bound for best in entries)


def test_the_current_release_proves_nothing_of_the_open_suite():
    values = best_values(baseline=shipped()[-1])
    assert {row["instance"] for row in values if not row["proven"]} >= set(OPEN_NAMES)
    assert len(OPEN_NAMES) >= 30


def test_the_shipped_suites_load():
    assert {load_suite(name).name for name in shipped_suites()} == {
        *("quick", "paper", "tight", "ap", "scale"),
        *("classic", "covering", "variants", "tables", "literature", "grid"),
        *("variant-tables", "roads"),
        "open",
    }


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("cells = [", "not TOML"),
        ("", "cells: field required"),
        (f"format = 2\n{CELLS}", "upgrade hubbench"),
        (f"timelimit = 2\n{CELLS}", "did you mean time_limit"),
        (f"time_limit = -1\n{CELLS}", "time_limit: input should be greater than 0"),
        (f"methods = []\n{CELLS}", "methods: .*at least 1 item"),
        (f"methods = 'simplex'\n{CELLS}beta = 9", "unknown method 'simplex'"),
        (f"methods = 'lagrangian[subproblem]'\n{CELLS}beta = 9", "name=value"),
        (f"{CELLS}betta = 3", "cells 1: unknown key 'betta'"),
        (f"{CELLS}p = 2.5", "cells 1 p 1: input should be a valid integer"),
        (f"{CELLS}p = true", "valid integer"),
        (f"{CELLS}p = 10", "cells 1: p must be a whole number from 1 to 9"),
        (CELLS, "cover needs beta, or p"),
        (f"{CELLS}beta = nan", "finite"),
        (f"{CELLS}beta = 9\nbeta_factor = 1", "give one of beta and beta_factor"),
        (f"{CELLS}p = 7\nbeta_from = 'paper'", "the paper has no beta"),
        (f"{CELLS}beta = 9\ndata_options = {{ km = 'a.csv' }}", "unknown data option 'km'"),
        (CELLS.replace("cover", "center") + "p = 2\nbeta = 9", "center takes no beta"),
        (CELLS.replace("cover", "median"), "unknown problem"),
        (CELLS.replace("cab10", "cab11") + "beta = 9", "cab10"),
        (CELLS.replace("0.2", "1.5") + "beta = 9", "alpha must be above 0 and at most 1"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_malformed_suite_is_refused_with_the_place_and_the_cause(planned, text, words):
    with pytest.raises(InputError, match=rf"mine\.toml: .*{words}"):
        planned(text)


def test_an_unknown_suite_lists_the_known_ones(cli):
    ended = cli("run", "quik")
    assert ended.code == 2
    assert "did you mean quick" in ended.err
