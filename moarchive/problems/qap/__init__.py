"""The quadratic assignment problem, with a matrix of flows for each objective."""

from moarchive.problems.qap._problem import QuadraticAssignment

__all__ = ["QuadraticAssignment"]
