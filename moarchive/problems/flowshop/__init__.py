"""Ordering jobs that each pass through the same machines: the permutation flow shop."""

from moarchive.problems.flowshop._problem import FlowShop

__all__ = ["FlowShop"]
