import hashlib
import json
from pathlib import Path

import pytest
from made_runs import DEAR, MACHINE, run, run_folder

import hubbench
from hubbench.bench.analysis.evidence import stored_evidence
from hubbench.bench.baselines import best_known, releases
from hubbench.bench.running.freeze import faults_of, make_release

SHIPPED = {name: releases.resolve(name) for name in releases.shipped()}
PUBLISHED = {
    "2026.1": "cc7dba1e783ff9bbedc2d1f9db8b9d5c12205267bd461ad4c2d4b94f4661d2b9",
    "2026.2": "3a9a989a8dc09508ae9da53049248da546f41e1889612d9a5772e1039c5bda55",
    "2027.1": "e80870eb1942ef8955718323a1d5ca6760a5c59df01762902a84aa8f23c60267",
}
"""The hashes that papers cite. Add a line for a new release, and never change one."""


@pytest.fixture
def runs(tmp_path):
    records = [
        run("linear/highs", 2.5, solver_version="1.2", log="logs/a.log"),
        run("nonlinear/scip", 10.1, "no_solution"),
        run("liar", 0.1, "wrong", objective=1.0),
    ]
    return run_folder(tmp_path / "runs", records)


def test_a_release_keeps_all_runs_and_sha256sum_can_verify_it(cli, shelf, runs):
    ended = cli("release", "r1", runs)

    sums = (shelf / "r1/SHA256SUMS").read_bytes()
    assert (ended.code, ended.err) == (0, "")
    assert f"3 runs, SHA-256 {hashlib.sha256(sums).hexdigest()}" in ended.out
    files = ["release.json", "results.jsonl", "suites/small.toml"]
    digests = [hashlib.sha256((shelf / "r1" / name).read_bytes()).hexdigest() for name in files]
    assert sums.decode().splitlines() == [f"{d}  {n}" for d, n in zip(digests, files, strict=True)]
    manifest = json.loads((shelf / "r1/release.json").read_text())
    assert manifest["commits"] == ["c0ffee"]
    assert manifest["versions"] == {"highs": ["1.2"]}
    assert manifest["machines"][0]["cpu"] == "Abacus"
    frame = hubbench.baseline()
    assert sorted(frame.status) == ["no_solution", "optimal", "wrong"]
    assert frame.log.isna().all()


def test_the_hash_does_not_depend_on_the_order_of_the_runs(tmp_path):
    a, b = (run_folder(tmp_path / name, [run(name)]) for name in "ab")
    first = make_release("r", [a, b], tmp_path / "first")
    assert first.sha256 == make_release("r", [b, a], tmp_path / "second").sha256
    assert first.sha256 != make_release("r", [a], tmp_path / "third").sha256


def test_the_current_release_is_the_newest_whatever_its_name(shelf, tmp_path):
    for name, year in (("v9", 2026), ("v10", 2027)):
        folder = run_folder(tmp_path / "runs" / name, [run(name, started=f"{year}-01-01")])
        make_release(name, [folder], shelf)
    assert list(hubbench.baseline().method) == ["v10"]
    assert list(hubbench.baseline("v9").method) == ["v9"]
    assert list(hubbench.baseline(shelf / "v9").method) == ["v9"]
    with pytest.raises(hubbench.InputError, match="the releases are v9, v10"):
        hubbench.baseline("v11")


def test_a_releases_values_are_the_best_of_its_own_runs(cli, shelf, tmp_path):
    cheap, dear = run("a", status="feasible"), run("b", status="feasible", hub=DEAR, bound=1e9)
    liar = run("liar", status="wrong", objective=1.0)
    make_release("r1", [run_folder(tmp_path / "first", [dear, liar])], shelf)
    make_release("r2", [run_folder(tmp_path / "second", [cheap, dear])], shelf)

    (first,) = json.loads(cli("best", "--baseline", "r1", "--json").out)
    assert (first["objective"], first["hubs"]) == (dear.objective, [DEAR])
    (second,) = hubbench.best_known(baseline=shelf / "r2").itertuples()
    assert (second.objective, second.bound, second.found_by) == (cheap.objective, 1e9, "a")
    assert (second.proven, second.proven_by) == (False, [])


def test_a_release_can_freeze_the_best_known_values_with_their_finders(
    cli, shelf, runs, monkeypatch
):
    stored_evidence()  # which is kept, and must not see the stand-in
    monkeypatch.setattr(best_known, "PATH", shelf.parent / "best.jsonl")
    best_known.PATH.touch()
    solution = {"problem": "umaphmp", "data": "cab10", "alpha": 0.4, "p": 2, "hubs": [7, 8]}
    Path("a.json").write_text(json.dumps(solution))
    cli("submit", "a.json", "--by", "Ada & Co")
    assert cli("release", "r1", runs, "--with-best").code == 0
    best_known.PATH.write_text("")

    frame = hubbench.best_known(baseline="r1")
    assert sorted(frame.found_by) == ["linear/highs", "submitted by Ada & Co"]
    assert r"With designs by Ada \& Co. SHA-256" in cli("cite", "r1").out
    (shelf / "r1/best_known.jsonl").unlink()
    with pytest.raises(hubbench.InputError, match=r"has changed .*best_known"):
        releases.resolve("r1")


def test_runs_that_are_carried_over_keep_their_names_and_their_own_suite(cli, shelf, tmp_path):
    old = {"carried_from": "r0", "commit": "0ld", "source_version": "old"}
    old["machine"] = MACHINE.with_keys({"cpu": "Slide rule"})
    new = run_folder(tmp_path / "new", [run("linear/highs")])
    beside = run_folder(tmp_path / "beside", [run("linear/scip", **old)])
    assert "carried over beside others" in cli("release", "r1", new, beside).err

    apart = run_folder(tmp_path / "apart", [run("linear/highs", suite="small-r0", **old)])
    assert cli("release", "r1", new, apart).err == ""
    assert list(hubbench.baseline("r1").approach) == ["linear/highs"] * 2
    assert releases.current().manifest.commits == ("0ld", "c0ffee")
    assert "With runs of release r0" in cli("cite").out


def test_the_first_release_keeps_its_417_proven_values_under_todays_names(cli):
    frame = hubbench.best_known(baseline="2026.1")
    assert (len(frame), frame.proven.all()) == (417, True)
    assert set(frame.instance) < set(hubbench.best_known().instance)
    assert "2049.4" in cli("best", "center-cab25-a0.2-p2", "--baseline", "2026.1").out
    ended = cli("best", "usaphmp", "--baseline", "2026.1")
    assert (ended.code, "for usaphmp in the release 2026.1" in ended.err) == (2, True)


def test_what_is_no_release_is_named(runs):
    with pytest.raises(hubbench.InputError, match=r"r1 is neither .* the releases are 2026\.1"):
        hubbench.baseline("r1")
    with pytest.raises(hubbench.InputError, match="holds runs, not a release"):
        hubbench.baseline(runs)
    assert len(releases.resolve(runs)) == 3


@pytest.mark.parametrize(
    ("spoilt", "cause"),
    [
        (run("a", objective=1.0, bound=1.0), "the objective is given as 1"),
        (run("a", allocation=[5] * 6 + [4, None, 5, 5]), "which is not a hub"),
        (run("a", fingerprint="0" * 16), "have changed"),
        (run("a", bound=None), "no bound meets the objective"),
        (run("a", hub=DEAR), "claims the bound"),
        (run("a", status="infeasible"), "claims that there is no design"),
        (run("a", status="no_solution", on="cab25", beta=2049.49, bound=3e10), "but the baseline"),
    ],
)
def test_records_that_fail_a_check_are_refused(cli, shelf, tmp_path, spoilt, cause):
    ended = cli("release", "r1", run_folder(tmp_path / "runs", [run("b"), spoilt]))
    assert ended.code == 1
    assert "a on cover cab" in ended.err
    assert cause in ended.err
    assert not shelf.exists()


def test_bad_input_leaves_the_releases_as_they_are(cli, shelf, runs, tmp_path):
    made = make_release("r1", [runs], shelf)
    edited = run_folder(tmp_path / "edited", [run("a")])
    (edited / "suites/small.toml").write_text("format = 1\ntime_limit = 5\n")
    bare = run_folder(tmp_path / "bare", [run("a")])
    (bare / "suites/small.toml").unlink()
    for arguments, cause in [
        (("r1", runs), "a release never changes"),
        (("../r2", runs), "cannot name a release"),
        (("r2", runs, runs), "more than once"),
        (("r2", runs, edited), "differs from the suite small"),
        (("r2", bare), "small.toml is missing"),
        (("r2", run_folder(tmp_path / "empty", [])), "no finished runs"),
        (("r2", tmp_path / "nowhere"), "cannot read"),
        (("r2", runs, "--into", runs / "results.jsonl"), "cannot write"),
    ]:
        ended = cli("release", *arguments)
        assert (ended.code, cause in ended.err) == (2, True), ended.err
    assert [path.name for path in shelf.iterdir()] == ["r1"]
    assert releases.current() == made


def test_doubtful_timings_are_pointed_out(cli, shelf, tmp_path):
    records = [run("a", jobs=2), run("b", commit="c0ffee-dirty"), run("c", commit=None)]
    ended = cli("release", "r1", run_folder(tmp_path / "runs", records))
    assert ended.code == 0
    assert "1 of 3 runs ran side by side" in ended.err
    assert "2 of 3 runs come from no commit" in ended.err


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("results.jsonl", "2.5", "0.5"),
        ("release.json", "Abacus", "Slide rule"),
        ("suites/small.toml", "1", "2"),
    ],
)
def test_a_changed_release_is_refused(shelf, runs, name, old, new):
    make_release("r1", [runs], shelf)
    path = shelf / "r1" / name
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(hubbench.InputError, match=f"has changed since it was made \\({name}\\)"):
        releases.resolve("r1")


def test_windows_line_ends_keep_the_hash(shelf, runs):
    made = make_release("r1", [runs], shelf)
    for path in (shelf / "r1").rglob("*"):
        if path.is_file():
            path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert releases.current() == made


def test_a_newer_format_is_refused(shelf, runs):
    make_release("r1", [runs], shelf)
    path = shelf / "r1/release.json"
    path.write_text(path.read_text().replace('"format": 1', '"format": 2'))
    with pytest.raises(hubbench.InputError, match="upgrade hubbench"):
        hubbench.baseline("r1")


def test_the_published_releases_ship_unchanged():
    assert {name: releases.find_release(name).sha256 for name in SHIPPED} == PUBLISHED


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_release_has_its_hash_and_a_few_megabytes(name):
    release = releases.find_release(name)
    assert release.name == name
    assert sum(release.manifest.runs.values()) == len(release.records)
    most = 13e6 if release.frozen else 8e6  # with all best known values, or with its runs alone
    assert sum(path.stat().st_size for path in (releases.BASELINES / name).rglob("*")) < most


@pytest.mark.parametrize(
    ("name", "data"), sorted({(name, r.data) for name in SHIPPED for r in SHIPPED[name]})
)
def test_a_shipped_release_passes_the_checker(name, data, named):
    named(data)
    assert faults_of([record for record in SHIPPED[name] if record.data == data]) == []
