"""Making and checking everything that a study's runs need, before the first of them starts."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from importlib import import_module
from typing import TypeAlias

import moarchive
from moarchive._engine.budget import Budget
from moarchive.archives import EpsilonArchive
from moarchive.archives._kernels import BaseArchive
from moarchive.extend import Problem
from moarchive.extend._problem import objectives_of
from moarchive.problems import get
from moarchive.problems._pymoo import PymooProblem, from_pymoo, is_pymoo_problem
from moarchive.solving._fingerprint import describe, fingerprint
from moarchive.study._checks import located
from moarchive.study._folder import Definitions
from moarchive.study._job import Job
from moarchive.study._setup import Setup

Source: TypeAlias = Problem | PymooProblem | str | Callable[[], Problem | PymooProblem]


def prepare(
    problems: Mapping[str, Source],
    setups: Mapping[str, Mapping[str, Setup]],
    budget: Budget,
    threads: int,
    memory: float,
) -> tuple[dict[tuple[str, str], Job], Definitions]:
    """For each problem and algorithm, a job with seed 0, and the settings that define its runs."""
    jobs, definitions = {}, {}
    for label, source in problems.items():
        with located(f"problem {label!r}"):
            problem = make_problem(source)
            pickled, digest = _pack(problem, source)
        for name, setup in setups[label].items():
            with located(f"algorithm {name!r} on {label!r}"):
                limits = setup._budget() or budget
                algorithm = setup._algorithm_for(problem, limits)
                _check_archive(setup, problem)
                keywords = dict(
                    asdict(limits), threads=threads, memory=memory, epsilon=setup.epsilon
                )
                arguments = keywords | {"algorithm": algorithm}
                method = _pickle((replace(setup, problems=None), arguments))
            definition = keywords | {
                "moarchive": moarchive.__version__,
                "problem": digest,
                "algorithm": algorithm.name,
                "parameters": algorithm,
                "archive": setup.archive,
                "capacity": setup.capacity,
                "archive_options": setup.archive_options,
            }
            jobs[label, name] = Job(pickled, method, 0, moarchive.__version__)
            definitions[label, name] = describe(definition)
    return jobs, definitions


def is_problem(value: object) -> bool:
    return not isinstance(value, type) and (isinstance(value, Problem) or is_pymoo_problem(value))


def make_problem(source: Source) -> Problem:
    made: object = source
    if isinstance(source, str):
        made = get(source)
    elif callable(source) and not is_problem(source):
        made = source()
    if is_pymoo_problem(made):
        made = from_pymoo(made)
    if isinstance(made, type) or not isinstance(made, Problem):
        raise TypeError(
            "it must be a problem, a test problem's name or a function that returns a problem, "
            f"but gives {made!r:.60}"
        )
    return made


def _pack(problem: Problem, source: Source) -> tuple[bytes, str]:
    """The pickle of the problem or, if it has none, of its factory; and a fingerprint.

    That is the one which earlier releases gave the problem, so that their studies go on.
    """
    try:
        return _pickle((problem, False)), fingerprint(problem._earlier_form() or problem)
    except TypeError:
        if is_problem(source):
            raise
        return _pickle((source, True)), fingerprint((source, problem))


def _pickle(value: object) -> bytes:
    try:
        return bytes(import_module("cloudpickle").dumps(value))
    except MemoryError:
        raise
    except Exception as error:  # whatever a user's __reduce__ raises
        raise TypeError(
            f"it cannot be sent to a worker ({error}); give a function that makes it"
        ) from error


def _check_archive(setup: Setup, problem: Problem) -> None:
    archive = setup._archive_for(problem, 0)
    if setup.archive is not None and not isinstance(archive, BaseArchive):
        raise TypeError(f"archive must return an archive, not {archive!r:.60}")
    if setup.epsilon is not None and describe(setup.epsilon) != 0:
        EpsilonArchive(problem.n_obj, objectives_of(problem).each(setup.epsilon, "epsilon"))
