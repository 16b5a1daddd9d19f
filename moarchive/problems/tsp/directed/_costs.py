"""What the searches derive from a circuit's costs and constraints before they start."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats, Indices
from moarchive.problems._scales import mean_of
from moarchive.problems.tsp._cost_ranges import CostRanges, cost_ranges
from moarchive.problems.tsp._route import Circuit

RANGE_SAMPLE = 1024  # cities
ASYMMETRY_SAMPLE = 128  # cities
NEAREST = 5  # arcs of each of them
ROWS_AT_ONCE = 64  # so that temporary arrays stay small


def ranges_of(circuit: Circuit) -> CostRanges:
    """From some cities' costs, where an arc that is not allowed counts as the dearest that is."""
    cities = np.arange(0, circuit.n_cities, -(-circuit.n_cities // RANGE_SAMPLE))
    block = np.ix_(cities, cities)
    costs, allowed = circuit.matrix[block], circuit.allowed[block]
    if allowed.any():
        costs[~allowed] = costs[allowed].max(axis=0)
    return cost_ranges(np.ascontiguousarray(costs))


def asymmetry(circuit: Circuit, floors: Floats) -> float:
    """How much the two directions of short edges differ, from 0 to 1, in the worst objective."""
    n = circuit.n_cities
    cities = np.arange(0, n, -(-n // ASYMMETRY_SAMPLE))
    allowed, rows = circuit.allowed[cities, :n], cities[:, None]
    shares = []
    for k, floor in enumerate(floors):
        costs = np.where(allowed, circuit.matrix[cities, :n, k], np.inf)
        nearest = np.argsort(costs, axis=1, kind="stable")[:, :NEAREST]
        there, back = circuit.matrix[rows, nearest, k], circuit.matrix[nearest, rows, k]
        gaps = np.abs(there - back)
        lengths = np.maximum(np.maximum(there, back) - floor, gaps)
        differences = np.divide(gaps, lengths, out=np.zeros(gaps.shape), where=gaps > 0)
        differences[~circuit.allowed[nearest, rows]] = 1
        used = circuit.allowed[rows, nearest]
        shares.append(mean_of(differences[used]) if used.any() else 1.0)
    return max(shares)


def symmetrised(circuit: Circuit) -> Floats:
    """The mean cost of each edge over the directions that are allowed."""
    if circuit.is_symmetric:
        return circuit.matrix
    means, allowed = np.empty_like(circuit.matrix), circuit.allowed[:, :, None]
    for first in range(0, circuit.n_nodes, ROWS_AT_ONCE):
        rows = slice(first, first + ROWS_AT_ONCE)
        there, back = circuit.matrix[rows], circuit.matrix[:, rows].swapaxes(0, 1)
        means[rows] = np.where(allowed[rows], there, back) / 2
        means[rows] += np.where(allowed[:, rows].swapaxes(0, 1), back, there) / 2
    return means


def as_sums(circuit: Circuit, matrix: Floats) -> Floats:
    """Costs whose sums over a tour are its objectives, or for a maximum a lower bound."""
    if not circuit.is_max.any():
        return matrix
    sums = matrix.copy()
    for k in np.flatnonzero(circuit.is_max):
        costs = circuit.matrix[:, :, k]
        cheapest = costs.min(axis=1, where=circuit.allowed, initial=costs.max())
        sums[:, :, k] = cheapest.max() / circuit.n_nodes
    return sums


def fixed_edges(circuit: Circuit) -> Indices:
    """The (k, 2) pairs that must be neighbours, whatever their direction."""
    tails = np.flatnonzero(circuit.successor >= 0)
    return np.vstack([circuit.either_way, np.column_stack([tails, circuit.successor[tails]])])


def partners_of(pairs: Indices, n_nodes: int) -> NDArray[np.int16]:
    """For each node, the two others that it is paired with, or -1."""
    partners = np.full((n_nodes, 2), -1, np.int16)
    for a, b in pairs.tolist():
        partners[a, int(partners[a, 0] >= 0)] = b
        partners[b, int(partners[b, 0] >= 0)] = a
    return partners


def has_gaps(circuit: Circuit, allowed: NDArray[np.bool_]) -> bool:
    """Whether some two cities have no edge, other than a path's start and end."""
    n = circuit.n_cities
    return int(np.count_nonzero(allowed[:n, :n])) < n * (n - 1) - 2
