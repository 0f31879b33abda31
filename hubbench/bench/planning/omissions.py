"""What a plan leaves out."""

from collections import defaultdict
from collections.abc import Iterable

from hubbench.bench.planning.approach import Entry, without_options
from hubbench.errors import few
from hubbench.methods.registry import solves
from hubbench.problems.problem import Problem


class Omissions:
    def __init__(self) -> None:
        self._problems: dict[str, list[str]] = defaultdict(list)
        self.without_start = 0
        """The instances for which there is no design to start from."""

    def solving(self, methods: Iterable[Entry], problem: Problem) -> list[Entry]:
        """Those of the methods that solve the problem. The others are noted."""
        able = []
        for method in methods:
            if solves(name := without_options(method), problem):
                able.append(method)
            else:
                self._problems[name].append(problem.title)
        return able

    def __str__(self) -> str:
        """One line, which is empty if nothing is left out."""
        reasons = [
            f"{method} does not solve {few(titles, 'or')}"
            for method, titles in self._problems.items()
        ]
        if count := self.without_start:
            reasons.append(f"the start has no design for {count} instance{'s' * (count > 1)}")
        return "; ".join(reasons)
