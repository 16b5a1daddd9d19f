"""Designs and earlier trials, from the tables in which users have them."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from moarchive._core.frames import Frame, is_frame
from moarchive._core.labels import listed
from moarchive._core.validation import Floats
from moarchive.formats._csv_fields import cell_text, unescape_formula
from moarchive.problems.function._outputs import Outputs
from moarchive.problems.function._record import Trial, trial_of
from moarchive.problems.function._space import DesignSpace
from moarchive.problems.function._trials import OWN_COLUMNS, STATUSES
from moarchive.problems.function._variables import Choice

Row = Mapping[str, Any]


def as_rows(table: Any, name: str) -> list[Row]:
    """The rows of a data frame, a structured array, a mapping of columns, or a list of mappings."""
    if is_frame(table):
        return list(Frame(table).records())
    if isinstance(table, np.ndarray) and table.dtype.names:
        return [dict(zip(table.dtype.names, row, strict=True)) for row in table.tolist()]
    if isinstance(table, Mapping):
        sizes = {len(each) if _is_column(each) else None for each in table.values()}
        if len(sizes) != 1 or None in sizes:
            raise ValueError(
                f"{name} must have columns of one length; put a single design in a list"
            )
        return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
    if isinstance(table, str | bytes | os.PathLike):
        raise TypeError(f"{name} must be a table, not a path: read it with pandas.read_csv or load")
    if not isinstance(table, Iterable):
        raise TypeError(f"{name} must be a table of designs, not {type(table).__name__}")
    rows = [dict(row.items()) if hasattr(type(row), "iloc") else row for row in table]
    for i, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise TypeError(f"row {i} of {name} must give its values by name, not as {row!r:.80}")
    return rows


def design_rows(space: DesignSpace, rows: list[Row], name: str) -> Floats:
    """The checked designs. A choice may be spelled as it comes back from a CSV file."""
    choices = {key: kind for key, kind in space.variables.items() if isinstance(kind, Choice)}
    respelled = (
        {**row, **{key: _chosen(kind, row[key]) for key, kind in choices.items() if key in row}}
        for row in rows
    )
    return space.rows(respelled, name)


def read_trials(
    space: DesignSpace, outputs: Outputs, table: Any, name: str
) -> tuple[list[Trial], Floats]:
    """The rows that have outputs, as trials, and those that have none, as designs to evaluate."""
    rows = as_rows(table, name)
    designs = design_rows(space, rows, name)
    own = _own_columns(rows, (*space.names, *outputs.required))
    trials, untried = [], []
    for i, (row, design) in enumerate(zip(rows, designs, strict=True)):
        status, error, seconds = (_or_none(row.get(key)) for key in own)
        answer = {k: value for k, value in row.items() if k not in space.names and k not in own}
        seconds = float(seconds) if isinstance(seconds, numbers.Real) else math.nan
        lacking = [key for key in outputs.required if key not in row]
        if status in STATUSES[1:]:
            reason = "it is marked as failed" if error is None else str(error)
            trials.append(Trial(design, answer, status, reason, seconds))
        elif len(lacking) < len(outputs.required):
            answer |= {key: _or_none(answer[key]) for key in outputs.required if key in answer}
            answer = outputs.read(answer, f"row {i} of {name} has")
            trials.append(trial_of(design, answer, outputs, seconds))
        elif answer:
            raise ValueError(
                f"row {i} of {name} has {listed(list(map(str, answer)))}, but not "
                f"{listed(lacking)}: give the outputs under these names, or the variables alone"
            )
        else:
            untried.append(i)
    return trials, designs[untried]


def _own_columns(rows: list[Row], taken: tuple[str, ...]) -> list[Any]:
    """The columns of status, error and seconds, if the table has them as `Trials` does, or None."""
    keys = dict.fromkeys(key for row in rows for key in row)
    found: list[str | None] = []
    for name in OWN_COLUMNS:
        while f"trial_{name}" in keys:
            name = f"trial_{name}"
        found.append(None if name in taken else name)
    has_statuses = all(row.get(found[0] or "", "ok") in STATUSES for row in rows)
    return found if found[0] in keys and has_statuses else [None] * len(found)


def _chosen(choice: Choice, cell: Any) -> Any:
    if choice._number(cell) is not None:
        return cell
    texts = ["", "None"] if _or_none(cell) is None else [unescape_formula(cell_text(cell))]
    matches = [value for value in choice.values if cell_text(value) in texts]
    return matches[0] if len(matches) == 1 else cell


def _or_none(cell: Any) -> Any:
    """None for each of the ways in which a table says that a value is missing."""
    is_nan = isinstance(cell, float) and math.isnan(cell)
    return None if is_nan or type(cell).__name__ == "NAType" else cell


def _is_column(values: object) -> bool:
    return hasattr(values, "__len__") and not isinstance(values, str | bytes | Mapping)
