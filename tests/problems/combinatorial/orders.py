"""A flow shop and a tour in three methods each, as a user would write them."""

from itertools import combinations, pairwise, permutations

import numpy as np

from moarchive.problems import Combinatorial


class Schedule(Combinatorial):
    """Makespan and flow time. A move takes a job elsewhere."""

    def __init__(self, n, machines, seed=1):
        super().__init__(2)
        self.n = n
        self.times = np.random.default_rng(seed).integers(1, 100, (n, machines)).tolist()

    def random_solution(self, rng):
        return rng.permutation(self.n).tolist()

    def score(self, jobs):
        free, flowtime = [0] * len(self.times[0]), 0
        for job in jobs:
            end = 0
            for machine, time in enumerate(self.times[job]):
                end = free[machine] = max(end, free[machine]) + time
            flowtime += end
        return end, flowtime

    def neighbours(self, jobs):
        for i, j in permutations(range(self.n), 2):
            moved = jobs.copy()
            moved.insert(j, moved.pop(i))
            yield moved


class Tour(Combinatorial):
    """Two lengths. A move reverses a segment."""

    def __init__(self, n, seed=1):
        super().__init__(2)
        places = np.random.default_rng(seed).integers(1000, size=(2, n, 1, 2))
        self.n = n
        self.costs = np.linalg.norm(places - places.swapaxes(1, 2), axis=3).round().tolist()

    def random_solution(self, rng):
        return rng.permutation(self.n).tolist()

    def score(self, tour):
        return [sum(cost[a][b] for a, b in pairwise([*tour, tour[0]])) for cost in self.costs]

    def neighbours(self, tour):
        for i, j in combinations(range(1, self.n), 2):
            yield tour[:i] + tour[i : j + 1][::-1] + tour[j + 1 :]
