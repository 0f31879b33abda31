"""The commands and the code in the manual work as they are printed."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import typer

import hubbench
from hubbench.bench.formats.suite import load_suite, shipped_suites
from hubbench.cli.main import app
from hubbench.problems.registry import PROBLEMS

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/*.md"))]
EXAMPLES = ROOT / "examples/README.md"
"""`test_examples.py` runs this page."""
FENCE = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
NOT_HERE = re.compile(
    "pip install"  # needs the network
    "|data fetch"
    "|--update-best|hubbench submit"  # writes to the checkout
    "|release-runs|scripts/release"
    "|SLURMCluster"  # needs a cluster
)
"""A block with one of these is parsed, and not run."""
RUN = re.compile(rf"(hubbench run|--suite) ({'|'.join(shipped_suites())})\b")


def blocks(page):
    return FENCE.findall(page.read_text("utf-8"))


def runnable(page):
    return [
        (kind, code)
        for kind, title, code in blocks(page)
        if kind in ("sh", "python") and not (title or NOT_HERE.search(code))
    ]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [*PAGES, EXAMPLES], ids=name_of)
def test_every_command_parses_and_all_code_compiles(page):
    assert "\n    hubbench " not in FENCE.sub("", page.read_text("utf-8")), "fence the command"
    for kind, _, code in blocks(page):
        if kind == "python":
            compile(code, page.name, "exec")
        for line in re.findall(r"(?m)^hubbench (.*)", code.replace("\\\n", "")) * (kind == "sh"):
            words = shlex.split(line.partition(" > ")[0], comments=True)
            command = typer.main.get_command(app)
            while hasattr(command, "commands"):
                command = command.commands[words.pop(0)]
            command.make_context("hubbench", words)


@pytest.fixture
def desk(tmp_path):
    """A folder with the files that the pages write out, link to, or suppose a reader to have."""
    for _, title, code in (block for page in PAGES for block in blocks(page)):
        if title:
            (tmp_path / title).write_text(code, "utf-8")
    planning = ("planning/cities.csv", "planning/shipments.csv", "planning/today.json")
    for example in ("python/tabu.py", "formulation/cliques.py", "c/median.c", *planning):
        shutil.copy(ROOT / "examples" / example, tmp_path)
    network = hubbench.load("cab10")
    np.savetxt(tmp_path / "flows.csv", network.flows, delimiter=",")
    np.savetxt(tmp_path / "km.csv", network.distances, delimiter=",")
    both = np.vstack([network.flows, network.distances])
    np.savetxt(tmp_path / "mine.txt", both, header="10", comments="")
    for suite in shipped_suites():
        (tmp_path / f"{suite}.toml").write_text(shortened(suite), "utf-8")
    return tmp_path


def shortened(suite):
    """A shipped suite takes minutes to hours, so one small instance of its kind stands in."""
    cells = load_suite(suite).definition.cells
    on_a_star = any("cover" in grid.problems for grid in cells)
    problems = '["maxcover", "cover"]' if on_a_star else '"usaphmp"'
    return f'[[cells]]\nproblems = {problems}\ndata = "cab10"\nalpha = 0.2\np = 2\n'


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(runnable, PAGES)), ids=name_of)
def test_a_page_runs_from_top_to_bottom(page, desk, named):
    code = "".join(code for _, code in runnable(page))
    for data in re.findall(r"(?:solve \w+ |validate |load\(\")(ap\d+)", code):
        named(data)
    if re.search("(?m)^cc ", code) and not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    (desk / "pytest.ini").write_text("[pytest]\naddopts = -p hubbench.plugin --suite quick.toml\n")
    tools = (
        f'{name}() {{ {shlex.quote(sys.executable)} -m {name} "$@"; }}\n'
        for name in ("hubbench", "pytest")
    )
    prelude = "".join(tools)
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    for kind, code in runnable(page):
        script = prelude + RUN.sub(r"\1 \2.toml", code)
        command = [sys.executable, "-c", code] if kind == "python" else ["sh", "-ec", script]
        ended = subprocess.run(command, cwd=desk, env=environment, capture_output=True, text=True)
        assert ended.returncode == 0, code + ended.stdout + ended.stderr


def test_the_performance_tables_are_what_the_command_on_their_page_prints():
    page = (ROOT / "docs/performance.md").read_text("utf-8")
    script, source = re.search(r"`python (scripts/performance.py) (\S+)`", page).groups()
    ended = subprocess.run(
        [sys.executable, ROOT / script, source], capture_output=True, text=True, check=True
    )
    headline, *tables = ended.stdout.strip().split("\n\n")
    assert f"\n{headline}\n" in (ROOT / "README.md").read_text("utf-8")
    assert len(tables) == 3
    assert [table for table in tables if f"\n{table}\n" not in page] == []


def test_the_tutorials_method_takes_nodes_that_coincide(desk):
    """Some of those in `usa423` do. Three hubs in two places leave no way to avoid a tie."""
    places = np.array([0.0, 0, 1, 1])
    network = hubbench.Network(np.ones((4, 4)), abs(places[:, None] - places))
    instance = hubbench.HubMedian(network, p=3, alpha=0.5, normalize=False)
    result = hubbench.solve(instance, f"{desk / 'mine.py'}:random_hubs")
    assert (result.status, result.objective) == ("feasible", 8 * 0.5)


def test_the_table_of_methods_is_the_registrys():
    """After a change, paste what `scripts/method_table.py` prints."""
    table = runpy.run_path(ROOT / "scripts/method_table.py")["table"]()
    assert f"\n\n{table}\n\n" in (ROOT / "docs/solving.md").read_text("utf-8")


def test_the_sites_navigation_has_every_page():
    """Zensical would build a page that is left out, and say nothing."""
    listed = re.findall(r'"([\w-]+\.md)"', (ROOT / "zensical.toml").read_text("utf-8"))
    assert {page.name for page in ROOT.glob("docs/*.md")} - set(listed) == set()


def test_the_site_has_one_line_for_each_value():
    site = runpy.run_path(ROOT / "scripts/site_pages.py")
    known = [
        {"problem": "usaphmp", "nodes": 10, "hubs": [3, 7], "found_by": "exact"} | entry
        for entry in (
            {"instance": "a", "objective": 5.0, "proven_by": ["linear/cbc", "linear/scip", "Ek"]},
            {"instance": "b", "objective": 8.0, "proven_by": [], "bound": 6.0},
        )
    ]
    pages = site["value_pages"]([entry | {"proven": bool(entry["proven_by"])} for entry in known])
    rows = {name: re.findall(r"(?m)^\| (\[?`.*) \|$", page) for name, page in pages.items()}
    assert {name: [" ".join(row.split()) for row in found] for name, found in rows.items()} == {
        "values/usaphmp.md": [
            "`a` | 5 | 10 | linear; Ek | 3 7",
            "`b` | 8 | 10 | [**open**](open.md) | 3 7",
        ],
        "values/open.md": ["`b` | 8 | 6 | 25.0% | exact"],
        "values/index.md": [f"[`usaphmp`](usaphmp.md) | 2 | 1 | {PROBLEMS['usaphmp'].summary}"],
    }
