"""An instance as a file for a program: one layout for all problems, in `docs/own-method.md`."""

import json
from typing import Any

import numpy as np

from hubbench.problems.complete.instances import CompleteInstance
from hubbench.problems.problem import Instance
from hubbench.problems.registry import problem_of

_NO_LIMIT = -1
"""Stands for a limit that the problem lacks, since 0 is a possible one."""


def as_json(instance: Instance) -> str:
    return json.dumps(instance.options | _figures(instance), default=_plain)


def _plain(value: Any) -> Any:
    """A field of a user's class may hold anything."""
    if isinstance(value, set | frozenset | range):
        return sorted(value)
    return np.asarray(value).tolist() if hasattr(value, "__array__") else str(value)


def as_text(instance: Instance) -> str:
    figures = _figures(instance)

    def given(name: str, otherwise: object) -> Any:
        return otherwise if figures[name] is None else figures[name]

    size = figures["nodes"]
    rows = [
        [size, given("p", 0), given("center", 0)],
        [figures["collection"], given("alpha", 1.0), figures["distribution"]],
        [given("beta", _NO_LIMIT)],
        *figures["flows"],
        *figures["distances"],
        *figures["costs"],
        given("fixed_costs", [0] * size),
        given("capacities", [_NO_LIMIT] * size),
        *(_variant_rows(instance) if isinstance(instance, CompleteInstance) else ()),
    ]
    lines = (" ".join(map(repr, np.asarray(row).tolist())) for row in rows)
    return "\n".join([*lines, ""])


def _variant_rows(instance: CompleteInstance) -> list[Any]:
    """Only an instance that needs one of these lines has them."""
    parts, size = instance.parts, instance.network.size
    r, hubs, links, length = instance.r, parts.hubs, parts.hub_network, parts.limits.max_length
    if links.complete and length is None and not (r or hubs.required or hubs.candidates):
        return []
    return [
        [r or 0, _NO_LIMIT if links.q is None else links.q],
        [_NO_LIMIT if length is None else length],
        hubs.must_open(size).astype(int),
        hubs.may_open(size).astype(int),
        *(() if links.link_costs is None else links.link_costs),
    ]


def _figures(instance: Instance) -> dict[str, Any]:
    network = instance.network
    own = {
        "p": None,
        "center": None,
        "collection": 1.0,
        "alpha": None,
        "distribution": 1.0,
        "beta": None,
        "flows": network.flows,
        "fixed_costs": None,
        "capacities": None,
        **dict.fromkeys(("r", "q", "link_costs", "required", "candidates", "max_length")),
    }
    usual = "single" if problem_of(instance).allocates else "multiple"
    return {
        "problem": instance.problem,
        "maximize": instance.maximize,
        "allocation": instance.allocation if isinstance(instance, CompleteInstance) else usual,
        "nodes": network.size,
        **{name: getattr(instance, name, otherwise) for name, otherwise in own.items()},
        "distances": network.distances,
        "costs": network.unit_costs,
    }
