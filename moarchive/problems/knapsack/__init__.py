"""Choosing items for the greatest profits, within one or several capacities."""

from moarchive.problems.knapsack._problem import Knapsack

__all__ = ["Knapsack"]
