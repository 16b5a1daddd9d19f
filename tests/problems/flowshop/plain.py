"""The flow shop by its definition, and instances of every kind of data."""

from itertools import permutations

import numpy as np

from moarchive.indicators import nondominated
from moarchive.problems import FlowShop

ALL = ("makespan", "flowtime", "tardiness")
KINDS = ("whole", "ties", "long", "real")


def objectives(problem, order):
    free, flowtime, tardiness = [0.0] * problem.n_machines, 0.0, 0.0
    for job in order:
        end = 0.0
        for machine, time in enumerate(problem.times[job].tolist()):
            end = free[machine] = max(end, free[machine]) + time
        flowtime += end
        tardiness += 0 if problem.due is None else max(end - problem.due[job], 0)
    values = {"makespan": free[-1], "flowtime": flowtime, "tardiness": tardiness}
    return tuple(values[name] for name in problem.objectives)


def neighbours(order):
    found = set()
    for i, j in permutations(range(len(order)), 2):
        inserted, swapped = list(order), list(order)
        inserted.insert(j, inserted.pop(i))
        swapped[i], swapped[j] = swapped[j], swapped[i]
        found |= {tuple(inserted), tuple(swapped)}
    return found


def as_set(points):
    return set(map(tuple, points.tolist()))


def front_of(problem, orders):
    points = problem.evaluate(list(orders))
    return as_set(points[nondominated(points)])


def instance(kind, n, m, seed=1, objectives=ALL):
    """Some due dates are before 0, and some later than any job can end."""
    rng = np.random.default_rng(seed)
    most = {"whole": 100, "ties": 3, "long": 10**6, "real": 1}[kind]
    times, due = rng.uniform(0, most, (n, m)), most * (n + m) * rng.uniform(-0.2, 1.1, n)
    if kind != "real":
        times, due = np.floor(times), np.floor(due)
    return FlowShop(times, objectives=objectives, due=due)
