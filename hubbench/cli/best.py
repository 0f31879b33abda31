"""`hubbench best`"""

import json
from dataclasses import asdict
from typing import Annotated, Any

import typer

from hubbench.cli.instance_options import ParameterOptions
from hubbench.cli.ranges import flag_of, flag_values
from hubbench.cli.text import columns
from hubbench.errors import InputError
from hubbench.problems.parameters import NODE_LISTS, PARAMETERS, shown


def best(
    problem: Annotated[
        str | None, typer.Argument(help="A problem, or an instance such as usaphmp-ap200-p5.")
    ] = None,
    data: Annotated[str | None, typer.Argument(help="A data set, or a family such as ap.")] = None,
    *,
    parameters: ParameterOptions,
    fixed_costs: Annotated[
        list[str] | None,
        typer.Option(
            help=PARAMETERS["fixed_costs"].help, metavar="VALUE", rich_help_panel="Parameters"
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, with the designs.")] = False,
    baseline: Annotated[
        str | None,
        typer.Option(help="The values of this release, to cite.", show_default="the latest"),
    ] = None,
) -> None:
    """Show best known values, and who proved them. This needs no download."""
    from hubbench.bench.analysis.lookup import best_values
    from hubbench.bench.formats.names import recipe_of
    from hubbench.data.named.catalogue import family_of

    given = flag_values(asdict(parameters) | {"fixed_costs": fixed_costs})
    given |= {key: [_numbers(key, *given[key])] for key in NODE_LISTS if key in given}
    name = (problem or "").lower()
    if "-" in name:
        recipe = recipe_of(name)
        problem, data = recipe.problem, data or recipe.data
        given = {key: [value] for key, value in recipe.parameters.items()} | given
    elif data is None and family_of(name):
        problem, data = None, problem
    rows = list(best_values(problem, data, given, baseline))
    rows = [row for row in rows if row["instance"] == name] or rows
    if not rows:
        words = [f"{key} {shown(key, value)}" for key in PARAMETERS for value in given.get(key, ())]
        subject = " ".join(filter(None, [problem, data, *words]))
        where = "" if baseline is None else f" in the release {baseline}"
        raise InputError(f"no value is stored for {subject}{where}; `hubbench solve` computes one")
    if as_json:
        print(json.dumps(rows))
        return
    headers = "instance", "objective", "bound", "hubs", "proven by"
    print(columns(headers, map(_cells, rows), left=(0, 3, 4)))


def _numbers(key: str, text: str) -> tuple[int, ...]:
    """Without the data, no name of a node is known."""
    try:
        return tuple(sorted({int(word) for word in text.split(",")}))
    except ValueError:
        raise InputError(f"here {flag_of(key)} takes the nodes' numbers, as in 4,17") from None


def _cells(row: dict[str, Any]) -> tuple[str, ...]:
    objective = "infeasible" if row["objective"] is None else f"{row['objective']:.12g}"
    bound = "" if row["proven"] or row["bound"] is None else f"{row['bound']:.12g}"
    hubs = " ".join(map(str, row["hubs"] or ()))
    return row["instance"], objective, bound, hubs, "; ".join(row["proven_by"]) or "nobody: open"
