"""The travelling salesman problem, with any number of objectives."""

from moarchive.problems.tsp._problem import TSP

__all__ = ["TSP"]
