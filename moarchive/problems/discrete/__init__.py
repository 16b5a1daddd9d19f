"""A user's function of a permutation, a subset or an assignment, with moves that we supply."""

from moarchive.problems.discrete._forms import Assignments, Permutations, Subsets

__all__ = ["Assignments", "Permutations", "Subsets"]
