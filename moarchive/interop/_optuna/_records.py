"""What is kept with a trial in Optuna's storage: its constraints, and its proposed design."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Set
from typing import Any, TypedDict

from optuna import Study
from optuna.trial import FrozenTrial

CONSTRAINTS = "constraints"  # Optuna's own key, which `best_trials` and the dashboard read
PROPOSAL = "moarchive:proposal"


class Proposal(TypedDict):
    """A design's active parameters. Other processes read it before the trial has asked for them."""

    values: dict[str, float]  # in Optuna's internal form
    shares: dict[str, float]  # of their ranges, for those whose ranges vary


def all_trials(study: Study) -> list[FrozenTrial]:
    """Not `study.get_trials`, which under a Hyperband pruner shows one bracket only."""
    return study._storage.get_all_trials(study._study_id, deepcopy=False)


def has_proposal(trial: FrozenTrial) -> bool:
    return PROPOSAL in trial.system_attrs


def proposal_of(trial: FrozenTrial) -> Proposal:
    return trial.system_attrs.get(PROPOSAL) or Proposal(values={}, shares={})


def store_proposal(study: Study, trial: FrozenTrial, proposal: Proposal) -> None:
    _store(study, trial, PROPOSAL, proposal)


def fixed_values(trial: FrozenTrial) -> dict[str, Any]:
    """The values that a trial has, or was enqueued with."""
    return {**trial.system_attrs.get("fixed_params", {}), **trial.params}


def constraints_of(trial: FrozenTrial) -> dict[str, float]:
    """By name: those of a `constraints_func`, and those of Optuna 5's `trial.set_constraint`."""
    attributes, prefix = trial.system_attrs, f"{CONSTRAINTS}:"
    listed = {str(i): value for i, value in enumerate(attributes.get(CONSTRAINTS) or ())}
    named = {key.removeprefix(prefix): v for key, v in attributes.items() if key.startswith(prefix)}
    return listed | named


def constraints_failed(trial: FrozenTrial) -> bool:
    return trial.system_attrs.get(CONSTRAINTS, ()) is None


def store_constraints(study: Study, trial: FrozenTrial, function: Any) -> None:
    """Record what a `constraints_func` returns, or None if it fails, as Optuna's samplers do."""
    constraints = None
    try:
        constraints = _as_constraints(function(trial))
    finally:
        _store(study, trial, CONSTRAINTS, constraints)


def _as_constraints(returned: Any) -> tuple[float, ...]:
    if isinstance(returned, str | Mapping | Set) or not isinstance(returned, Iterable):
        raise TypeError(f"constraints_func must return a sequence, not {type(returned).__name__}")
    try:
        constraints = tuple(map(float, returned))
    except (TypeError, ValueError) as error:
        raise TypeError(f"constraints_func must return numbers: {error}") from None
    if any(map(math.isnan, constraints)):
        raise ValueError(f"constraints_func must not return NaN, but returned {constraints}")
    return constraints


def _store(study: Study, trial: FrozenTrial, key: str, value: Any) -> None:
    study._storage.set_trial_system_attr(trial._trial_id, key, value)
