"""The names that users give to the parts of a problem, and how many objectives it may have."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from moarchive._core.labels import Labels
from moarchive._core.objectives import Objectives
from moarchive._core.validation import Floats, Maximize

MAX_OBJECTIVES = 64


def as_names(values: Iterable[object], name: str, count: int | None = None, of: str = "") -> Labels:
    """Distinct, non-empty strings: with a `count`, one for each `of` something."""
    if isinstance(values, str | bytes | set | frozenset) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a sequence of names, not {type(values).__name__}")
    names = tuple(map(str, values))
    if count not in (None, len(names)):
        raise ValueError(f"{name} has {len(names)} names, but there are {count} {of or name}")
    for word, times in Counter(names).items():
        if not word.strip():
            raise ValueError(f"{name} has an empty name at position {names.index(word)}")
        if times > 1:
            raise ValueError(f"{name} has {word!r} more than once")
    return names


def as_objectives(objectives: Iterable[str] | None, n_obj: int) -> tuple[str, ...]:
    """The names given, or f1, f2 and so on."""
    if objectives is None:
        return tuple(f"f{k + 1}" for k in range(n_obj))
    return as_names(objectives, "objectives", n_obj)


def objectives_of_files(
    paths: Sequence[str], titles: Sequence[Sequence[str]], reserved: str
) -> Labels | None:
    """The files' names, or the titles within a file that has several, if that tells them apart."""
    stems = [Path(re.sub(r"(?i)\.(gz|xz|bz2)$", "", path)).stem.strip() for path in paths]
    for pattern in ("{title}", "{stem}_{title}"):
        names = tuple(
            pattern.format(stem=stem, title=title) if len(own) > 1 else stem
            for stem, own in zip(stems, titles, strict=True)
            for title in own
        )
        if len(set(names) - {"", reserved}) == len(names):
            return names
    return None


def objectives_of_problem(names: Labels) -> Objectives:
    """What puts labelled values in the order of a problem's objectives."""
    return Objectives(len(names), names, "the problem")


def problem_signs(maximize: Maximize, names: Labels) -> Floats:
    """A problem's `maximize`, which may name the objectives, as a sign for each."""
    if maximize is None:
        raise TypeError("maximize must be one bool, one per objective, or names, not None")
    return objectives_of_problem(names).direct(maximize)
