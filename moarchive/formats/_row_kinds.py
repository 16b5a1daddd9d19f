"""What the rows of a file stand for, such as cities: their limits, and the words of messages."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from moarchive.formats._no_roads import NoRoads
from moarchive.formats._text import Text, quote


@dataclass(frozen=True, kw_only=True)
class RowKind:
    """`one` and `many` are the singular and the plural. `least` and `most` bound their number."""

    one: str
    many: str
    least: int
    most: int
    headings: tuple[str, ...]  # of a column of names, in order of preference
    reads_diagonal: bool = True  # if not, even the numbers on the diagonal are ignored
    is_sparse: bool = False  # a table of pairs may leave out those whose value is zero
    no_roads: NoRoads | None = None  # what forbids an edge; with None, every pair needs a value
    if_not_square: str = "nor a list of pairs"  # how the message on what is no matrix ends
    if_unclear: str = "values; label both sides, with 'name' in the corner"  # and on a first row

    @property
    def an(self) -> str:
        """Such as "a city" or "an item"."""
        return f"{'an' if self.one[0] in 'aeio' else 'a'} {self.one}"  # "unit" takes "a"

    def counted(self, count: int, *, named: bool = True) -> str:
        """Such as "5 cities" or "5 cities without names"."""
        noun = self.one if count == 1 else self.many
        return f"{count:,} {noun}{'' if named else ' without names'}"

    def is_no_road(self, cell: str) -> bool:
        """Whether a cell of a matrix forbids its edge."""
        return self.no_roads is not None and self.no_roads.says_so(cell)

    def check_count(self, count: int, place: str) -> None:
        """Refuse a size beyond the limits, before any memory is taken for it."""
        if not self.least <= count <= self.most:
            limits = f"from {self.least} to {self.most:,}"
            raise ValueError(f"{place}: the number of {self.many} must be {limits}, not {count:,}")

    def distinct_names(self, text: Text, names: Iterable[tuple[int, str]]) -> tuple[str, ...]:
        """The names out of (line, name) pairs, provided that none is empty or repeated."""
        lines: dict[str, int] = {}
        for line, name in names:
            if not name:
                raise text.error(line, f"{self.an} has no name")
            text.check_spelling(line, name)
            if name in lines:
                raise text.error(line, f"{self.one} {quote(name)} is already on line {lines[name]}")
            lines[name] = line
        return tuple(lines)


CITIES = RowKind(
    one="city",
    many="cities",
    least=2,
    most=20_000,  # a tour is an array of int16
    headings=("name", "city", "label", "id", "node", "code"),
    reads_diagonal=False,
    no_roads=NoRoads(),
    if_not_square="and no header names coordinates (name,x,y or name,latitude,longitude) "
    "or pairs (from,to,distance)",
    if_unclear="costs; label both sides, with 'city' in the corner",
)
LOCATED_CITIES = replace(CITIES, most=10_000_000)  # coordinates need no matrix
ITEMS = RowKind(
    one="item",
    many="items",
    least=2,
    most=20_000,  # whose distances take 3.2 GB
    headings=("name", "item", "label", "id", "code", "index", "key"),
    if_not_square="nor an MDPLIB file; if they are features, give a metric",
    if_unclear="distances; say whether it is a header",
)
UNITS = RowKind(
    one="unit",
    many="units",
    least=1,
    most=10_000,
    headings=("code", "id", "unit"),
    if_unclear="values; label both sides, with 'code' in the corner",
)
KNAPSACK_ITEMS = RowKind(
    one="item",
    many="items",
    least=1,
    most=10_000_000,
    headings=("name", "item", "label", "title", "product", "project", "article", "id", "key"),
)
JOBS = RowKind(
    one="job",
    many="jobs",
    least=1,
    most=10_000_000,
    headings=("name", "job", "jobs", "task", "order", "label", "product", "part", "item", "id"),
)
PLACES = RowKind(
    one="place",
    many="places",
    least=1,
    most=5_000,
    headings=("name", "place", "location", "site", "room", "label", "id", "code"),
)
FACILITIES = RowKind(
    one="facility",
    many="facilities",
    least=1,
    most=PLACES.most,
    headings=("name", "facility", "department", "label", "id", "code"),
    is_sparse=True,
)
