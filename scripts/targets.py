"""Time `exact` on its hard cases, and print their table: `python scripts/targets.py FOLDER [ROW]`.

The folder gets a run folder for each row, and is resumed. The yardstick T is the time of `linear`
on HiGHS for the source paper's 20 `cover` cells.
"""

import dataclasses
import sys
from collections.abc import Callable, Iterator
from itertools import chain, product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from performance import Row, markdown, seconds

import hubbench
from hubbench.methods.radius import make_instance

Instances = Iterator[hubbench.Instance]

_MEMORY = 4096
_BOTH = ["loose", "tight"]
_P_LINKS, _PAID_LINKS = "usaphmpi umaphmpi", "usahlpi umahlpi"


class Target(NamedTuple):
    title: str
    instances: Callable[[], Instances]
    """The first is also given to `linear`, if it is small enough."""
    divisor: int
    """The target is T over this."""
    gap: float = 0.0


def grid(problems: str, data: str | hubbench.Network, **values: Any) -> Instances:
    """An instance for each combination of the names and of the values that are lists."""
    networks = map(hubbench.load, data.split()) if isinstance(data, str) else [data]
    lists = (value if isinstance(value, list) else [value] for value in values.values())
    for network, problem, *chosen in product(networks, problems.split(), *lists):
        yield make_instance(problem, network, **dict(zip(values, chosen, strict=True)))


def capacitated_medians() -> Instances:
    yield from grid("csaphmp", "ap25 ap50 ap100 ap200", p=[3, 5, 10], capacities=_BOTH)


def r_medians() -> Instances:
    yield from grid("uraphmp", "cab25 cab100", alpha=[0.2, 0.8, 1.0], p=[5, 8], r=[2, 3])
    yield from grid("uraphmp", "ap50 ap100", p=[5, 8], r=[2, 3])


def split_flows(data: str) -> Instances:
    yield from grid("cmaphmp", data, p=[3, 5], capacities=_BOTH)
    yield from grid("cmahlp", data, fixed_costs=_BOTH, capacities=_BOTH)


def large_split_flows() -> Instances:
    yield from grid("cmaphmp", "ap100 ap200", p=5, capacities="tight")
    yield from grid("cmahlp", "ap100 ap200", fixed_costs="loose", capacities="tight")


def small_links() -> Instances:
    yield from grid(_P_LINKS, "cab25", alpha=[0.2, 0.8], p=5, q=["tree", 7])
    yield from grid(_P_LINKS, "cab25", alpha=[0.2, 0.8], p=8, q=["tree", 12])
    yield from grid(_PAID_LINKS, "cab25", alpha=[0.2, 0.8], fixed_costs=100, link_costs=[5, 30])


def large_links() -> Instances:
    yield from grid(_P_LINKS, "ap50 ap100", p=5, q=["tree", 7])
    yield from grid(_P_LINKS, "tr81", alpha=[0.2, 0.8], p=5, q="tree")
    yield from grid(_PAID_LINKS, "ap50 ap100", fixed_costs="loose", link_costs=2000)


def r_lengths() -> Instances:
    yield from grid("uraphcp", "cab25 tr81 cab100 ap100", alpha=0.75, p=[5, 8], r=[2, 3])
    yield from grid("uraphmcp", "cab25 ap50", alpha=0.75, p=[5, 8], r=2, beta_factor=[0.6, 0.8])


def with_sides(*plain: Instances) -> Instances:
    """Two required hubs, or every other node a candidate, or a limit on paths.

    The limit is 110% of the least that five hubs allow on `ap100` with single allocation.
    """
    center = next(grid("usaphcp", "ap100", p=5, collection=3, distribution=2))
    limit = 1.1 * hubbench.solve(center).objective
    sides = {"required": (1, 50)}, {"candidates": tuple(range(1, 101, 2))}, {"max_length": limit}
    for instance, side in product(chain(*plain), sides):
        yield dataclasses.replace(instance, **side)


def side_constraints() -> Instances:
    return with_sides(
        grid("usaphmp umaphmp", "ap100", p=5),
        grid("uraphmp", "ap100", p=5, r=2),
        grid("csaphmp", "ap100", p=5, capacities="loose"),
    )


def skewed() -> Instances:
    network = hubbench.load("ap120")
    factors = np.random.default_rng(0).uniform(1, 2, network.distances.shape)
    network = dataclasses.replace(network, costs=network.distances * factors, name="skewed120")
    yield from grid("usaphmp umaphmp", network, p=[5, 10])
    yield from grid("usahlp umahlp", network, fixed_costs=20_000)
    yield from grid("csahlp", network, fixed_costs=20_000, capacities=0.35 * network.flows.sum())


def usa() -> Instances:
    yield from grid("usaphmp", "usa423", alpha=0.5, p=5)
    yield from grid("usaphmp", "usa423", alpha=[0.2, 0.8], p=10)


_SETI = "seti250 seti300 seti350 seti400 seti450 seti500 seti600 seti650"
TARGETS = {
    "csaphmp": Target("`csaphmp`, AP to 200 nodes, p ≤ 10", capacitated_medians, 10),
    "uraphmp": Target("`uraphmp`, CAB and AP to 100, p ≤ 8", r_medians, 10),
    "uraphmp200": Target(
        "`uraphmp`, `ap200`", lambda: grid("uraphmp", "ap200", p=[5, 8], r=[2, 3]), 5
    ),
    "split": Target("`cmaphmp`, `cmahlp`, AP to 50", lambda: split_flows("ap25 ap50"), 5),
    "split200": Target("the same, to 200", large_split_flows, 1, 0.01),
    "links": Target("hub links, `cab25`, p ≤ 8", small_links, 10),
    "links100": Target("hub links, AP to 100, `tr81`, p = 5", large_links, 2),
    "lengths": Target("`uraphcp` to 100, `uraphmcp` to 50", r_lengths, 5),
    "sides": Target("side constraints, `ap100`", side_constraints, 10),
    "sides-links": Target(
        "the same on trees", lambda: with_sides(grid(_P_LINKS, "ap100", p=5, q="tree")), 2
    ),
    "umaphmp": Target(
        "`umaphmp`, `ap200`, p ≤ 20", lambda: grid("umaphmp", "ap200", p=[5, 7, 10, 15, 20]), 20
    ),
    "seti": Target("`csahlp`, `seti`", lambda: grid("csahlp", _SETI), 3),
    "chicago": Target(
        "`usaphmp`, `chicago387`", lambda: grid("usaphmp", "chicago387", alpha=0.5, p=10), 2, 0.005
    ),
    "usa": Target("`usaphmp`, `usa423`, p ≤ 10", usa, 2, 0.02),
    "large": Target(
        "`umaphmp`, `seti650` and `berlin865`",
        lambda: grid("umaphmp", "seti650 berlin865", alpha=0.2, p=10),
        1,
        0.02,
    ),
    "skewed": Target("costs that differ by direction, 120 nodes", skewed, 3, 0.02),
}
_MOST_NODES_LINEAR = 25


def yardstick(folder: Path) -> float:
    records = hubbench.run(
        "paper", folder, methods=["linear"], solvers=["highs"], problems=["cover"], time_limit=600
    )
    return sum(record.seconds for record in records)


def outcome(runs: pd.DataFrame) -> str:
    """The slowest proof, or else the widest gap."""
    if runs.solved.all():
        return f"{seconds(runs.seconds.max())} s"
    gaps = runs.gap[~runs.solved]
    widest = "no gap known" if gaps.isna().any() else f"{gaps.max():.2%}"
    return f"{widest} in {seconds(runs.time_limit.max())} s"


def measure(target: Target, folder: Path, t: float) -> Row:
    instances, limit = list(target.instances()), t // target.divisor

    def run(method: str, some: list[hubbench.Instance]) -> pd.DataFrame:
        limits: dict[str, Any] = {"time_limit": limit, "memory_limit": _MEMORY}
        return hubbench.run(some, folder / method, methods=[method], **limits).to_frame()

    runs, beside = run("exact", instances), ""
    if instances[0].network.size <= _MOST_NODES_LINEAR:
        beside = f"{outcome(run('linear', instances[:1]))}; {outcome(runs[:1])}"
    time = "T" if target.divisor == 1 else f"T / {target.divisor}"
    return {
        "instances": target.title,
        "proven": f"{runs.solved.sum()} of {len(runs)}",
        "slowest, or widest gap": outcome(runs),
        "target": f"{target.gap:.1%} in {time}".replace(".0", "") if target.gap else time,
        "MB": f"{runs.peak_mb.max():,.0f}",
        "one of 25 nodes: `linear`; `exact`": beside,
    }


def main(folder: str, *names: str) -> None:
    t = yardstick(Path(folder, "yardstick"))
    rows = [measure(TARGETS[name], Path(folder, name), t) for name in names or TARGETS]
    print(f"T = {t:.0f} s", markdown(rows), sep="\n\n")


if __name__ == "__main__":
    main(*sys.argv[1:] or sys.exit(__doc__))
