"""The README's figures are those of the current release."""

import re
from pathlib import Path
from statistics import geometric_mean

import pytest

from hubbench.bench.baselines import releases

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("suite", "problems"),
    [
        ("classic", "usaphmp usahlp csahlp"),
        ("covering", "usahscp usaphmcp"),
        ("variants", "uraphmp uraphmcp csaphmp cmaphmp cmahlp usaphmpi umaphmpi usahlpi umahlpi"),
    ],
)
def test_the_headline_comparison_is_the_releases(suite, problems):
    release = releases.current()
    figures = (ROOT / "README.md").read_text("utf-8").split("\n## Figures\n")[1].split("\n## ")[0]
    header, _, *rows = (line.split("|") for line in figures.splitlines() if line.startswith("|"))
    (column,) = (k for k, title in enumerate(header) if suite in title)
    cells = {row[1].strip("` "): row[column] for row in rows if row[column].strip()}
    chosen = [r for r in release.records if r.suite == suite and r.problem in problems.split()]

    assert f"release {release.name}" in figures
    assert f"{len(release.records):,} runs" in figures
    assert len(cells) >= 4
    for approach, cell in cells.items():
        runs = [run for run in chosen if run.approach == approach]
        proven, seconds = map(float, re.findall(r"[\d.]+", cell))
        mean = geometric_mean(1 + (r.seconds if r.solved else r.time_limit) for r in runs) - 1
        assert (len(runs), proven) == (int(header[column].split()[0]), sum(r.solved for r in runs))
        assert seconds == round(float(f"{mean:.2g}"), 3)
