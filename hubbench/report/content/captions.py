"""Which pictures a report has, and their captions. Nothing is drawn until it is needed."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial

from matplotlib.figure import Figure

from hubbench.bench.analysis.scores import worth_scoring
from hubbench.bench.analysis.summary import group
from hubbench.errors import InputError
from hubbench.methods.registry import built_in
from hubbench.report.content.conditions import footnote
from hubbench.report.content.document import Picture
from hubbench.report.drawing import charts, progress
from hubbench.report.drawing.maps import CROWD, draw_map
from hubbench.report.runs import Chapter, Run, by_approach, by_cell, shared, slug_of
from hubbench.report.wording import instance_words

_FEW = 5
"""A profile of fewer instances than this says less than their runs do."""


def comparisons(part: Chapter) -> Iterator[Picture]:
    lots = part.lots
    note = footnote(part.runs)
    ours = built_in()
    entrant = any(run.release or run.method not in ours for run in part.runs)
    if entrant or any(len(by_cell(lot)) < _FEW for lot in lots):
        caption = (
            f"Each run of {part.title}: its time and the quality of its design. A filled dot is "
            "solved, a hollow one has no proof within the limit, and a cross is a wrong or failed "
            f"run, charged the full limit. A run without a design in time is at 100%, or with "
            f"the worst design.{note}"
        )
        yield Picture(f"{part.slug}-runs", caption, partial(charts.single_runs, lots))
    if races := [lot for lot in lots if len({run.approach for run in lot if run.solved}) > 1]:
        caption = (
            f"Performance profiles of {part.title}: the share of the instances that an approach "
            f"solves within a multiple of the fastest one's time. Higher is better.{note}"
        )
        yield Picture(f"{part.slug}-profile", caption, partial(charts.profiles, races))


def convergence(part: Chapter) -> Iterator[Picture]:
    lots = [lot for lot in part.lots if worth_scoring(lot) and any(run.steps for run in lot)]
    if lots:
        note, scores = footnote(part.runs), [part.scores_of(lot) for lot in lots]
        caption = (
            f"Convergence on {part.title}: the primal gap to the best known value, as a mean over "
            f"instances and seeds. It is 100% until a run has a design.{note}"
        )
        draw = partial(progress.convergence, lots, scores)
        yield Picture(f"{part.slug}-convergence", caption, draw)
        caption = (
            f"Time to target on {part.title}: the share of the runs that have come within 1% of "
            f"the best known value, and the share that have reached it. Higher is better.{note}"
        )
        draw = partial(progress.time_to_target, lots, scores)
        yield Picture(f"{part.slug}-targets", caption, draw)


def sizes(runs: Sequence[Run]) -> Iterator[Picture]:
    """For each problem, from the one machine that has the most to show."""
    for problem, same in group(runs, lambda run: run.problem).items():
        machines = group(same, lambda run: run.machine).values()
        if series := max(map(_series, machines), key=_breadth):
            caption = (
                f"Time against size for {problem}. At each size all approaches ran on the same "
                "instances; data, parameters and limits can change from size to size. At a hollow "
                f"marker, not every run ended with a proof.{footnote(series)}"
            )
            yield Picture(f"size-{slug_of(problem)}", caption, partial(charts.time_by_size, series))


def iterations(runs: Sequence[Run]) -> Iterator[Picture]:
    """For each problem, the instance on which the most happened."""
    traced = (run for run in runs if run.trace and run.best and not (run.failed or run.release))
    for problem, same in group(traced, lambda run: run.problem).items():
        cells = group(same, lambda run: (run.suite, run.cell)).values()
        chosen = max(cells, key=_eventfulness)
        firsts = [repeats[0] for repeats in by_approach(chosen).values()]
        caption = (
            f"The best bound and the incumbent by iteration for {_instance(chosen[0])}, as "
            f"distances from the {_best(chosen[0])} design. A ring shows where a run ended, and a "
            "dot the bound of one iteration."
        )
        yield Picture(f"iterations-{slug_of(problem)}", caption, partial(charts.iterations, firsts))


def network_map(part: Chapter) -> Iterator[Picture]:
    """One best design, on the largest network whose nodes can all be named."""
    if best := [run for run in part.runs if run.has_the_best]:
        run = max(best, key=_interest)
        caption = f"The {_best(run)} design for {_instance(run)}."
        yield Picture(f"{part.slug}-map", caption, partial(_map, run))


def _series(runs: Sequence[Run]) -> list[Run]:
    """At each size the most approaches that share their instances, if they have several sizes."""
    chosen: list[Run] = []
    for same in group(runs, lambda run: run.nodes).values():
        suites = group(same, lambda run: run.suite).values()
        if lots := [lot for own in suites for lot in shared(own)]:
            widest = max(lots, key=lambda lot: (len(by_approach(lot)), len(lot)))
            chosen += widest
    approaches = by_approach(chosen).values()
    return [run for own in approaches if own[0].nodes < own[-1].nodes for run in own]


def _breadth(series: Sequence[Run]) -> tuple[int, int]:
    return len({(run.approach, run.nodes) for run in series}), len(series)


def _eventfulness(runs: Sequence[Run]) -> tuple[int, ...]:
    """Both methods side by side count most, then the changes from one iteration to the next."""
    changes = max(len({(step.bound, step.objective) for step in run.trace}) for run in runs)
    return len({run.method for run in runs}), changes, runs[0].nodes


def _interest(run: Run) -> tuple[float, ...]:
    leaves_nodes_out = (run.allocation or ()).count(None) > 1
    size = run.nodes if run.nodes <= CROWD else -run.nodes
    return size, leaves_nodes_out, -(run.alpha or 0), len(run.hubs or ())


def _map(run: Run) -> Figure:
    """Only a map needs the data. Without it, the report's text must stay the same."""
    try:
        instance = run.instance()
        if instance.fingerprint != run.fingerprint or run.design is None:
            raise InputError("the data has changed since the run")
        return draw_map(instance, run.design)
    except InputError as error:
        warnings.warn(f"no map of {run.network}: {error}", stacklevel=1)
        return charts.notice("No map: the data of this run was not at hand.")


def _instance(run: Run) -> str:
    return f"{run.problem} on {run.network} with {instance_words(run.parameters)}"


def _best(run: Run) -> str:
    return "optimal" if run.proven else "best found"
