"""The arguments that make an instance."""

import itertools
import math
from dataclasses import asdict, dataclass, make_dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from hubbench.cli.data_options import DataOptions
from hubbench.cli.ranges import MOST_INSTANCES, flag_of, flag_values
from hubbench.errors import InputError
from hubbench.problems.parameters import PARAMETERS, TYPES

if TYPE_CHECKING:
    from hubbench.bench.formats.cell import Cell
    from hubbench.problems.problem import Instance, Problem

_SHARED = "fixed_costs"
"""On a network with a center this flag names a file of the data. Elsewhere it is a parameter."""


def _flag(name: str) -> tuple[str, Any, None]:
    flag, parameter, is_switch = flag_of(name), PARAMETERS[name], TYPES[name] == bool | None
    option = typer.Option(
        f"{flag}/--no-{flag[2:]}" if is_switch else flag,
        help=parameter.help,
        metavar=None if is_switch else "VALUE",
        show_default=parameter.default or False,
        rich_help_panel="Parameters",
    )
    return name, Annotated[bool | None if is_switch else list[str] | None, option], None


if TYPE_CHECKING:
    ParameterOptions = Any
else:
    ParameterOptions = make_dataclass(
        "ParameterOptions", [_flag(name) for name in PARAMETERS if name != _SHARED]
    )


@dataclass(frozen=True)
class SourceOptions(DataOptions):
    """The data's flags, where an instance's name can give the data."""

    data: Annotated[
        str, typer.Argument(help="A data set such as cab25 or ap50, or a file.", show_default=False)
    ] = ""
    fixed_costs: Annotated[
        list[str] | None,
        typer.Option(
            help="The cost of a hub: a file; if not on a star, also loose, tight or a number.",
            metavar="VALUE",
            rich_help_panel="Parameters",
        ),
    ] = None  # type: ignore[assignment]


class Built(NamedTuple):
    cell: "Cell"
    instance: "Instance"
    varying: dict[str, Any]
    """Its values of the flags that have several."""


@dataclass(frozen=True)
class InstanceOptions:
    problem: Annotated[
        str,
        typer.Argument(
            help="A problem such as usaphmp or mine.py:Class, or an instance: usaphmp-ap25-p3."
        ),
    ]
    source: SourceOptions
    parameters: ParameterOptions

    @cached_property
    def definition(self) -> "Problem":
        from hubbench.methods.external.problems import named_problem

        return named_problem(self.problem.partition("-")[0] if self._is_instance else self.problem)

    @property
    def _is_instance(self) -> bool:
        return "-" in self.problem and ":" not in self.problem

    def build(self) -> tuple["Cell", "Instance"]:
        for name in (name for name, values in self._values.items() if len(values) > 1):
            raise InputError(f"{flag_of(name)} takes one value here; only `solve` takes several")
        ((cell, instance, _),) = self.build_all()
        return cell, instance

    def build_all(self, time_limit: float | None = None) -> list[Built]:
        """An instance for each combination of the flags' values."""
        from hubbench.bench.formats.cell import cell_of
        from hubbench.bench.formats.names import recipe_of
        from hubbench.methods.radius import limited_radius, make_instance

        axes, source = dict(self._values), replace(self.source, fixed_costs=None)
        if "center" in self.definition.parameters and _SHARED in axes:
            if len(axes.pop(_SHARED)) > 1:
                raise InputError(f"on a star, {flag_of(_SHARED)} takes one file")
            source = replace(source, fixed_costs=self.source.fixed_costs[0])  # type: ignore
        if self._is_instance:
            recipe = recipe_of(self.problem)
            if source.data or recipe.parameters.keys() & axes:
                raise InputError(f"{self.problem} already gives the data and these parameters")
            source = replace(source, data=recipe.data)
            axes |= {name: [value] for name, value in recipe.parameters.items()}
        if not source.data:
            raise InputError(f"give the data after the problem, as in `{self.problem} cab25`")
        if (size := math.prod(map(len, axes.values()))) > MOST_INSTANCES:
            raise InputError(f"these flags make {size} instances; the most is {MOST_INSTANCES}")
        network, radius, built = source.load(), limited_radius(time_limit), []
        for values in itertools.product(*axes.values()):
            given = dict.fromkeys(PARAMETERS) | dict(zip(axes, values, strict=True))
            instance = make_instance(self.definition, network, radius=radius, **given)
            varying = {name: given[name] for name in axes if len(axes[name]) > 1}
            built.append(Built(cell_of(instance, **given), instance, varying))
        return built

    @cached_property
    def _values(self) -> dict[str, list[Any]]:
        return flag_values(asdict(self.parameters) | {_SHARED: self.source.fixed_costs})
