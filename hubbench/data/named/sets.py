"""The data sets of the catalogue, each made from its family's files.

A file's hash settles its layout. Sums that enter a network are exactly rounded, so that every
platform gets the same bits.
"""

import io
import json
import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from hubbench.arrays import Floats
from hubbench.data.files import tntp
from hubbench.data.named.aggregation import aggregate, throughputs
from hubbench.data.named.cache import FetchError, fetch, fetch_if_possible, unzipped
from hubbench.data.named.catalogue import DATA_SETS, Family
from hubbench.data.networks.geometry import AP_UNIT, euclidean
from hubbench.data.networks.network import Classical, Network
from hubbench.resources import INSTANCES

_SETI_STRETCH = 5
"""Set I's published values take distances that are this many times those of AP's rule."""

_Fields = dict[str, Any]
"""Some of a Network's fields."""


def named_network(name: str) -> Network:
    """The data set of this name, which is in `DATA_SETS`. Raises FetchError."""
    family, n = DATA_SETS[name.lower()]
    fields = _BUILDERS[family.name](family, n)
    defaults: _Fields = {"default_center": family.center, "default_scale": family.scale}
    return Network(**fields, **defaults, name=name.lower())


def numbers(content: bytes) -> Floats:
    return np.array(content.split(), dtype=float)


def _plane(content: bytes) -> tuple[Floats, Floats, Classical]:
    """The flows, the coordinates and the rest of `n, coordinates, flows, p, factors, costs`."""
    figures = numbers(content)
    n = int(figures[0])
    _, points, flows, _, factors, costs = np.split(figures, np.cumsum([1, 2 * n, n * n, 1, 3]))
    classical = replace(Classical(*factors.tolist()), fixed_costs=tuple(costs.tolist()) or None)
    return flows.reshape(n, n), points.reshape(n, 2), classical


def _cab(family: Family, n: int) -> _Fields:
    whole = json.loads((INSTANCES / str(family.embedded)).read_bytes())
    matrices = {role: np.array(whole[role])[:n, :n] for role in ("flows", "distances")}
    return {**matrices, "names": whole["names"][:n], "classical": Classical(normalize=True)}


def _cab100(family: Family, n: int) -> _Fields:
    rows = numbers(fetch(family, family.main_file)).reshape(n, n, 4)
    return {"flows": rows[..., 2], "distances": rows[..., 3]}


def _ap(family: Family, n: int) -> _Fields:
    flows, points, classical = _plane(fetch(family, family.main_file))
    if n < len(flows):
        flows, points = aggregate(flows, points, n)
    lists = _ap_lists(family, n) if f"CapL.{n}" in family.files else {}
    return {
        "flows": flows,
        "distances": euclidean(points) / AP_UNIT,
        "coordinates": points,
        "classical": replace(classical, printed_lengths=float(AP_UNIT), **lists),
    }


def _ap_lists(family: Family, n: int) -> _Fields:
    """The fixed costs and, where they can be had, the capacities, which one problem alone needs."""
    kinds, files = {"loose": f"L.{n}", "tight": f"T.{n}"}, dict[str, bytes | None]()
    try:
        files |= {f"{k}_fixed_costs": fetch(family, f"Fcost{end}") for k, end in kinds.items()}
    except FetchError as error:
        warnings.warn(f"AP's own fixed costs are left out: {error}", stacklevel=2)
    files |= {f"{k}_capacities": fetch_if_possible(family, f"Cap{end}") for k, end in kinds.items()}
    return {field: numbers(content) for field, content in files.items() if content}


def _tr(family: Family, n: int) -> _Fields:
    """Each matrix has two rows and two columns of labels, in the order of the sheet `cities`."""
    import openpyxl

    content = io.BytesIO(fetch(family, family.main_file))
    book = openpyxl.load_workbook(content, read_only=True, data_only=True)
    cities, flows, distances = (
        np.array([*book[sheet].values]) for sheet in ("cities", "flow_original", "distance_km")
    )
    return {
        "flows": flows[2:, 2:].astype(float),
        "distances": distances[2:, 2:].astype(float),
        "names": cities[1:, 1].tolist(),
        "coordinates": cities[1:, [3, 2]].astype(float),
        "geographic": True,
    }


def _usa423(family: Family, n: int) -> _Fields:
    content = unzipped(fetch(family, family.main_file), "USA423.txt", FetchError)  # needs LZMA
    flows, distances = numbers(content)[1:].reshape(2, n, n)
    return {"flows": flows, "distances": distances}


def _seti(family: Family, n: int) -> _Fields:
    flows, points, classical = _plane(fetch(family, family.files_of(n)[0]))
    return {
        "flows": flows,
        "distances": _SETI_STRETCH * euclidean(points) / AP_UNIT,
        "coordinates": points,
        "classical": replace(classical, capacities=_seti_capacities(flows, points)),
    }


def _seti_capacities(flows: Floats, points: Floats) -> tuple[float, ...]:
    """The rule behind the values of Zetina, Contreras and Jayaswal.

        (⌊n/5⌋ + 3 away[i] sent[i] / (5 max away × min sent)) sent[i]

    `away[i]` is the straight-line distance from twice the nodes' mean position, weighted by flow
    in plus out. It is twice the mean, since each flow counts at both its ends.
    """
    sent, weights = np.array([math.fsum(row) for row in flows.tolist()]), throughputs(flows)
    dx, dy = (axis - math.fsum(weights * axis) / math.fsum(sent) for axis in points.T)
    away = np.sqrt(dx * dx + dy * dy)
    factors = len(flows) // 5 + 3 * away * sent / (5 * away.max() * sent.min())
    return tuple((factors * sent).tolist())


def _roads(family: Family, n: int) -> _Fields:
    """A file of nodes has a header, and then `node x y` for each zone in turn."""
    trips, links, *nodes = ((fetch(family, file).decode(), file) for file in family.files_of(n))
    points = [line.split()[1:3] for text, _ in nodes for line in text.splitlines()[1 : n + 1]]
    return {
        "flows": tntp.read_trips(*trips),
        "distances": tntp.read_roads(*links)[0].distances(np.arange(1, n + 1)),
        "coordinates": np.array(points, dtype=float) if points else None,
    }


_BUILDERS = {
    "cab": _cab,
    "cab100": _cab100,
    "ap": _ap,
    "tr": _tr,
    "usa423": _usa423,
    "seti": _seti,
    "roads": _roads,
}
