"""Listing every route of a very small problem."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from moarchive.problems.tsp._route import Circuit

MOST_CITIES = 9  # an open path has up to 362,880 routes


def every_route(circuit: Circuit) -> Iterator[NDArray[np.int16]]:
    """The rows that break no constraint, each route once, in batches that are not empty."""
    for second in np.flatnonzero(circuit.allowed[circuit.origin]):
        cycles = _cycles_through(circuit, second)
        if circuit.is_reversible:
            cycles = cycles[cycles[:, 1] <= cycles[:, -1]]
        if len(cycles := cycles[~circuit.pairs_apart(cycles).any(axis=1)]):
            yield circuit.rows(cycles)


def _cycles_through(circuit: Circuit, second: np.intp) -> NDArray[np.int16]:
    """Those that go from the origin to this node. All the paths grow by a node at a time."""
    bits = 1 << np.arange(circuit.n_nodes, dtype=np.int16)
    paths = np.array([[circuit.origin, second]], np.int16)
    visited = bits[paths].sum(axis=1, dtype=np.int16)
    for _ in range(circuit.n_nodes - 2):
        is_open = circuit.allowed[paths[:, -1]] & (visited[:, None] & bits == 0)
        parents, nodes = np.nonzero(is_open)
        paths = np.column_stack([paths.take(parents, axis=0), nodes.astype(np.int16)])
        visited = visited[parents] | bits[nodes]
    return np.asarray(paths[circuit.allowed[paths[:, -1], circuit.origin]])
