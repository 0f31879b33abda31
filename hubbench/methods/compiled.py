"""A formulation as arrays, and the way from a solver's values back to a design."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pyomo.common.gc_manager import PauseGC

from hubbench.arrays import Floats, Ints
from hubbench.formulations.draft import Model
from hubbench.problems.design import Design
from hubbench.problems.features import Feature
from hubbench.problems.problem import Instance
from hubbench.problems.registry import problem_of
from hubbench.solvers.compiler import compile_model
from hubbench.solvers.program import Program

Formulation = Callable[[Any], Model]


@dataclass(frozen=True, eq=False)
class Compiled:
    """A formulation of an instance, ready for a solver."""

    instance: Any
    program: Program
    columns: Ints
    """The column of each variable `x[i, j]`, or in multiple allocation `hub[j]`."""
    allocations: Ints
    """Its node numbers."""
    links: dict[int, tuple[int, int]] | None
    """Where hub links are chosen: the two hubs of each column of `link[k, l]`."""

    @classmethod
    def of(cls, formulation: Formulation, instance: Instance) -> "Compiled":
        with PauseGC():
            model = formulation(instance)
            program, column = compile_model(model)
        marks = model.x if problem_of(instance).allocates else model.hub
        columns = np.array([column[variable] for variable in marks.values()])
        links = None
        if Feature.HUB_LINKS in instance.features:
            ends = ((k, l) for k, l in model.link if k != l)
            links = {column[model.link[pair]]: (min(pair), max(pair)) for pair in ends}
        return cls(instance, program, columns, np.array(list(marks.keys())), links)

    def fixed_to(self, design: Design) -> Program | None:
        """The program in which only the other variables are free. None if a bound forbids it."""
        lower, upper = self.program.lower.copy(), self.program.upper.copy()
        keys = self.allocations.tolist()
        if problem_of(self.instance).allocates:
            chosen = np.array([hub in design.hubs_of(node) for node, hub in keys])
        else:
            chosen = np.isin(keys, design.hubs)
        lower[self.columns[chosen]], upper[self.columns[~chosen]] = 1, 0
        columns_of = Counter((self.links or {}).values())
        for column, ends in (self.links or {}).items():
            if ends not in (design.hub_links or ()):
                upper[column] = 0
            elif columns_of[ends] == 1:  # of two directions, either would make the link
                lower[column] = 1
        return replace(self.program, lower=lower, upper=upper) if (lower <= upper).all() else None

    def design(self, values: Floats) -> Design:
        chosen = self.allocations[values[self.columns] > 0.5].tolist()
        links = None
        if self.links is not None:
            links = {ends for column, ends in self.links.items() if values[column] > 0.5}
        if not problem_of(self.instance).allocates:
            return Design(hubs=chosen, hub_links=links)
        nodes, hubs_of = range(1, self.instance.network.size + 1), defaultdict(list)
        for node, hub in chosen:
            hubs_of[node].append(hub)
        if Feature.R_ALLOCATION in self.instance.features:
            return Design((hubs_of[node] for node in nodes), hub_links=links)
        return Design(map(dict(chosen).get, nodes), hub_links=links)
