"""BibTeX for the software, a release, the paper and the data, and a sentence to paste."""

import textwrap
from collections.abc import Iterator, Sequence

from hubbench.bench.baselines.best_known import SUBMITTED
from hubbench.bench.baselines.literature import literature, publications
from hubbench.bench.baselines.releases import Release
from hubbench.bench.formats.records import Record, versions_of
from hubbench.data.named.catalogue import FAMILIES, Credit, Family, family_of
from hubbench.problems.own.identity import class_name
from hubbench.report.tex import escape
from hubbench.report.wording import limits, listed
from hubbench.version import __version__

_DEVELOPERS = "{The hubbench developers}"
_TITLE = "hubbench: a benchmark suite and data package for hub location"
_YEAR = "2026"
_PAPER = {
    "author": "Sajjadi, S. S. and Moeen Moghadas, F. and Karimi, H.",
    "title": "The single allocation hub covering location problem on star network; modeling, "
    "linearization and finding a suitable bound for them",
    "journal": "Journal of Operational Research and Its Applications",
    "year": "2018",
    "volume": "15",
    "number": "1",
    "note": "In Persian",
}


def citation(records: Sequence[Record] = (), release: Release | None = None) -> str:
    """A BibTeX file that opens with the sentence as a comment. Without records, all sources."""
    entries = [_entry("hubbench", _software(records))]
    if release:
        entries.append(_entry(f"hubbench-{release.name}", _release(release)))
    if _on_a_star(records):
        entries.append(_entry("sajjadi2018", _PAPER))
    works: dict[str, list[Credit]] = {}
    for credit in [*(family.credit for family in _families(records)), *_publications(records)]:
        works.setdefault(_key(credit), []).append(credit)
    entries += (_entry(key, _work(credits)) for key, credits in works.items())
    # BibTeX has no comments: it skips what is outside entries, and any at sign opens one.
    sentence = _sentence(records, release).replace("@", r"\char64{}")
    return "\n\n".join([f"% A sentence to paste:\n% {sentence}", *entries]) + "\n"


def _key(credit: Credit) -> str:
    """A work has one key, whether it is cited for its data or for its values."""
    known = {f"{name}-data": family.credit for name, family in FAMILIES.items()} | publications()
    return next(key for key, other in known.items() if _title(other) == _title(credit))


def _title(credit: Credit) -> str:
    return credit.title or credit.description


def _sentence(records: Sequence[Record], release: Release | None) -> str:
    """In LaTeX."""
    sentence = rf"We used hubbench {_versions(records)}~\cite{{hubbench}}"
    sentence += f" for {listed(_problems(records))}"
    if data := [rf"{f.name.upper()}~\cite{{{_key(f.credit)}}}" for f in _families(records)]:
        sentence += f" on the {listed(data)} data"
    if sources := [rf"\cite{{{_key(credit)}}}" for credit in _publications(records)]:
        sentence += f", against the values published in~{listed(sources)}"
    if release:
        name, key = escape(release.name), f"hubbench-{release.name}"
        sentence += rf", with its baseline release {name}~\cite{{{key}}}"
    return f"{sentence}; {listed(_protocol(records))}."


def _problems(records: Sequence[Record]) -> Iterator[str]:
    if not records or any(not (record.center or record.own_problem) for record in records):
        yield "classical hub location problems"
    if own := sorted({class_name(record.problem) for record in records} - {""}):
        yield f"our problem{'s' * (len(own) > 1)} {escape(listed(own))}"
    if _on_a_star(records):
        yield r"the hub covering problems of Sajjadi et al.~\cite{sajjadi2018}"


def _protocol(records: Sequence[Record]) -> Iterator[str]:
    """What is true of these records."""
    if records and all(record.suite for record in records):
        seconds = [record.time_limit for record in records]
        limit = f" with a time limit of {limits(seconds, 's')}" if all(seconds) else ""
        yield f"each run took place in a fresh process on one thread{limit}"
    yield "every design was verified by a checker that shares no code with the methods"


def _versions(records: Sequence[Record]) -> str:
    made_anew = (record for record in records if not record.carried_from)
    return escape(listed(versions_of(made_anew).get("hubbench", [__version__])))


def _families(records: Sequence[Record]) -> list[Family]:
    used = {family.name for record in records if (family := family_of(record.data))}
    return [family for name, family in FAMILIES.items() if name in used or not records]


def _on_a_star(records: Sequence[Record]) -> bool:
    """Whether the source paper's problems are among those to cite."""
    return not records or any(record.center is not None for record in records)


def _publications(records: Sequence[Record]) -> list[Credit]:
    """Those who published a value for one of the instances."""
    values = (literature().get(record.fingerprint) for record in records)
    used = {value.publication for value in values if value}
    return [credit for key, credit in publications().items() if key in used or not records]


def _software(records: Sequence[Record]) -> dict[str, str]:
    return {
        "author": _DEVELOPERS,
        "title": _TITLE,
        "year": _YEAR,
        "note": f"Version {_versions(records)}",
    }


def _release(release: Release) -> dict[str, str]:
    digest = r"\allowbreak{}".join(textwrap.wrap(release.sha256, 16))
    return {
        "author": _DEVELOPERS,
        "title": f"hubbench baseline release {escape(release.name)}",
        "year": release.manifest.date[:4],
        "note": ". ".join([*_contributions(release), f"SHA-256 {digest}"]),
        "sha256": release.sha256,
    }


def _contributions(release: Release) -> Iterator[str]:
    if earlier := sorted({run.carried_from for run in release.records if run.carried_from}):
        yield f"With runs of release {escape(listed(earlier))}"
    finders = {best.found_by for best in (release.frozen or {}).values()}
    if names := sorted(n.removeprefix(SUBMITTED) for n in finders if n.startswith(SUBMITTED)):
        yield f"With designs by {escape(listed(names))}"


def _work(credits: Sequence[Credit]) -> dict[str, str]:
    """One work, with a note of all that it is cited for."""
    credit = credits[0]
    return {
        "author": " and ".join(map(_author, credit.authors)),
        "title": escape(_title(credit)),
        "journal": escape(credit.journal or ""),
        "year": str(credit.year or ""),
        "volume": credit.volume or "",
        "pages": (credit.pages or "").replace("-", "--"),
        "note": escape(". ".join(each.description for each in credits if each.title)),
    }


def _author(name: str) -> str:
    """A name without initials is a group's or an account's, which BibTeX must not take apart."""
    return escape(name) if "." in name else f"{{{escape(name)}}}"


def _entry(key: str, fields: dict[str, str]) -> str:
    """Most styles put a title in lower case, unless it has braces of its own."""
    fields = fields | {"title": f"{{{fields['title']}}}"}
    lines = [f"  {name} = {{{text}}}," for name, text in fields.items() if text]
    return "\n".join([f"@{'article' if fields.get('journal') else 'misc'}{{{key},", *lines, "}"])
