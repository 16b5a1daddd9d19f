"""Small functions of each form, and their exact fronts."""

from itertools import permutations, product

import numpy as np

from moarchive.indicators import pareto_rank
from moarchive.problems import Assignments, Permutations, Subsets

FORMS = ("permutations", "subsets", "assignments")
SIZES = {"permutations": 8, "subsets": 14, "assignments": 9}  # too large to be enumerated
CHOICES = 3


def linear(rows, table, offsets):
    return rows @ table - offsets


def every_row(form, n):
    if form == "permutations":
        return np.array(list(permutations(range(n))))
    return np.array(list(product(range(2 if form == "subsets" else CHOICES), repeat=n)))


def pose(form, function, n, n_obj=2, **options):
    if form == "assignments":
        return Assignments(function, n, CHOICES, n_obj, **options)
    return (Subsets if form == "subsets" else Permutations)(function, n, n_obj, **options)


def linear_args(form, n, n_obj=2, seed=1):
    """Objectives that conflict, and one constraint that a row in twenty meets."""
    rng = np.random.default_rng(seed)
    table = np.column_stack([rng.integers(-50, 50, (n, n_obj)), rng.integers(1, 50, n)])
    offsets = np.zeros(n_obj + 1)
    offsets[-1] = np.floor(np.quantile(every_row(form, n) @ table[:, -1], 0.05))
    return table.astype(float), offsets


def constrained(form, function=linear, n=None, n_obj=2, seed=1, **options):
    n = n or SIZES[form]
    args = linear_args(form, n, n_obj, seed)
    return pose(form, function, n, n_obj, args=args, n_constraints=1, **options)


def exact_front(values, n_obj=2):
    points = values[(values[:, n_obj:] <= 0).all(axis=1), :n_obj]
    return set(map(tuple, points[pareto_rank(points) == 0].tolist()))


def front_of(result):
    return set(map(tuple, result.points.tolist()))


class Counted:
    """A vectorised function that keeps the rows it is given."""

    def __init__(self, function=linear):
        self.function, self.rows = function, []

    def __call__(self, rows, *args):
        self.rows += map(tuple, rows.tolist())
        return self.function(rows, *args)
