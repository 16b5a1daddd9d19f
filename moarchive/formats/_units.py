"""Units of measure in cells: their spellings, and which of them may share a column."""

from __future__ import annotations

import math
from decimal import Decimal

from moarchive.formats._text import quote

CLOCK = "h:mm or m:ss"
DATE = "dates"
ZONED_DATE = "dates with a time zone"

# Each unit has its size in the base unit, and then its spellings, the standard one first.
_DEFINITIONS = {
    "m": {
        "0.001": "mm",
        "0.01": "cm",
        "0.3048": "ft feet foot",
        "0.9144": "yd yard yards",
        "1": "m metre metres meter meters м",
        "1000": "km kms kilometre kilometres kilometer kilometers км",
        "1609.344": "mi mile miles",
    },
    "s": {
        "1e-9": "ns",
        "1e-6": "µs μs us",
        "0.001": "ms msec",
        "1": "s sec secs second seconds",
        "60": "min mins minute minutes",
        "3600": "h hr hrs hour hours",
        "86400": "d day days",
        "604800": "weeks week wk",
    },
    "kg": {"1e-6": "mg", "0.001": "g gram grams", "0.45359237": "lb lbs", "1": "kg kgs"},
}
_SPELLINGS = {
    spelling: spellings.split()[0]
    for units in _DEFINITIONS.values()
    for spellings in units.values()
    for spelling in spellings.split()
}
_SIZES = {
    base: {spellings.split()[0]: Decimal(size) for size, spellings in units.items()}
    for base, units in _DEFINITIONS.items()
}
SECONDS = _SIZES["s"]
SECONDS["m"] = SECONDS["min"]  # among durations, as in 45m beside 1h 5m
_UNCONVERTED = {"kb", "mb", "gb", "tb", "kib", "mib", "gib", "kw", "wh", "kwh", "mph", "hz", "ml"}


def standard_spelling(unit: str) -> str:
    """Such as km for Kilometres. The case of a short symbol matters: Mm is not mm, nor M m."""
    unit = unit.removesuffix(".")
    folded = unit.lower() if len(unit) > 2 or unit.lower() in ("km", "kg", "mi", "hr") else unit
    return _SPELLINGS.get(folded, unit)


def is_known(unit: str) -> bool:
    return unit in _SPELLINGS or unit.lower() in _UNCONVERTED


def comparable(amount: float, unit: str) -> float:
    """An amount on a scale that all units of its kind share, whichever of them come later.

    Durations are in minutes and lengths in metres, so that 5m is 5 as either.
    """
    if unit in SECONDS:
        return float(Decimal(repr(amount)) * SECONDS[unit] / 60)
    base = next(iter(_bases(unit)), None)
    return amount if base is None else convert(amount, unit, base)


def convert(amount: float, unit: str, base: str) -> float:
    """Convert in decimal arithmetic, so that 1.1 km is exactly 1100 m."""
    return float(Decimal(repr(amount)) * _SIZES[base][unit])


def in_unit(amount: float, unit: str, wanted: str) -> float | None:
    """An amount in another unit, or None if the two do not measure the same."""
    if unit == wanted:
        return amount
    shared = (_SIZES[base] for base in _bases(unit) if base in _bases(wanted))
    return next((float(Decimal(repr(amount)) * size[unit] / size[wanted]) for size in shared), None)


class ColumnUnit:
    """The unit of a column or a matrix: the one that its cells share, or their base unit.

    The unit of a plain number is "". Zero and infinity need none.
    """

    def __init__(self) -> None:
        self.name = ""
        self._first_cells: dict[str, tuple[int, str]] = {}  # of each unit, with their lines

    @property
    def is_mixed(self) -> bool:
        return len(self._first_cells) > 1

    @property
    def is_plain(self) -> bool:
        return "" in self._first_cells

    def note(self, amount: float, unit: str, line: int, cell: str) -> None:
        """Record a cell's unit, or raise an error to which the caller adds the line."""
        if unit in self._first_cells or not (unit or 0 < abs(amount) < math.inf):
            return
        bases = _bases(unit)
        for earlier, (earlier_line, earlier_cell) in self._first_cells.items():
            bases = [base for base in bases if base in _bases(earlier)]
            if not bases:
                other = f"{quote(earlier_cell)} on line {earlier_line}"
                raise ValueError(f"{quote(cell)} {_mismatch(unit, earlier, other)}")
        self._first_cells[unit] = (line, cell)
        self.name = bases[0] if self.is_mixed else unit

    def describe(self) -> str:
        """Words to follow "the values are", if they have a unit."""
        if self.name in (DATE, ZONED_DATE):
            return self.name
        if self.name == CLOCK:
            return "in minutes if they are h:mm, and in seconds if m:ss"
        name = "seconds" if self.name == "s" else self.name
        if not self.is_mixed:
            return f"in {name}"
        others = [unit for unit in self._first_cells if unit != self.name]
        return f"in {name}, converted from {', '.join(others)}"


def _bases(unit: str) -> list[str]:
    return [base for base, sizes in _SIZES.items() if unit in sizes]


def _mismatch(unit: str, earlier: str, other: str) -> str:
    if not earlier:
        return f"is not a number like {other}; give every cell a unit, or none"
    if not unit:
        return f"has no unit, unlike {other}; give every cell a unit, or none"
    if CLOCK in (unit, earlier):
        return f"cannot be compared with {other}, as one colon may mean {CLOCK}; write h:mm:ss"
    if {unit, earlier} == {DATE, ZONED_DATE}:
        return f"cannot be compared with {other}; give every date a time zone, or none"
    return f"cannot be converted to the unit of {other}; use one unit"
