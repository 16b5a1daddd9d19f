"""The cells of a matrix of costs that say that there is no road, which forbids that edge."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import TypeAlias

from moarchive.formats._cells import DASHES, MISSING, amount_of, is_gap, is_number

Missing: TypeAlias = float | str | Iterable[float | str] | None

_INFINITIES = frozenset(sign + word for sign in ("", "+") for word in ("inf", "infinity", "∞"))


@dataclass(frozen=True)
class NoRoads:
    """What stands for no road: infinity, a gap, and the user's `words` (in lower case) and `codes`.

    If the user has named the empty cell, then a gap never stands for the value the other way.
    """

    words: frozenset[str] = frozenset()
    codes: tuple[float, ...] = ()

    @classmethod
    def of(cls, missing: Missing) -> NoRoads:
        """From the argument `missing`: a number, a word, or several."""
        if missing is None:
            return cls()
        several = isinstance(missing, Iterable) and not isinstance(missing, str | bytes)
        words, codes = set(), []
        for value in missing if several else [missing]:  # type: ignore[union-attr]
            if isinstance(value, bool) or not isinstance(value, str | Real):
                raise TypeError(f"missing must be a number, a word or several, not {value!r:.60}")
            words.add(word := str(value).strip().casefold())
            code = amount_of(word) if isinstance(value, str) else float(value)
            if is_number(word) and not math.isnan(code):
                codes.append(code)
                words |= {f"{code:.0f}", f"{code:.1f}"} if code.is_integer() else set()
        return cls(frozenset(words), tuple(codes))

    @property
    def names_gaps(self) -> bool:
        return any(map(is_gap, self.words))

    def says_so(self, cell: str) -> bool:
        """Whether a cell is a gap, an infinity or one of the user's words."""
        return cell.casefold() in self._spellings

    def find(self, cells: Sequence[str]) -> list[int]:
        """The places of the cells of which `says_so` holds."""
        if self._spellings.isdisjoint(map(str.casefold, cells)):
            return []
        return [k for k, cell in enumerate(cells) if self.says_so(cell)]

    @cached_property
    def _spellings(self) -> frozenset[str]:
        return self.words | _INFINITIES | MISSING | DASHES
