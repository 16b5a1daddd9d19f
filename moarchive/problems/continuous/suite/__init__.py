"""Compiled test problems, most with their true fronts."""

from moarchive.problems.continuous.suite._benchmark import Benchmark
from moarchive.problems.continuous.suite._registry import get, names

__all__ = ["Benchmark", "get", "names"]
