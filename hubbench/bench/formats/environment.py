"""The machine and the software on which a run takes place."""

import functools
import platform
import subprocess
from importlib import metadata
from pathlib import Path

import psutil

from hubbench.bench.formats.stored import Stored
from hubbench.version import __version__

_LIBRARIES = ("highspy", "numba", "numpy", "pyomo", "scipy")


class Machine(Stored):
    cpu: str
    cores: int
    """Logical cores."""
    memory_gb: int
    system: str

    def __str__(self) -> str:
        return f"{self.cpu}, {self.cores} cores, {self.memory_gb} GB, {self.system}"


@functools.cache
def machine() -> Machine:
    return Machine(
        cpu=_cpu(),
        cores=psutil.cpu_count() or 1,
        memory_gb=round(psutil.virtual_memory().total / 2**30),
        system=f"{platform.system()} {platform.machine()}",
    )


@functools.cache
def versions() -> dict[str, str]:
    """The versions of hubbench, Python and the libraries that the methods compute with."""
    libraries = {name: metadata.version(name) for name in _LIBRARIES}
    return {"hubbench": __version__, "python": platform.python_version(), **libraries}


def commit() -> str | None:
    """The commit of a checkout, with `-dirty` after changes to the package; None elsewhere."""
    package = Path(__file__).resolve().parents[2]
    if not (package.parent / ".git").exists():
        return None
    head = _output("git", "-C", str(package), "rev-parse", "HEAD")
    changes = _output("git", "-C", str(package), "--no-optional-locks", "status", "-s", ".")
    return f"{head}-dirty" if head and changes else head or None


def _cpu() -> str:
    if platform.system() == "Darwin":
        return _output("sysctl", "-n", "machdep.cpu.brand_string") or platform.machine()
    info = Path("/proc/cpuinfo")
    named = cpu_name(info.read_text()) if info.exists() else ""
    return named or platform.processor() or platform.machine()


def cpu_name(cpuinfo: str) -> str:
    """The processor in Linux's `/proc/cpuinfo`, or "" where it has no name.

    A virtual machine may give only the brand, such as "AMD EPYC", for processors that differ
    twofold in speed. The family and the model tell those apart.
    """
    pairs = (line.partition(":") for line in cpuinfo.splitlines())
    fields = {key.strip(): " ".join(value.split()) for key, _, value in pairs}
    name, family, model = (fields.get(key, "") for key in ("model name", "cpu family", "model"))
    is_vague = name and not any(letter.isdigit() for letter in name)
    return f"{name} (family {family}, model {model})" if is_vague and family and model else name


def _output(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""
