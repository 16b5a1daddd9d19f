"""The arguments of `TSP` that say what a route is: its ends, its fixed edges and its objectives."""

from __future__ import annotations

import difflib
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from moarchive._core.labels import Labels, listed
from moarchive._core.validation import Floats, as_choice, as_flag

City: TypeAlias = int | str
Fixed: TypeAlias = Iterable[Sequence[City]]
Aggregate: TypeAlias = str | Iterable[str] | Mapping[str, str]
Pair: TypeAlias = tuple[int, int]


class RouteOptions(NamedTuple):
    """The arguments as the user gave them."""

    closed: bool = True
    start: City | None = None
    end: City | None = None
    fixed: Fixed = ()
    aggregate: Aggregate = "sum"


class Route(NamedTuple):
    """The checked arguments, with cities as positions and an aggregate for each objective."""

    closed: bool
    start: int | None
    end: int | None
    fixed: tuple[Pair, ...]
    aggregate: tuple[str, ...]

    @property
    def is_tour(self) -> bool:
        """Whether it asks for nothing but a closed tour, which may be written from a given city."""
        return self.given().keys() <= {"start"}

    def shown(self, cities: Labels) -> list[str]:
        """The arguments that were given, as a `repr` has them."""
        texts = {name: repr(value) for name, value in self.given().items()}
        for name, city in (("start", self.start), ("end", self.end)):
            if city is not None:
                texts[name] = repr(cities[city])
        if self.fixed:
            texts["fixed"] = f"<{len(self.fixed)} edge{'s' * (len(self.fixed) > 1)}>"
        return [f"{name}={text}" for name, text in texts.items()]

    def given(self) -> dict[str, Any]:
        """The arguments that differ from their defaults."""
        defaults = Route(True, None, None, (), ("sum",) * len(self.aggregate))
        return {
            name: value
            for name, value, default in zip(self._fields, self, defaults, strict=True)
            if value != default
        }


def as_route(options: RouteOptions, cities: Labels, objectives: Labels, signs: Floats) -> Route:
    """Check what can be checked without the costs."""
    closed, start, end, fixed, aggregate = options
    closed = as_flag(closed, "closed")
    places = {city: i for i, city in enumerate(cities)}
    first = None if start is None else city_position(start, "start", places)
    last = None if end is None else city_position(end, "end", places)
    if last is not None and first == last:
        cause = f"start and end are both city {cities[last]}"
        raise ValueError(f"{cause}: for a round trip, give only start, and leave the tour closed")
    if last is not None and closed:
        raise ValueError("a closed tour ends where it starts: with end, give closed=False too")
    return Route(closed, first, last, _pairs(fixed, places), _kinds(aggregate, objectives, signs))


def city_position(city: object, name: str, places: dict[str, int]) -> int:
    n = len(places)
    if isinstance(city, str):
        if city in places:
            return places[city]
        folded = {known.casefold(): known for known in places}
        close = [folded[key] for key in difflib.get_close_matches(city.casefold(), folded)]
        hint = f"the closest: {listed(close)}" if close else f"the cities are {listed([*places])}"
        hint += "; for a position, give an int" if city.isdigit() else ""
        raise ValueError(f"{name}: no city is named {city!r}; {hint}")
    if isinstance(city, bool) or not isinstance(city, numbers.Integral):
        raise TypeError(f"{name} must be a city's position (int) or its name (str), not {city!r}")
    if not 0 <= int(city) < n:
        hint = f"; for the city of that name, give '{city}'" if str(city) in places else ""
        raise ValueError(f"{name}: a position must be from 0 to {n - 1}, not {city}{hint}")
    return int(city)


def _pairs(fixed: Fixed, places: dict[str, int]) -> tuple[Pair, ...]:
    """Each pair once, in the order given."""
    if isinstance(fixed, str) or not isinstance(fixed, Iterable):
        raise TypeError(f"fixed must be a sequence of pairs of cities, not {fixed!r}")
    pairs = []
    for i, pair in enumerate(fixed):
        if isinstance(pair, str | bytes | set | frozenset) or not isinstance(pair, Iterable):
            raise TypeError(f"fixed must hold pairs of cities, as in [(a, b)], not {pair!r}")
        ends = [city_position(city, f"fixed[{i}]", places) for city in pair]
        if len(ends) != 2:
            raise ValueError(f"fixed[{i}] must be a pair of cities, but has {len(ends)}")
        if ends[0] == ends[1]:
            raise ValueError(f"fixed[{i}] joins city {[*places][ends[0]]} to itself")
        pairs.append((ends[0], ends[1]))
    return tuple(dict.fromkeys(pairs))


def _kinds(aggregate: Any, objectives: Labels, signs: Floats) -> tuple[str, ...]:
    if hasattr(aggregate, "keys"):  # a mapping, or a pandas Series
        by_name = dict(aggregate)
        if unknown := [str(name) for name in by_name if name not in objectives]:
            known = listed(objectives)
            raise ValueError(f"aggregate names {listed(unknown)}, but the objectives are {known}")
        kinds = [by_name.get(name, "sum") for name in objectives]
    elif isinstance(aggregate, str | set | frozenset) or not isinstance(aggregate, Iterable):
        kinds = [aggregate] * len(objectives)
    elif len(kinds := list(aggregate)) != len(objectives):
        counts = f"{len(kinds)} entries, but there are {len(objectives)} objectives"
        raise ValueError(f"aggregate has {counts}")
    for kind, name, sign in zip(kinds, objectives, signs, strict=True):
        if as_choice(kind, "aggregate", ("sum", "max")) == "max" and sign < 0:
            raise ValueError(
                f'aggregate="max" is for an objective that is minimised, and {name} is maximised. '
                "To make the smallest leg as large as possible, negate its costs and minimise them"
            )
    return tuple(map(str, kinds))
