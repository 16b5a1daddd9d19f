"""The pickles of an `AskTell`: they name its private classes by fixed keys, not by module."""

from __future__ import annotations

import io
import pickle
from types import MethodType
from typing import Any

import numpy as np

from moarchive._core.search.kernels import now
from moarchive._engine.budget import Budget
from moarchive._engine.encoding import Encoding
from moarchive._engine.population import LeastViolation, Population
from moarchive._engine.reports import History
from moarchive._engine.usage import Usage
from moarchive._pickling import PortableArray, check_version
from moarchive.algorithms._hybrid import HybridProposer
from moarchive.algorithms.evolutionary import _avsd_moead, _genetic, _moead_de, _nsga2, _r2_emoa
from moarchive.algorithms.evolutionary._ask_tell_state import AskTellState
from moarchive.algorithms.evolutionary._discrete_variation import RandomNeighbour
from moarchive.algorithms.evolutionary._kernels import (
    ExternalArchive,
    Replacement,
    fittest,
    steady_survivors,
)
from moarchive.algorithms.evolutionary._mixed import MixedBox
from moarchive.algorithms.evolutionary._nsga3 import Niching
from moarchive.algorithms.evolutionary._proposer import EvolutionProposer
from moarchive.algorithms.evolutionary._scalarising import Ideal
from moarchive.algorithms.surrogate._bayesian import BayesianProposer
from moarchive.extend._genomes import (
    Bits,
    Box,
    Choices,
    Orders,
    Permutations,
    RepairedBits,
    RepairedPermutations,
    Subsets,
)
from moarchive.problems.combinatorial._copies import Copier
from moarchive.problems.combinatorial._genome import ObjectGenome
from moarchive.problems.combinatorial._methods import Methods
from moarchive.problems.combinatorial._scores import Scorer
from moarchive.problems.function._observations import Observations
from moarchive.problems.function._outputs import Outputs
from moarchive.problems.function._record import Record
from moarchive.problems.function._repair import Repair
from moarchive.problems.function._space import DesignSpace
from moarchive.problems.tsp._route_repair import RouteRepair
from moarchive.solving._generation_turns import GenerationTurns
from moarchive.solving._trial_turns import TrialTurns

VERSION = 3  # it covers the state of every algorithm's `Evolution` too


def _generator(state: Any) -> np.random.Generator:
    bits = np.random.PCG64(0)
    bits.state = state
    return np.random.Generator(bits)


# The names are part of the format, and so are the attributes of these classes.
_PARTS: dict[str, Any] = {
    "avsd-moead": _avsd_moead._Evolution,
    "bayesian-proposer": BayesianProposer,
    "bits": Bits,
    "box": Box,
    "budget": Budget,
    "choices": Choices,
    "copier": Copier,
    "course": AskTellState,
    "elite": ExternalArchive,
    "design-space": DesignSpace,
    "encoding": Encoding,
    "generation-turns": GenerationTurns,
    "evolution-proposer": EvolutionProposer,
    "generations": _genetic._Generations,
    "generator": _generator,
    "history": History,
    "hybrid-proposer": HybridProposer,
    "ideal": Ideal,
    "least-violation": LeastViolation,
    "methods": Methods,
    "mixed-box": MixedBox,
    "moead-de": _moead_de._Evolution,
    "nsga2": _nsga2._least_crowded,
    "nsga3": Niching,
    "object-genome": ObjectGenome,
    "observations": Observations,
    "orders": Orders,
    "outputs": Outputs,
    "permutations": Permutations,
    "population": Population,
    "r2-emoa": _r2_emoa._Evolution,
    "random-neighbour": RandomNeighbour,
    "record": Record,
    "repair": Repair,
    "repaired-bits": RepairedBits,
    "repaired-permutations": RepairedPermutations,
    "replacement": Replacement,
    "route-repair": RouteRepair,
    "scorer": Scorer,
    "sms-emoa": steady_survivors,
    "spea2": fittest,
    "subsets": Subsets,
    "trial-turns": TrialTurns,
}
_NAMES = {id(part): name for name, part in _PARTS.items()}
_USAGE = ("budget", "evaluations", "iterations", "stopped_by")
_PLAIN = (type(None), bool, int, float, str, bytes, tuple, list, dict, MethodType, np.ndarray)


def dump(attributes: dict[str, Any]) -> tuple[int, float, bytes, list[Any]]:
    """The version, the seconds so far, the bytes, and the objects left to the caller's pickler.

    Those objects are the algorithm and any of the user's own.
    """
    state = dict(attributes)
    usage: Usage = state.pop("_usage")
    state |= {f"_{name}": getattr(usage, name) for name in _USAGE}
    stream = io.BytesIO()
    pickler = _Pickler(stream)
    pickler.dump(state)
    return VERSION, usage.seconds, stream.getvalue(), pickler.others


def load(dumped: tuple[Any, ...]) -> dict[str, Any]:
    if dumped[0] not in (1, 2):
        check_version(dumped[0], VERSION, "this pickled AskTell")
    version, seconds, data, others = dumped
    state: dict[str, Any] = _Unpickler(data, others).load()
    if version == 1:
        _upgrade_version_1(state)
    if version <= 2:
        parts = (state.pop(name) for name in ("_state", "_asked", "_least_violation"))
        inner, asked, least = parts
        state["_turns"] = GenerationTurns(
            inner, state["_objectives"], state["_signs"], asked, least
        )
    usage = Usage(state["_budget"], now() - seconds)
    vars(usage).update({name: state.pop(f"_{name}") for name in _USAGE})
    return state | {"_usage": usage}


def _upgrade_version_1(state: dict[str, Any]) -> None:
    """Version 1 named the state's attributes differently, and kept the least violation there."""
    state["_state"] = state.pop("_course")
    inner = vars(state["_state"])
    inner["evolution"], inner["_scored"] = inner.pop("_evolution"), inner.pop("_founders")
    if isinstance(ideal := getattr(inner["evolution"], "ideal", None), Ideal):
        vars(ideal).setdefault("scales", np.zeros_like(ideal.point))  # the next update sets them
    amount, nearest = inner.pop("least_violation"), inner.pop("_least_violating")
    solution = tuple(map(float, nearest)) if amount and nearest is not None else None
    state["_least_violation"] = LeastViolation(amount, solution, nearest is not None)


class _Pickler(pickle.Pickler):
    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream, protocol=4)
        self.others: list[Any] = []

    def persistent_id(self, value: Any) -> str | int | None:
        if id(value) in _NAMES:
            return _NAMES[id(value)]
        is_numpy = isinstance(value, np.generic | np.random.Generator)
        if is_numpy or type(value) in _PLAIN or id(type(value)) in _NAMES:
            return None
        self.others.append(value)
        return len(self.others) - 1

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return PortableArray(value).__reduce__()
        if isinstance(value, np.generic):
            return type(value), (value.item(),)
        if isinstance(value, np.random.Generator):
            return _generator, (value.bit_generator.state,)
        return NotImplemented


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, others: list[Any]) -> None:
        super().__init__(io.BytesIO(data))
        self._others = others

    def persistent_load(self, key: str | int) -> Any:
        return _PARTS[key] if isinstance(key, str) else self._others[key]
