"""One run, in a form that can be sent to another machine."""

from __future__ import annotations

import pickle
import signal
import traceback
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import moarchive
from moarchive._engine.signals import sigterm_as_interrupt
from moarchive.formats import _plain_data
from moarchive.problems._pymoo import as_problem
from moarchive.solving import Result, solve

Outcome: TypeAlias = Result | str  # or what went wrong

ATTEMPTS = 2  # at a run whose worker dies: the first death may have come from outside
NOT_PLAIN = "the solutions are not plain data, so the repr of each stands in for it"


class Key(NamedTuple):
    """What identifies a run in a study."""

    problem: str
    algorithm: str
    seed: int


class Job(NamedTuple):
    """The arguments of `perform`.

    problem: the pickle of the problem, or of its factory. Each run unpickles its own, so none sees
        what another has done to it.
    method: the pickle of the `Setup` and the keywords for `solve`.
    """

    problem: bytes
    method: bytes
    seed: int
    version: str


class WorkerLostError(Exception):
    """Workers died while they made this run, and perhaps others too."""


def perform(problem: bytes, method: bytes, seed: int, version: str) -> Outcome:
    """Make a run. An exception means that the worker is at fault, and not the run."""
    if version != moarchive.__version__:
        raise ValueError(f"a worker has moarchive {moarchive.__version__}, not {version}")
    with sigterm_as_interrupt() as sigterm:
        try:
            return _solve(problem, method, seed)
        finally:
            if sigterm.received:  # an executor's process must end, and not take the next run
                signal.signal(signal.SIGTERM, signal.SIG_DFL)
                signal.raise_signal(signal.SIGTERM)


def _solve(problem: bytes, method: bytes, seed: int) -> Outcome:
    try:
        made, is_factory = pickle.loads(problem)
        instance = as_problem(made() if is_factory else made)
        setup, keywords = pickle.loads(method)
        archive = setup._archive_for(instance, seed)
        return _storable(solve(instance, seed=seed, archive=archive, **keywords))
    except (Exception, SystemExit) as error:
        vars(error).pop("__notes__", None)  # they point to a result that stays here
        return f"{type(error).__name__}: {error}\n\n{traceback.format_exc()}"


def _storable(result: Result) -> Result:
    if result.solutions.dtype.hasobject:
        try:
            _plain_data.each(_plain_data.tagged, result.solutions)
        except TypeError:
            texts: Any = list(map(repr, result.solutions))
            return replace(result, solutions=texts, notes=(*result.notes, NOT_PLAIN))
    return result
