"""A program in any language as a method: `exec:./solver {text} {time_limit} {seed}`."""

import contextlib
import functools
import itertools
import json
import math
import os
import re
import secrets
import shlex
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from hubbench.errors import InputError, UnavailableError, unknown
from hubbench.methods.external.footprint import Footprint, seen
from hubbench.methods.external.instance_files import as_json, as_text
from hubbench.methods.external.options import COMMAND
from hubbench.methods.external.sources import SCRIPTS, Sources, is_code, is_python, is_readable
from hubbench.methods.external.transcript import Transcript
from hubbench.methods.method import Method, Settings
from hubbench.methods.result import Claim
from hubbench.problems.design import Design
from hubbench.problems.problem import Instance

_FILES: dict[str, tuple[str, Callable[[Instance, Design | None], str]]] = {
    "text": ("instance.txt", lambda instance, _: as_text(instance)),
    "json": ("instance.json", lambda instance, _: as_json(instance)),
    "start": ("start.json", lambda _, start: json.dumps(start and start.to_json())),
}
_PLACEHOLDERS = (*_FILES, "problem", "time_limit", "seed")
_PLACEHOLDER = re.compile(r"\{([A-Za-z][\w-]*)\}")
_ENDLESS = 1e9
"""The seconds that stand for no limit: a number that every language reads, even as an integer."""


class CommandError(RuntimeError):
    """A program could not start, or ended in failure."""


@dataclass(frozen=True)
class Command:
    name: str
    words: tuple[str, ...]
    folder: Path
    """Where the program starts."""

    @classmethod
    def parse(cls, name: str, folder: Path = Path()) -> "Command":
        """Split `exec:...` at spaces outside quotes. Raises `InputError` unless it can run."""
        lexer = shlex.shlex(name.removeprefix(COMMAND), posix=True)
        lexer.whitespace_split, lexer.commenters = True, ""
        lexer.escape = "" if os.sep == "\\" else lexer.escape
        try:
            words = tuple(lexer)
        except ValueError as reason:
            raise InputError(f"cannot read the command {name!r}: {str(reason).lower()}") from None
        if not words:
            raise InputError(f"name a program after {COMMAND}, as in '{COMMAND}./solver {{text}}'")
        command = cls(name, words, folder.absolute())
        for placeholder in command.placeholders:
            if placeholder not in _PLACEHOLDERS:
                raise unknown("placeholder", placeholder, _PLACEHOLDERS)
        if not command.program:
            raise InputError(command.why_missing)
        return command

    @property
    def placeholders(self) -> list[str]:
        return [name for word in self.words[1:] for name in _PLACEHOLDER.findall(word)]

    @property
    def program(self) -> str | None:
        """The executable: a bare name is looked for on the PATH."""
        first = self.words[0]
        is_bare = Path(first).name == first
        return shutil.which(first if is_bare else self.folder / Path(first).expanduser())

    @property
    def why_missing(self) -> str:
        first = self.words[0]
        if not (self.folder / first).is_file():
            return f"there is no program {first}"
        if Path(first).name == first:
            return f"there is no program {first} on the PATH; write ./{first} for the file"
        return f"{first} is not executable; make it so, or put its interpreter before it"

    def footprint(self) -> Footprint:
        """Of the program, of each file that the command names, and of the code behind them."""
        words = [_PLACEHOLDER.sub("{}", word) for word in self.words[1:]]
        parts = (part for word in words for part in (word, *re.split(f"[={os.pathsep}]", word)))
        paths = {part: self.folder / part for part in parts if part and "{}" not in part}
        sources = Sources(self.folder, *filter(os.path.isdir, paths.values()))
        if is_readable(program := Path(self.program or "")):
            if Path(self.words[0]).name != self.words[0] or is_python(program):
                sources.add_file(program)
            sources.files.add(program)  # what a tool on the PATH starts in turn is not the user's
        for path in filter(is_code, paths.values()):
            sources.add_file(path.resolve())
        sources.add_mentions(" ".join(words), self.folder, SCRIPTS)
        for flag, module in itertools.pairwise(words):
            if flag == "-m":
                sources.add_module(module, self.folder)
        named = {part: seen(path) for part, path in paths.items() if not is_code(path)}
        return Footprint(fixed=tuple(map(seen, sources.files)), named=named)

    def method(self) -> Method:
        """The method for one run."""
        launch = _Launch(self)
        return Method(
            run=launch.run,
            warm_up=launch.write_files,
            needs_solver=False,
            takes_start="start" in self.placeholders,
        )


class _Launch:
    def __init__(self, command: Command) -> None:
        self.command = command
        self.paths: dict[str, str] = {}

    def write_files(self, instance: Instance, settings: Settings) -> None:
        if not (self.command.program and self.command.folder.is_dir()):
            raise UnavailableError(f"{self.command.why_missing} on this machine")
        # Beside the log, the files are cleared away even if this process is killed.
        self.files = tempfile.TemporaryDirectory(dir=settings.log and settings.log.parent)
        for placeholder in _FILES.keys() & self.command.placeholders:
            name, written = _FILES[placeholder]
            path = Path(self.files.name, name).absolute()
            path.write_text(written(instance, settings.start), encoding="ascii")
            self.paths[placeholder] = str(path)

    def run(self, instance: Instance, settings: Settings) -> Claim:
        limit = _ENDLESS if math.isinf(settings.time_limit) else settings.time_limit
        values = self.paths | {
            "problem": instance.problem,
            "time_limit": f"{limit:.15g}",
            "seed": str(settings.seed),
        }
        filled = functools.partial(_PLACEHOLDER.sub, lambda match: values[match[1]])
        transcript = Transcript(instance, settings)
        with self.files:
            status = self._listen([*map(filled, self.command.words[1:])], transcript)
        if status:
            how = f"died of signal {-status}" if status < 0 else f"ended with exit status {status}"
            raise CommandError(f"{self.command.words[0]} {how}")
        return Claim(bound=transcript.bound, message=transcript.message)

    def _listen(self, arguments: list[str], transcript: Transcript) -> int:
        """Run the program to its end, even if something that it started keeps its output open."""
        source, sink = os.pipe()
        end = secrets.token_hex().encode()
        with os.fdopen(source, "rb", 0) as output, os.fdopen(sink, "wb", 0) as mouth:
            try:
                process = subprocess.Popen(
                    [self.command.program or "", *arguments],
                    cwd=self.command.folder,
                    stdin=subprocess.DEVNULL,
                    stdout=mouth,
                )
            except OSError as error:
                raise CommandError(f"cannot start {self.command.words[0]}: {error}") from None

            def mark_the_end() -> None:
                process.wait()
                with contextlib.suppress(OSError, ValueError):  # nobody listens any more
                    mouth.write(b"\n%s\n" % end)

            threading.Thread(target=mark_the_end, daemon=True).start()
            try:
                transcript.read(output, end)
            finally:
                process.kill()
        return process.wait()
