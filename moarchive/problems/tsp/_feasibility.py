"""The plain causes for which a problem has no route. Finding none proves nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from moarchive._core.labels import Labels
from moarchive.problems.tsp._route import Circuit

Arcs = NDArray[np.bool_]

MOST_NAMED = 5
MOST_ARCS_MATCHED = 2_000_000


def plain_cause(circuit: Circuit, cities: Labels) -> str | None:
    """A cause that O(n²) steps show, if there is one."""
    if circuit.is_complete:  # fixed edges alone were checked when the problem was made
        return None
    return next(_Causes(circuit, cities).in_turn(), None)


def matching_cause(circuit: Circuit, cities: Labels) -> str | None:
    """Cities that have too few others to go on to, by Hall's theorem. It loads scipy."""
    if circuit.is_complete or np.count_nonzero(circuit.allowed) > MOST_ARCS_MATCHED:
        return None
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import maximum_bipartite_matching

    allowed = circuit.allowed
    tail_of = maximum_bipartite_matching(csr_matrix(allowed), perm_type="row")
    if (tail_of >= 0).all():
        return None
    unmatched = np.setdiff1d(np.arange(len(allowed)), tail_of)[0]
    rivals = np.zeros_like(allowed)  # a tail, and those that are matched to its heads
    rivals[:, tail_of[tail_of >= 0]] = allowed[:, tail_of >= 0]
    tails = _reached(rivals, unmatched)
    heads = allowed[tails].any(axis=0)
    wanting = _named(np.flatnonzero(tails), [*cities, "the start of the path"])
    wanted = _named(np.flatnonzero(heads), [*cities, "the end of the path"])
    return f"{wanting} can go on only to {wanted}, which are too few to have one each"


class _Causes:
    def __init__(self, circuit: Circuit, cities: Labels) -> None:
        self._circuit, self._cities, self._depot = circuit, cities, len(cities)
        self._allowed = circuit.allowed
        self._joined = circuit.allowed | circuit.allowed.T
        has_rivals = (circuit.successor >= 0).any() or len(circuit.either_way)
        given = "fixed edges" if circuit.closed else "ends and fixed edges"
        self._proviso = f", given the route's {given}" if has_rivals else ""

    def in_turn(self) -> Iterator[str]:
        """Each check may assume that those before it found nothing."""
        for check in (self._isolated, self._unreachable, self._rivals, self._forced, self._cuts):
            yield from (cause + self._proviso for cause in check())

    def _isolated(self) -> Iterator[str]:
        n = self._depot
        for arcs, verb in ((self._allowed.T, "reached"), (self._allowed, "left")):
            if len(stuck := np.flatnonzero(~arcs[:n].any(axis=1))):
                yield f"{self._named(stuck)} cannot be {verb}"
        if len(stuck := np.flatnonzero(~self._joined[:n, :n].any(axis=1))):
            yield f"{self._named(stuck)} cannot be reached or left"

    def _unreachable(self) -> Iterator[str]:
        n, circuit = self._depot, self._circuit
        is_end = circuit.successor[:n] == n
        first = circuit.origin if circuit.closed else circuit.successor[n]
        last = circuit.origin if circuit.closed else is_end.argmax() if is_end.any() else -1
        roads = self._allowed[:n, :n]
        if first >= 0 and len(cut_off := np.flatnonzero(~_reached(roads, first))):
            yield f"{self._named(cut_off)} cannot be reached from {self._named([first])}"
        if last >= 0 and len(cut_off := np.flatnonzero(~_reached(roads.T, last))):
            yield f"{self._named([last])} cannot be reached from {self._named(cut_off)}"
        if len(cut_off := np.flatnonzero(~_reached(self._joined[:n, :n], 0))):
            yield f"{self._named(cut_off)} cannot be reached from {self._named([0])}, or reach it"

    def _rivals(self) -> Iterator[str]:
        """Cities that have the same only successor, or the same only predecessor."""
        sides = (
            (self._allowed, "left only for", "last"),
            (self._allowed.T, "reached only from", "first"),
        )
        for arcs, phrase, place in sides:
            needy = np.flatnonzero(arcs[: self._depot].sum(axis=1) == 1)
            needed = arcs[needy].argmax(axis=1)
            for node in np.flatnonzero(np.bincount(needed) > 1):
                rivals = self._named(needy[needed == node])
                if node == self._depot:
                    yield f"{rivals} would each have to come {place}"
                else:
                    yield f"{rivals} can each be {phrase} {self._named([node])}"

    def _forced(self) -> Iterator[str]:
        """A node needs two neighbours, so if it has only two, both edges are in every tour."""
        if self._circuit.n_nodes < 3:
            return
        degrees = self._joined.sum(axis=1)
        for city in np.flatnonzero(degrees[: self._depot] < 2):
            only = self._named(np.flatnonzero(self._joined[city]))
            yield f"{self._named([city])} is a dead end: its only neighbour is {only}"
        forced = self._joined & (degrees == 2)
        a, b = self._circuit.either_way.T
        forced[a, b] = forced[b, a] = True
        for node in np.flatnonzero(forced.sum(axis=1) > 2):
            rivals = self._named(np.flatnonzero(forced[node, : self._depot]))
            if node == self._depot:
                yield f"{rivals} would each have to be an end of the path"
            else:
                yield f"{rivals} would each have to be next to {self._named([node])}"

    def _cuts(self) -> Iterator[str]:
        n = self._depot
        twice = _pieces_without(self._joined)[:n] > 1
        if not self._circuit.closed:
            twice |= _pieces_without(self._joined[:n, :n]) > 2
        for city in np.flatnonzero(twice):
            name = self._named([city])
            yield f"{name} is the only link between some cities, and would have to be passed twice"

    def _named(self, nodes: Iterable[int | np.integer]) -> str:
        return _named(nodes, self._cities)


def _named(nodes: Iterable[int | np.integer], names: Labels | list[str]) -> str:
    named = [names[node] for node in nodes]
    if len(named) > MOST_NAMED:
        named[MOST_NAMED:] = [f"{len(named) - MOST_NAMED:,} more"]
    kind = "" if not named[0].isdigit() else "city " if len(named) == 1 else "cities "
    return kind + " and ".join(filter(None, [", ".join(named[:-1]), named[-1]]))


def _reached(arcs: Arcs, source: int | np.integer) -> NDArray[np.bool_]:
    """The nodes to which a path leads from the source."""
    reached = newest = np.arange(len(arcs)) == source
    while newest.any() and not reached.all():
        newest = arcs[newest].any(axis=0) & ~reached
        reached = reached | newest
    return np.asarray(reached)


def _pieces_without(joined: Arcs) -> NDArray[np.intp]:
    """For each node of a connected graph, how many components are left if it is removed.

    This is Hopcroft and Tarjan's depth-first search, with a row of the matrix at a time.
    """
    m = len(joined)
    pieces, entered, lowest = np.ones(m, np.intp), np.full(m, m), np.full(m, m)
    is_new = np.ones(m, bool)
    pieces[0], entered[0], is_new[0] = 0, 0, False
    path, count = [0], 1
    while path:
        node = path[-1]
        child = int((onward := joined[node] & is_new).argmax())
        if onward[child]:
            entered[child], is_new[child], count = count, False, count + 1
            path.append(child)
            continue
        path.pop()
        if path:
            low = min(lowest[node], entered[joined[node]].min())
            pieces[path[-1]] += low >= entered[path[-1]]
            lowest[path[-1]] = min(lowest[path[-1]], low)
    return pieces
