"""The table of a run's trials."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TextIO, overload

import numpy as np
from numpy.typing import NDArray

from moarchive._core.labels import Labels, listed
from moarchive._core.search.object_front import as_objects
from moarchive._extras import require
from moarchive._pickling import Stored, check_version
from moarchive._words import counted
from moarchive.formats._csv_fields import cell_lines
from moarchive.formats._output import write_text
from moarchive.formats._text import FilePath

if TYPE_CHECKING:
    import pandas as pd

STATUSES = ("ok", "failed", "timeout")
OWN_COLUMNS = ("status", "error", "seconds")

_PICKLE_VERSION = 1


class Trials(Stored, Sequence[dict[str, Any]]):
    """`result.trials`: a row for each call of a `Function`, in the order in which they finished.

    A row is a dict of the variables, the outputs, and then "status" ("ok", "failed" or "timeout"),
    "error" (the reason, or None) and "seconds". Where the function has its own use for one of these
    three names, "trial_" goes before it, and "output_" goes before an output that has a variable's
    name. An output that a call did not give is NaN among floats, and otherwise None.
    `trials["mass"]` is a column, as an array.
    """

    def __init__(self, columns: Mapping[str, list[Any]], n_variables: int) -> None:
        self._columns, self._n_variables = dict(columns), n_variables
        if len(set(map(len, columns.values()))) != 1 or len(columns) < n_variables + 3:
            raise ValueError("the columns of trials must be complete and equally long")

    @property
    def names(self) -> Labels:
        """The names of the columns."""
        return tuple(self._columns)

    @property
    def variables(self) -> Labels:
        """The names of the columns that are variables."""
        return self.names[: self._n_variables]

    def __len__(self) -> int:
        return len(next(iter(self._columns.values())))

    @overload
    def __getitem__(self, key: int) -> dict[str, Any]: ...
    @overload
    def __getitem__(self, key: slice) -> Trials: ...
    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    def __getitem__(self, key: int | slice | str) -> Any:
        if not isinstance(key, str):
            taken: Any = {name: values[key] for name, values in self._columns.items()}
            return Trials(taken, self._n_variables) if isinstance(key, slice) else taken
        if key not in self._columns:
            raise KeyError(f"the trials have no column {key!r}, but {listed(self.names)}")
        return as_column(self._columns[key])

    def __iter__(self) -> Iterator[dict[str, Any]]:
        rows = zip(*self._columns.values(), strict=True)
        return (dict(zip(self._columns, row, strict=True)) for row in rows)

    def __repr__(self) -> str:
        return f"<Trials: {self._tally()}>"

    def to_pandas(self) -> pd.DataFrame:
        """The table as a data frame."""
        require("pandas", extra="study")
        import pandas as pd

        return pd.DataFrame({name: self[name] for name in self._columns})

    def to_csv(self, file: FilePath | TextIO) -> None:
        """Write the table to a text stream or a path, as `Result.to_csv` does."""
        write_text(file, cell_lines(self.names, zip(*self._columns.values(), strict=True)))

    def _tally(self) -> str:
        statuses = self._columns[self.names[-3]]
        counts = [f"{statuses.count(each):,} {each}" for each in STATUSES if each in statuses]
        return ", ".join([counted(len(self), "trial"), *counts])

    def __getstate__(self) -> dict[str, Any]:
        columns = {
            "attributes": self._columns
        }  # the key under which a user's values are kept whole
        return {"version": _PICKLE_VERSION, "n_variables": self._n_variables} | columns

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version(state.get("version"), _PICKLE_VERSION, "these pickled trials")
        Trials.__init__(self, state["attributes"], state["n_variables"])


def own_column_names(taken: Sequence[str]) -> list[str]:
    """What status, error and seconds are called beside the user's columns."""
    names = []
    for name in OWN_COLUMNS:
        while name in taken:
            name = f"trial_{name}"
        names.append(name)
    return names


def filled(values: list[Any]) -> list[Any]:
    """A column of outputs, with NaN for None if all the others are floats."""
    are_floats = all(value is None or isinstance(value, float) for value in values)
    return [math.nan if value is None else value for value in values] if are_floats else values


def as_column(values: list[Any]) -> NDArray[Any]:
    """An array of numbers if that changes no value's type, and otherwise one of objects."""
    kinds = set(map(type, values))
    is_numeric = len(kinds) == 1 and isinstance(values[0], int | float | np.number | np.bool_)
    return np.array(values) if is_numeric else as_objects(values)
