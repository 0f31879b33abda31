"""A suite's runs as pytest benchmarks, in any project: `pytest -p hubbench.plugin --benchmark`.

It is no entry point, since its options would then clash with those of unrelated projects.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import pytest

from hubbench.errors import InputError

if TYPE_CHECKING:
    from hubbench.bench.planning.task import Task

_REPEATABLE = {
    "method": "Run this method, or your own as file.py:name or exec:COMMAND.",
    "solver": "Use this solver where a method needs one.",
    "problem": "Run only this problem.",
    "data": "Run only on this data.",
}
_SHOWN = {"status", "objective", "bound", "method", "solver", "seconds", "cpu_seconds", "peak_mb"}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("hubbench", "timed runs of a suite")
    group.addoption("--benchmark", action="store_true", help="Run a suite in place of the tests.")
    group.addoption("--suite", help="A suite's name or TOML file. Default: quick.")
    for name, text in _REPEATABLE.items():
        group.addoption(f"--{name}", action="append", help=f"{text} May be repeated.")


def pytest_configure(config: pytest.Config) -> None:
    for name in ("suite", *_REPEATABLE):
        if config.getoption(name) and not config.getoption("benchmark"):
            raise pytest.UsageError(f"--{name} narrows the benchmarks; add --benchmark")
    if config.getoption("benchmark") and not config.pluginmanager.hasplugin("benchmark"):
        raise pytest.UsageError("--benchmark needs pytest-benchmark: pip install pytest-benchmark")
    if config.getoption("benchmark") and config.getoption("numprocesses", None):
        raise pytest.UsageError("--benchmark times one run at a time; give -n 0")


@pytest.hookimpl(tryfirst=True)
def pytest_make_collect_report(collector: pytest.Collector) -> pytest.CollectReport | None:
    """Put the suite in place of all that the session would collect."""
    if not (isinstance(collector, pytest.Session) and collector.config.getoption("benchmark")):
        return None
    suite = _Benchmarks.from_parent(collector, name="hubbench", nodeid="hubbench")
    return pytest.CollectReport(collector.nodeid, "passed", None, [suite])


class _Benchmarks(pytest.Collector):
    def collect(self) -> Iterator[pytest.Function]:
        from hubbench.bench.formats.suite import load_suite
        from hubbench.bench.planning.plan import Choice, plan

        option = self.config.getoption
        choice = Choice(
            methods=option("method") or (),
            solvers=option("solver") or (),
            problems=option("problem") or (),
            data=option("data") or (),
        )
        try:
            tasks = plan(load_suite(option("suite") or "quick"), choice)
        except InputError as error:
            raise self.CollectError(str(error)) from None
        uses = Counter[str]()  # a title leaves out some parameters, such as the center
        for task in tasks:
            name = f"{task.cell.title} {task.approach.name}".replace(" ", "-")
            uses[name] += 1
            name += f"#{uses[name]}" if uses[name] > 1 else ""
            test = _test_of(task, needs_solver=bool(choice.solvers))
            yield pytest.Function.from_parent(self, name=f"test_run[{name}]", callobj=test)


def _test_of(task: "Task", *, needs_solver: bool) -> Callable[[Any], None]:
    from hubbench.bench.analysis.judge import Kind, rule
    from hubbench.bench.running.isolation import execute
    from hubbench.methods.result import Status

    def test_run(benchmark: Any) -> None:
        (ruling,) = rule([execute(task).record], at_hand=[task.instance])
        record = ruling.record
        if record.status == Status.UNAVAILABLE:
            # A pairing that cannot work is skipped. A solver that was asked for must be there.
            if needs_solver and record.solver and not record.solver_version:
                pytest.fail(record.message, pytrace=False)
            pytest.skip(record.message)
        if ruling.has(Kind.FAILED):
            pytest.fail(f"{record.status}: {record.message}", pytrace=False)
        if faults := [str(finding) for finding in ruling.findings if finding.kind.fails]:
            pytest.fail("\n".join(faults), pytrace=False)

        benchmark.group = record.title
        benchmark.extra_info.update(record.model_dump(mode="json", include=_SHOWN))
        # The method was timed in its own process. That time replaces the one of this empty round.
        benchmark.pedantic(lambda: None, rounds=1)
        if benchmark.enabled:
            benchmark.stats.stats.data[:] = [record.seconds]

    return test_run
