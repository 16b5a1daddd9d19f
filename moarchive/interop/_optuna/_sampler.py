"""The sampler that Optuna calls."""

from __future__ import annotations

import pickle
import threading
import zlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import optuna
from optuna import Study
from optuna.distributions import BaseDistribution
from optuna.samplers import BaseSampler
from optuna.trial import FrozenTrial, TrialState

from moarchive import __version__
from moarchive._core.validation import Seed, as_seed
from moarchive._pickling import VERSION, Stored, check_version
from moarchive.interop._optuna import _records
from moarchive.interop._optuna._parameters import Parameter
from moarchive.interop._optuna._search import StudySearch

MOST_STUDIES = 8  # whose searches are kept; another is read again from its storage


class OptunaSampler(Stored, BaseSampler):
    """An Optuna sampler that searches as `solve` does on a `Function`, with `algorithms.Hybrid`.

    It serves any number of objectives, and models constraints, failed and pruned trials, trials
    that are still running, and conditional parameters. It needs the `optuna` extra.

    Args:
        seed: The same seed gives the same trials, if they are run one at a time.
        constraints_func: From a finished trial to a sequence of values that must be at most 0, as
            in Optuna's samplers. Constraints from `trial.set_constraint` need no argument.
    """

    def __init__(
        self,
        *,
        seed: Seed = None,
        constraints_func: Callable[[FrozenTrial], Sequence[float]] | None = None,
    ) -> None:
        if constraints_func is not None and not callable(constraints_func):
            raise TypeError(
                f"constraints_func must be callable, not {type(constraints_func).__name__}"
            )
        self._seed, self._constraints_func = as_seed(seed), constraints_func
        self._searches: dict[str, StudySearch] = {}  # by the study's name, the last used last
        self._lock = threading.Lock()

    def infer_relative_search_space(
        self, study: Study, trial: FrozenTrial
    ) -> dict[str, BaseDistribution]:
        """Every parameter that any trial has had, with its latest range."""
        with self._lock:
            ranges = self._search(study, _records.all_trials(study), trial).ranges
            return {name: history.latest.distribution for name, history in ranges.items()}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        """The values of a new design, but for those that are inactive or whose ranges vary."""
        if not search_space:
            return {}
        with self._lock:
            trials = _records.all_trials(study)
            return self._search(study, trials, trial).sample(study, trials, trial, search_space)

    def sample_independent(
        self,
        study: Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        """The design's value within a range that varies. A parameter not foreseen is random."""
        share = _records.proposal_of(trial)["shares"].get(param_name)
        if share is None:
            share = self._rng(trial, param_name).random()
        return Parameter(param_distribution).value_at(share)

    def after_trial(
        self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None
    ) -> None:
        """Record the constraints of a complete or pruned trial."""
        if self._constraints_func is not None and state != TrialState.FAIL:
            _records.store_constraints(study, trial, self._constraints_func)

    def reseed_rng(self) -> None:
        """Go on from a random seed, with all that has been learnt."""
        with self._lock:
            self._seed = as_seed(None)
            for search in self._searches.values():
                search.rng.bit_generator.state = np.random.default_rng().bit_generator.state

    def __getstate__(self) -> dict[str, Any]:
        """The searches are private, so only this release opens them. Others read the storage."""
        with self._lock:
            return {
                "version": VERSION,
                "seed": self._seed,
                "constraints_func": self._constraints_func,
                "release": _release(),
                "searches": pickle.dumps(self._searches),
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version(state.get("version"), VERSION, "this pickled OptunaSampler")
        OptunaSampler.__init__(self, seed=state["seed"], constraints_func=state["constraints_func"])
        if state["release"] == _release():
            self._searches = pickle.loads(state["searches"])

    def _search(self, study: Study, trials: list[FrozenTrial], trial: FrozenTrial) -> StudySearch:
        """The search in a study, which has read these trials."""
        search = self._searches.pop(study.study_name, None)
        if search is None or not search.has_followed(trials):
            search = StudySearch(study, self._rng(trial))
        search.read(trials)  # if this is interrupted, the search is dropped, and read again
        self._searches[study.study_name] = search
        if len(self._searches) > MOST_STUDIES:
            del self._searches[next(iter(self._searches))]
        return search

    def _rng(self, trial: FrozenTrial, name: str = "") -> np.random.Generator:
        """Each trial has its own, so processes that share a seed do not repeat each other."""
        key = trial.number, zlib.crc32(name.encode(errors="replace"))
        return np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=key))


def _release() -> tuple[str, ...]:
    return __version__, np.__version__, optuna.__version__
