"""Listing every route of a very small problem."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from moarchive.problems.tsp._route import Circuit

MOST_CITIES = 9  # an open path has up to 362,880 routes


def every_route(circuit: Circuit) -> NDArray[np.int16]:
    """The rows that break no constraint, each route once. All paths grow by a node at a time."""
    bits = 1 << np.arange(circuit.n_nodes, dtype=np.int16)
    paths = np.full((1, 1), circuit.origin, np.int16)
    visited = bits[[circuit.origin]]
    for _ in range(circuit.n_nodes - 1):
        is_open = circuit.allowed[paths[:, -1]] & (visited[:, None] & bits == 0)
        parents, nodes = np.nonzero(is_open)
        paths = np.column_stack([paths.take(parents, axis=0), nodes.astype(np.int16)])
        visited = visited[parents] | bits[nodes]
    paths = paths[circuit.allowed[paths[:, -1], circuit.origin]]
    if circuit.is_reversible:
        paths = paths[paths[:, 1] <= paths[:, -1]]
    return circuit.rows(paths[~circuit.pairs_apart(paths).any(axis=1)])
