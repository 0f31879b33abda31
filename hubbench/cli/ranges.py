"""The values that a parameter's flag stands for. It may be repeated, and take a range."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, get_args

from hubbench.errors import InputError
from hubbench.problems.parameters import FIGURES, NODE_LISTS, TYPES

MOST_INSTANCES = 1000
_NUMBER = r"(\d{1,18}(?:\.\d{1,18})?)"
_RANGE = re.compile(rf"{_NUMBER}\.\.{_NUMBER}(?::{_NUMBER})?")


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def flag_values(flags: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Of each parameter whose flag is given."""
    return {
        name: [texts] if isinstance(texts, bool) else values_of(name, texts)
        for name, texts in flags.items()
        if texts not in (None, [])
    }


def values_of(name: str, texts: Sequence[str]) -> list[Any]:
    """Each value once, in the order given. Raises `InputError`."""
    if name not in NODE_LISTS:
        words = (word for text in texts for word in _spelled_out(name, text))
        return list(dict.fromkeys(_value(name, word) for word in words))
    if len(texts) > 1:
        raise InputError(f"give {flag_of(name)} once, with commas between the nodes")
    return list(texts)


def _spelled_out(name: str, text: str) -> list[str]:
    """`2..8` goes in steps of 1, and `0.2..1:0.2` in steps of 0.2."""
    if not (found := _RANGE.fullmatch(text)):
        return [text]
    start, end, step = (Decimal(number or 1) for number in found.groups())
    given = f"{flag_of(name)} {text}"
    if not found[3] and (start % 1 or end % 1):
        raise InputError(f"{given} needs a step, as in {text}:0.1")
    if not (step and start <= end):
        raise InputError(f"{given}: a range goes upwards, in steps above 0")
    if (end - start) / step >= MOST_INSTANCES:
        raise InputError(f"{given} has more than {MOST_INSTANCES} values")
    return [str(start + k * step) for k in range(int((end - start) // step) + 1)]


def _value(name: str, word: str) -> Any:
    is_whole = int in get_args(TYPES[name])
    with suppress(ValueError):
        return int(word) if is_whole else float(word)
    if name in (*FIGURES, "q"):  # a file, or a word such as `tree`
        return word
    raise InputError(
        f"{flag_of(name)} takes a {'whole ' * is_whole}number or a range such as 2..8, "
        f"not {word[:40]!r}"
    )
