"""Designs that others send in for the best known values."""

from pathlib import Path

from hubbench.bench.analysis.verification import verify_solution
from hubbench.bench.baselines.best_known import SUBMITTED, Best, is_public
from hubbench.bench.formats.solution import read_solution
from hubbench.errors import InputError
from hubbench.problems.design import Design

_LONGEST_NAME = 200


def finder_of(name: str) -> str:
    """What `found_by` holds for a person. Raises `InputError`."""
    name = " ".join(name.split())
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
        raise InputError(f"give the finder's name, in at most {_LONGEST_NAME} printable characters")
    return SUBMITTED + name


def entry_of(path: Path, finder: str) -> Best:
    """The design of a solution file with the checker's value. No proof or bound is taken over.

    Raises `InputError` unless the design is valid, and of an instance that anyone can build.
    """
    solution = read_solution(path)
    if not is_public(solution):
        raise InputError(
            f"{path}: best known values are for the built-in problems on the named data sets, "
            "with no file or list of your own"
        )
    if (design := solution.design) is None:
        raise InputError(f"{path} holds no design")
    try:
        checked = verify_solution(solution)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if checked.faults or checked.traffic is None:
        raise InputError(f"{path} is invalid: {'; '.join(checked.faults[:3])}")
    if not solution.definition.allocates:
        design = Design(hubs=design.hubs, hub_links=design.hub_links)
    keys = checked.cell.cell_fields() | design.to_json()
    keys["extra"] = None
    if solution.beta is not None:  # its factor would go into the name, and nothing has checked it
        keys["beta_factor"] = None
    return Best(**keys, objective=checked.traffic.objective, proven=False, found_by=finder)
