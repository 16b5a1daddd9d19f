"""Writes text as a CSV field that readers and spreadsheets take for that text, not a formula."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator

# Whatever a reader that finds the separator by itself may take for one, and the line breaks.
_SEPARATORS = ',;|\t"\r\n'
# Without quotes, a line that starts so may be read as a comment, and outer blanks are trimmed.
_COMMENT_OR_BLANK = re.compile(r"[#%\s]|//|sep=", re.IGNORECASE)
# Some spreadsheets skip blanks before the sign, or take its full-width form. Apostrophes before
# it are included, so that escaping can be undone exactly.
_FORMULA_START = re.compile(r"'*(?:[\t\r\n]|\s*[-=+@＝＋－＠])")
_SIGNED_NUMBER = re.compile(r"[-+](?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)


def text_field(text: str) -> str:
    """A name as a field: it starts no formula, and is quoted if it must be."""
    return field(escape_formula(text))


def text_line(texts: Iterable[str]) -> str:
    return ",".join(map(text_field, texts)) + "\n"


def cell_lines(header: Iterable[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """A table of any values, line by line."""
    yield text_line(header)
    for row in rows:
        yield text_line(map(cell_text, row))


def cell_text(value: object) -> str:
    """None and NaN are empty, and a class or a function goes by its name."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return str(getattr(value, "__name__", value) if callable(value) else value)


def field(text: str) -> str:
    """The text as it is, in quotes if it must be."""
    fragile = has_separator(text) or _COMMENT_OR_BLANK.match(text) or text[-1:].isspace()
    return quoted(text) if fragile else text


def has_separator(text: str) -> bool:
    return any(character in text for character in _SEPARATORS)


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that would start a formula. A number is left as it is."""
    return "'" + text if _needs_escape(text) else text


def unescape_formula(text: str) -> str:
    """The text that `escape_formula` was given."""
    return text[1:] if text.startswith("'") and _needs_escape(text[1:]) else text


def _needs_escape(text: str) -> bool:
    return bool(_FORMULA_START.match(text)) and not _SIGNED_NUMBER.fullmatch(text)
