"""Where compiled kernels are kept. A file in a folder's place is unwritable even for root."""

import errno
import os
import runpy
import time
from pathlib import Path

import numba
import numpy as np
import platformdirs
import pytest

from hubbench.methods.kernels import cache

KERNEL = """
from hubbench.methods.kernels.compiler import compiled

@compiled
def third(numbers):
    return numbers[2]
"""
DAY = 24 * 3600


@pytest.fixture
def users(tmp_path, monkeypatch):
    """The user's cache folder."""
    monkeypatch.setattr(platformdirs, "user_cache_dir", lambda name: str(tmp_path / "users"))
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return tmp_path / "users"


@pytest.fixture
def home(tmp_path, users):
    """A folder of kernels, at the end of a long path."""
    folder = tmp_path / ("deep" * 15) / "kernels"
    folder.mkdir(parents=True)
    (folder / "caller.py").write_text(KERNEL)
    (folder / "callee.py").write_text("ONE = 1")
    return folder


def imported(home):
    """The kernel, as a new process would find it."""
    for remembering in (cache._sources, cache._claimed, cache._warn):
        remembering.cache_clear()
    return runpy.run_path(str(home / "caller.py"), run_name=__name__)["third"]


def is_loaded(home, numbers=(5, 6, 7)):
    """Whether a new process takes the kernel from the disk. Either way it must work."""
    kernel = imported(home)
    assert kernel(np.array(numbers)) == numbers[2]
    return bool(kernel.stats.cache_hits)


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_code_is_kept_under_a_short_path_wherever_the_data_is(home, users, tmp_path, monkeypatch):
    assert not is_loaded(home)
    monkeypatch.setenv("HUBBENCH_CACHE", str(tmp_path / "data"))
    assert is_loaded(home)
    (file,) = files(users)
    assert len(str(file.relative_to(users))) < 50


def test_numbas_variable_chooses_the_place(home, users, tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "chosen"))
    assert [is_loaded(home), is_loaded(home)] == [False, True]
    assert files(tmp_path / "chosen")
    assert not users.exists()


def test_other_types_and_a_changed_callee_are_compiled_anew(home):
    assert not is_loaded(home)
    assert not is_loaded(home, (0.5, 1.5, 2.5))
    (home / "callee.py").write_text("ONE = 2")
    assert not is_loaded(home)


def test_a_changed_callee_of_another_search_is_compiled_anew(home, tmp_path, monkeypatch):
    callee = tmp_path / "methods/complete/other/kernels/callee.py"
    callee.parent.mkdir(parents=True)
    callee.write_text("ONE = 1")
    monkeypatch.setattr(cache, "_METHODS", tmp_path / "methods")
    assert [is_loaded(home), is_loaded(home)] == [False, True]
    callee.write_text("ONE = 2")
    assert not is_loaded(home)


def test_checked_code_is_kept_apart(home, monkeypatch):
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", None)
    assert not is_loaded(home)
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    with pytest.raises(IndexError):
        imported(home)(np.arange(9)[:2])
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", None)
    assert imported(home)(np.arange(9)[:2]) == 2


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda old: old[:-9], lambda old: old[:999] + bytes(99) + old[1098:]],
    ids=["empty", "cut short", "zeros"],
)
def test_a_damaged_file_is_replaced(home, users, damage):
    assert not is_loaded(home)
    (file,) = files(users)
    file.write_bytes(damage(file.read_bytes()))
    assert [is_loaded(home), is_loaded(home)] == [False, True]


def test_a_place_that_cannot_be_written_gives_a_warning(home, users):
    users.touch()
    with pytest.warns(UserWarning, match="set NUMBA_CACHE_DIR"):
        assert not is_loaded(home)


def test_a_full_disk_gives_a_warning_and_serves_what_it_has(home, users, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    assert not is_loaded(home)
    monkeypatch.setattr(cache, "write_atomically", full)
    monkeypatch.setattr(Path, "touch", full)
    assert is_loaded(home)
    with pytest.warns(UserWarning, match="No space left"):
        assert not is_loaded(home, (0.5, 1.5, 2.5))


def test_an_account_without_a_home_leaves_nothing_behind(home, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_cache_dir", lambda name: "~no such account/.cache")
    monkeypatch.chdir(home)
    with pytest.warns(UserWarning, match="home"):
        assert not is_loaded(home)
    assert not list(home.glob("~*"))


def test_only_our_folders_that_are_long_unused_are_deleted(home, users):
    is_loaded(home)
    ours = files(users)[0].parent
    ages = {ours.name: 90, "0123456789ab": 31, "ba9876543210": 29, "notes": 90}
    for name, days in ages.items():
        (ours.parent / name / "code").mkdir(parents=True)
        os.utime(ours.parent / name, (time.time() - days * DAY,) * 2)
    assert is_loaded(home)
    assert {path.name for path in ours.parent.iterdir()} == {ours.name, "ba9876543210", "notes"}
    assert ours.stat().st_mtime > time.time() - DAY
