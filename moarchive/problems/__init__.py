"""The problems that `solve` takes."""

from moarchive.problems.combinatorial import Combinatorial
from moarchive.problems.continuous._continuous import Continuous
from moarchive.problems.continuous.suite import Benchmark, get, names
from moarchive.problems.discrete import Assignments, Permutations, Subsets
from moarchive.problems.diversity import MaxDiversity
from moarchive.problems.flowshop import FlowShop
from moarchive.problems.function._problem import Function
from moarchive.problems.function._trials import Trials
from moarchive.problems.function._variables import Choice, Integer, Real
from moarchive.problems.knapsack import Knapsack
from moarchive.problems.qap import QuadraticAssignment
from moarchive.problems.regions import RegionMapping
from moarchive.problems.tsp import TSP

__all__ = [
    "TSP",
    "Assignments",
    "Benchmark",
    "Choice",
    "Combinatorial",
    "Continuous",
    "FlowShop",
    "Function",
    "Integer",
    "Knapsack",
    "MaxDiversity",
    "Permutations",
    "QuadraticAssignment",
    "Real",
    "RegionMapping",
    "Subsets",
    "Trials",
    "get",
    "names",
]
