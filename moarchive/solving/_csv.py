"""A front and its solutions as CSV text, a block of rows at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import LARGEST_EXACT_INTEGER, Floats
from moarchive.formats import _plain_data
from moarchive.formats._csv_fields import (
    escape_formula,
    field,
    has_separator,
    quoted,
    text_field,
    text_line,
)
from moarchive.formats._kernels import LabelWriter

_VALUES_PER_BLOCK = 2**16


def csv_blocks(
    header: Sequence[str], points: Floats, solutions: NDArray[Any], labels: Sequence[str] | None
) -> Iterator[str]:
    """The header line, then the rows in blocks of whole lines."""
    spell = _spell_numbers if labels is None else _label_speller(labels)
    if solutions.dtype == np.bool_ and labels is not None:
        spell = partial(_spell_chosen, spell)
    elif solutions.dtype.hasobject:  # all at once, so that a refusal comes before any output
        solutions, spell = np.array(_spell_objects(solutions), object), list
    yield text_line(header)
    step = max(1, _VALUES_PER_BLOCK // (points.shape[1] + solutions[:1].size))
    for start in range(0, len(points), step):
        rows = slice(start, start + step)
        columns = [*map(_numbers, points[rows].T), spell(solutions[rows])]
        yield "\n".join(map(",".join, zip(*columns, strict=True))) + "\n"


def _numbers(values: NDArray[Any]) -> list[str]:
    """Whole numbers without a decimal point, others with the digits that give them back."""
    if values.dtype.kind in "iu":
        return list(map(str, values.tolist()))
    values = values.astype(np.float64)
    if not (np.abs(values) <= LARGEST_EXACT_INTEGER).all():
        return list(map(_any_number, values.tolist()))
    if (values == np.rint(values)).all():
        return _numbers(values.astype(np.int64))
    return [repr(value).removesuffix(".0") for value in (values + 0.0).tolist()]  # no "-0"


def _any_number(value: float) -> str:
    """Readers refuse an integer beyond 2**53, and repr only turns to an exponent at 10**16."""
    if abs(value) > LARGEST_EXACT_INTEGER:
        return np.format_float_scientific(value, trim="-")
    return repr(value + 0.0).removesuffix(".0")


def _spell_numbers(solutions: NDArray[Any]) -> list[str]:
    return [" ".join(_numbers(solution)) for solution in solutions]


def _spell_chosen(spell: Callable[[NDArray[Any]], list[str]], rows: NDArray[Any]) -> list[str]:
    """Rows of booleans as the labels of their true entries."""
    return [spell(np.flatnonzero(row)[None])[0] if row.any() else "" for row in rows]


def _spell_objects(solutions: NDArray[Any]) -> list[str]:
    """Strings as they are, flat collections with spaces between entries, and all else as JSON."""
    import json  # too slow to load with the package

    forms = _plain_data.each(_plain_data.untagged, solutions)
    if all(isinstance(form, str) for form in forms):
        return list(map(text_field, forms))
    if all(map(_is_flat, forms)):
        return list(map(_spell_flat, forms))
    return [text_field(json.dumps(form, ensure_ascii=False)) for form in forms]


def _spell_flat(entries: list[int | float | str]) -> str:
    line = " ".join(_word(str(entry)) for entry in entries)
    return text_field(line) if any(isinstance(entry, str) for entry in entries) else field(line)


def _is_flat(form: object) -> bool:
    return isinstance(form, list) and all(isinstance(entry, int | float | str) for entry in form)


def _label_speller(labels: Sequence[str]) -> Callable[[NDArray[Any]], list[str]]:
    """A solution's field is itself a line of CSV, whose delimiter is the space."""
    words = list(map(_word, labels))
    quote = '"' if any(map(has_separator, words)) else ""
    may_start_formula = any(escape_formula(f"{word} ") != f"{word} " for word in words)
    writer = LabelWriter([word.replace('"', '""') for word in words])

    def spell(solutions: NDArray[Any]) -> list[str]:
        lines = writer.write(solutions.astype(np.int64, order="C", casting="same_kind"))
        lines = list(map(escape_formula, lines)) if may_start_formula else lines
        return [f"{quote}{line}{quote}" for line in lines] if quote else lines

    return spell


def _word(text: str) -> str:
    return quoted(text) if text.split() != [text] or '"' in text else text
