"""Finding the columns that a user asks for, by name or by a number counted from 1."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from moarchive.formats._csv_fields import unescape_formula
from moarchive.formats._dialect import without_mark
from moarchive.formats._text import Source, quote, tidy

_NAMES_SHOWN = 20
_DECORATION = re.compile(r"[(\[（［【].*|coord(inate)?s?|[\s_.?*-]")  # as in "X coord (km)"
_SYNONYMS = {"iscapital": "capital", "pop": "population", "lat": "latitude"}
_SYNONYMS |= dict.fromkeys(["lon", "lng", "long"], "longitude")


def heading_key(heading: str) -> str:
    """The standard word for a heading, without its letter case, spacing or unit in brackets."""
    word = _DECORATION.sub("", without_mark(heading).casefold())
    return _SYNONYMS.get(word, word)


def plain_name(name: str) -> str:
    return unescape_formula(" ".join(tidy(name).split()))


def as_columns(columns: object, name: str, *, several: bool = True) -> tuple[str, ...]:
    """An argument that is None or a heading or, if there may be `several`, a list of them."""
    if several and isinstance(columns, Iterable) and not isinstance(columns, str | bytes):
        given = tuple(columns)
    else:
        given = () if columns is None else (columns,)
    for column in given:
        if not isinstance(column, str):
            raise TypeError(f"{name} takes the heading of a column, not {column!r:.60}")
    return given


def is_position(name: str) -> bool:
    return re.fullmatch(r"\s*[0-9]{1,9}\s*", name) is not None


def matching_columns(names: Sequence[str], name: str) -> list[int]:
    """The columns of exactly this name or, with none, of this name in another letter case."""
    name, names = plain_name(name), list(map(plain_name, names))
    exact = [k for k, each in enumerate(names) if each == name]
    return exact or [k for k, each in enumerate(names) if each.casefold() == name.casefold()]


def find_columns(
    source: Source, line: int | None, names: Sequence[str], wanted: Sequence[str]
) -> list[int]:
    """One column for each that is wanted. `names` are those on `line`, and empty for no header."""
    columns: list[int] = []
    for name in wanted:
        found = matching_columns(names, name)
        if len(found) > 1:
            cause = f"columns {found[0] + 1} and {found[1] + 1} are both named {quote(name)}"
            raise source.error(line, cause)
        if not found and not (is_position(name) and 1 <= int(name) <= len(names)):
            raise source.error(line, _unknown(names, name))
        column = found[0] if found else int(name) - 1
        if column in columns:
            raise source.error(line, f"{quote(name)} is asked for twice")
        columns.append(column)
    return columns


def _unknown(names: Sequence[str], name: str) -> str:
    if is_position(name):
        return f"there is no column {name}: they are 1 to {len(names)}"
    shown = [*map(quote, names[:_NAMES_SHOWN]), "..."][: len(names)]
    if not any(names):
        return f"no column is named {quote(name)}; without a header, they are 1 to {len(names)}"
    return f"no column is named {quote(name)}; the header has {', '.join(shown)}"
