"""What the charts share: a look for each approach, legends and axes."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from hubbench.methods.registry import built_in
from hubbench.report.drawing.canvas import COLOURS, drawable, styled
from hubbench.report.runs import Run, by_approach

Lots = Sequence[Sequence[Run]]
"""Each lot has the same approaches on all of its instances."""

Looks = dict[str, dict[str, Any]]
"""By approach: the keywords of its lines."""
SHORTEST = 1e-4
"""Shorter times are drawn as this one, since a logarithmic axis has no zero."""
_STROKES: dict[str, tuple[Any, str]] = {
    "scip": ("--", "s"),
    "cbc": (":", "D"),
    "bonmin": ("-.", "^"),
    "cplex": ((0, (7, 2)), "v"),
    "gurobi": ((0, (3, 1, 1, 1, 1, 1)), "P"),
}
_OWN_COLOURS = ("black", "#b2182b", "#6b6b6b", "#1b7837")


def looks_of(runs: Sequence[Run]) -> Looks:
    """A colour for each version of a method, and a dash and a shape for each solver."""
    versions = dict.fromkeys((run.method, run.edition) for run in runs)
    own = [(method, edition) for method, edition in versions if edition or method not in built_in()]
    usual: list[tuple[str, int | None]] = [(method, None) for method in built_in()]
    colours = dict(zip(usual, itertools.cycle(COLOURS)))
    colours |= dict(zip(own, itertools.cycle(_OWN_COLOURS)))
    beside = any(run.release for run in runs)
    looks = {}
    for name, (run, *_) in by_approach(runs).items():
        dashes, shape = _STROKES.get(str(run.solver).partition("[")[0], ("-", "o"))
        looks[name] = {
            "color": colours[run.method, run.edition],
            "linestyle": dashes,
            "marker": shape,
            "markersize": 5,
            "linewidth": 1 if run.release else 2.2 if beside else 1.5,
            "alpha": 0.5 if run.options or run.start else 1,
        }
    return looks


def texts_of(runs: Sequence[Run]) -> set[str]:
    return {text for run in runs for text in (run.approach, run.network)}


@contextmanager
def chart(
    runs: Sequence[Run], height: float, *, markers: bool = True
) -> Iterator[tuple[Figure, Looks]]:
    """A figure in our style and the looks to draw with. It gets their legend in the end."""
    looks = looks_of(runs)
    if not markers:
        looks = {name: look | {"marker": ""} for name, look in looks.items()}
    with styled(texts_of(runs)):
        figure = Figure(figsize=(7.5, max(height, 0.2 * len(looks) + 0.4)), layout="constrained")
        yield figure, looks
        lines = [Line2D([], [], **look) for look in looks.values()]
        figure.legend(lines, map(drawable, looks), loc="outside right upper", handlelength=3)


def percentage(share: float, _position: object) -> str:
    return f"{round(100 * share, 6) + 0:g}%"


def plain_logarithms(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())
