"""Print the manual's table of which method solves what. A test holds the page to it."""

from collections import defaultdict

from hubbench.methods.registry import built_in, solves
from hubbench.problems.registry import PROBLEMS


def table() -> str:
    """Problems with the same methods share a row. A method that solves all has no column."""
    problems = PROBLEMS.values()
    methods = [name for name in built_in() if not all(solves(name, one) for one in problems)]
    rows = defaultdict(list)
    for problem in problems:
        marks = ("yes" if solves(name, problem) else "" for name in methods)
        rows[tuple(marks)].append(f"`{problem.name}`")
    header = ["problems", *(f"`{name}`" for name in methods)]
    lines = [header, ["---"] * len(header), *([" ".join(v), *k] for k, v in rows.items())]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


if __name__ == "__main__":
    print(table())
