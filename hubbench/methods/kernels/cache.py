"""Machine code, kept between runs.

Numba's own cache misses a change to a callee in another file, mixes bounds-checked code with
ordinary code, and fails on a damaged file or a full disk. This one takes its place.
"""

import contextlib
import functools
import hashlib
import pickle
import shutil
import sys
import time
import warnings
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching, compiler, serialize
from numba.core.runtime import nrt

from hubbench.atomic import write_atomically
from hubbench.methods import compiling

_METHODS = Path(__file__).parents[1]
_DIGITS = 12  # of a digest
_KEPT_SECONDS = 30 * 24 * 3600  # after its last use, since other installations share the place
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")
"""Those of Numba's settings that change the machine code."""
_NO_PLACE = OSError, RuntimeError  # the second where an account has no home folder

_config: Any = numba.config
_result: Any = compiler.CompileResult
_dumps: Any = serialize.dumps
_runtime: Any = nrt.rtsys


class KernelCache(caching.NullCache):
    """A file for each kernel and signature. One that cannot be read is compiled again."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._sources = _sources(Path(function.__code__.co_filename).parent)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:  # zlib's checksum notices damage, which in machine code could do anything
            stored = zlib.decompress(self._file(sig, target_context).read_bytes())
        except (*_NO_PLACE, zlib.error):
            compiling.announce()
            return None
        _runtime.initialize(target_context)  # the rest of the compiler takes far longer to load
        return _result._rebuild(target_context, *pickle.loads(stored))

    def save_overload(self, sig: Any, cres: Any) -> None:
        try:
            content = zlib.compress(_dumps(cres._reduce()))
            write_atomically(self._file(sig, cres.target_context), content)
        except _NO_PLACE as error:
            _warn(getattr(error, "strerror", None) or str(error))

    def _file(self, sig: Any, context: Any) -> Path:
        function = self._function
        key = function.__module__, [str(kind) for kind in sig], context.codegen().magic_tuple()
        settings = [getattr(_config, name) for name in _SETTINGS]
        build = self._sources, settings, sys.implementation.cache_tag, numba.__version__
        return _claimed(_root() / _digest(build)) / f"{function.__name__}-{_digest(key)}"


@functools.cache
def _sources(home: Path) -> str:
    """A digest of all that the kernels in `home` may call: each other, and any search's."""
    files = [*sorted(home.glob("*.py")), *sorted(_METHODS.glob("**/kernels/*.py"))]
    return _digest([path.read_bytes() for path in files])


def _root() -> Path:
    if _config.CACHE_DIR:
        return Path(_config.CACHE_DIR, "hubbench")
    return Path(platformdirs.user_cache_dir("hubbench"), "kernels").expanduser()


@functools.cache
def _claimed(folder: Path) -> Path:
    """Mark a folder as in use, and delete those beside it that are long out of use."""
    with contextlib.suppress(OSError):  # it may be read-only, or another process may be at work
        folder.mkdir(parents=True, exist_ok=True)
        folder.touch()
        for other in folder.parent.glob("[0-9a-f]" * _DIGITS):
            if other.stat().st_mtime < time.time() - _KEPT_SECONDS:
                shutil.rmtree(other)
    return folder


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:_DIGITS]


@functools.cache  # once is enough
def _warn(reason: str) -> None:
    warnings.warn(
        f"compiled code cannot be kept ({reason}), so each run compiles it again; "
        "set NUMBA_CACHE_DIR to a folder that can be written",
        stacklevel=1,
    )
