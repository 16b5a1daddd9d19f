"""The data in the form in which the change of a swap is one product of two rows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from moarchive._core.validation import LARGEST_EXACT_INTEGER, Floats

ROW_MULTIPLE = 4  # the kernels take so many entries at a time
WIDEST_RANGE = 2.0**36  # of the terms of a sum, if the usual ones are to outlast the largest
SAMPLED_ENTRIES = 10_000


@dataclass(frozen=True, eq=False)
class Matrices:
    """`flow_rows[k, i] @ distance_rows[a]` is what facility i adds to objective k in place a.

    That holds once the entries of `distance_rows[a]` are in the order of the facilities that occupy
    their places. A row has `directions` blocks of n entries: one for what leaves and one for what
    arrives, or their sum if the flows or the distances are symmetric. The diagonal is 0 in the
    blocks, and follows them if it counts.

    terms: for each objective, the size of a usual flow times that of a usual distance.
    is_exact: all sums are of integers, and none is rounded.
    has_penalties: some terms are so large that a running sum would lose the others.
    """

    flows: Floats
    distances: Floats
    flow_rows: Floats
    distance_rows: Floats
    directions: int
    terms: Floats
    is_exact: bool
    has_penalties: bool


def prepare(flows: Floats, distances: Floats) -> Matrices:
    """From checked flows of shape (n_obj, n, n), and distances."""
    arriving = flows.swapaxes(1, 2)
    if np.array_equal(distances, distances.T):
        flow_blocks, distance_blocks = [flows + arriving], [distances]
    elif np.array_equal(flows, arriving):
        flow_blocks, distance_blocks = [flows], [distances + distances.T]
    else:
        flow_blocks, distance_blocks = [flows, arriving], [distances, distances.T]
    diagonals = flows.diagonal(0, 1, 2), distances.diagonal()
    counts = all(diagonal.any() for diagonal in diagonals)
    are_whole = all(np.array_equal(data, np.rint(data)) for data in (flows, distances))
    largest = float(np.abs(flows).sum(axis=(1, 2)).max()) * float(np.abs(distances).max())
    is_exact = are_whole and largest <= LARGEST_EXACT_INTEGER / 32
    terms = np.array([_usual_entry(each) for each in flows]) * _usual_entry(distances)
    largest_terms = np.abs(flows).max(axis=(1, 2)) * np.abs(distances).max()
    return Matrices(
        flows,
        distances,
        _rows(flow_blocks, diagonals[0] if counts else None),
        _rows(distance_blocks, diagonals[1] if counts else None),
        len(flow_blocks),
        terms,
        is_exact,
        bool((largest_terms / WIDEST_RANGE > terms).any()),
    )


def _rows(blocks: list[Floats], diagonal: Floats | None) -> Floats:
    n = blocks[0].shape[-1]
    width = len(blocks) * n + (diagonal is not None)
    rows = np.zeros((*blocks[0].shape[:-1], width + -width % ROW_MULTIPLE))
    own = np.arange(n)
    for k, block in enumerate(blocks):
        rows[..., k * n : (k + 1) * n] = block
        rows[..., own, k * n + own] = 0
    if diagonal is not None:
        rows[..., width - 1] = diagonal
    return rows


def _usual_entry(matrix: Floats) -> float:
    """About the median size of the entries that are not 0, or 1 if all are."""
    sizes = np.abs(matrix[matrix != 0])
    sample = np.sort(sizes[:: 1 + len(sizes) // SAMPLED_ENTRIES])
    return float(sample[(len(sample) - 1) // 2]) if len(sample) else 1.0
