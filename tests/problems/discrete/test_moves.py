"""The compiled moves, against plain lists of neighbours."""

from itertools import permutations, product

import numpy as np
import pytest

from moarchive._core.search.kernels import Front, Meter, explore
from moarchive._core.trees.factory import make_tree
from moarchive.problems.discrete import _kernels
from tests.problems.discrete.samples import Counted


def reorderings(row):
    for a, b in permutations(range(len(row)), 2):
        swapped, inserted = list(row), list(row)
        swapped[a], swapped[b] = row[b], row[a]
        inserted.insert(b, inserted.pop(a))
        yield from (swapped, inserted)
        if a < b:
            yield row[:a] + row[a : b + 1][::-1] + row[b + 1 :]


def reassignments(row, choices):
    for i, choice in product(range(len(row)), range(choices)):
        yield [*row[:i], choice, *row[i + 1 :]]
    for a, b in permutations(range(len(row)), 2):
        yield [row[b] if i == a else row[a] if i == b else each for i, each in enumerate(row)]


def cases():
    for row in ([0], [1, 0], [2, 0, 1], [3, 5, 0, 6, 1, 4, 2]):
        yield _kernels.PermutationMoves(len(row), 1), row, list(reorderings(row))
    for row, choices in (([0, 0], 1), ([1, 1, 1], 2), ([2, 0, 2, 1, 0], 4)):
        moves = _kernels.AssignmentMoves(len(row), choices, 1)
        yield moves, row, list(reassignments(row, choices))
    bits = [1, 0, 0, 1, 0]
    for row, least, most in (([0, 0], 0, 2), ([1], 1, 1), (bits, 0, 5), (bits, 2, 2), (bits, 2, 3)):
        allowed = [each for each in reassignments(row, 2) if least <= sum(each) <= most]
        yield _kernels.SubsetMoves(len(row), least, most, 1), row, allowed


@pytest.mark.parametrize(("moves", "row", "neighbours"), list(cases()))
def test_a_pass_has_each_neighbour_once_and_a_draw_any_of_them(moves, row, neighbours):
    expected = set(map(tuple, neighbours)) - {tuple(row)}
    function, meter = Counted(lambda rows: np.zeros((len(rows), 1))), Meter()
    calls = _kernels.VectorisedCalls(function, moves.dtype, len(row), 1, 8)
    table = _kernels.PassTable(moves, calls, Front(make_tree(1), moves.dtype, len(row)), meter)
    assert explore(table, np.zeros((1, 1)), [row]).all()
    assert sorted(function.rows) == sorted(expected)
    assert meter.evaluations == len(expected)
    drawn = {tuple(moves.neighbour(row).tolist()) for _ in range(4000)}
    assert drawn == (expected or {tuple(row)})
