"""Problems × algorithms × seeds, under one budget."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any, TypeAlias

from moarchive._core.validation import as_count, as_flag, as_real
from moarchive._engine.budget import Budget
from moarchive._engine.machine import usable_cores
from moarchive._engine.memory import DEFAULT_MEMORY
from moarchive._engine.reports import Bar
from moarchive._engine.signals import interrupts_deferred, sigterm_as_interrupt
from moarchive._extras import require
from moarchive.extend import Algorithm, Problem
from moarchive.formats._text import FilePath
from moarchive.solving._solve import MOST_THREADS
from moarchive.study._backends import Cluster, Submit, outcomes
from moarchive.study._checks import as_label, as_seeds, check_keys
from moarchive.study._folder import Folder
from moarchive.study._job import Job, Key, perform
from moarchive.study._lock import exclusive
from moarchive.study._preparation import Source, prepare
from moarchive.study._processes import Processes
from moarchive.study._record import Record
from moarchive.study._setup import Setup
from moarchive.study._study_file import read_study_file

SetupLike: TypeAlias = Setup | Algorithm | str
Algorithms: TypeAlias = Mapping[str, SetupLike] | Iterable[SetupLike] | SetupLike
Problems: TypeAlias = Mapping[str, Source] | Iterable[str | Problem] | str | Problem
Seeds: TypeAlias = int | Iterable[int]


class Study:
    """Every algorithm on every problem with every seed.

    problems: by label, each a problem, the name of a test problem, or a function without
        arguments that returns a problem. Test problems may also come in a list, or alone.
    algorithms: names, objects from `moarchive.algorithms` or `Setup`s: one, a list, or by label.
    seeds: a list, or a count that stands for 1, 2, ...; or either for each problem's label.
    seconds, evaluations, iterations, threads, memory: for each run, as in `solve`. The memory
        limit does not follow the machine, since it can shape a front.
    """

    def __init__(
        self,
        problems: Problems,
        algorithms: Algorithms,
        *,
        seeds: Seeds | Mapping[str, Seeds] = 10,
        seconds: float | None = None,
        evaluations: int | None = None,
        iterations: int | None = None,
        threads: int = 1,
        memory: float = DEFAULT_MEMORY,
    ) -> None:
        self._problems = _labelled_problems(problems)
        self._setups = _setups_by_problem(_as_setups(algorithms), list(self._problems))
        self._seeds = _seeds_by_problem(seeds, list(self._problems))
        self._budget = Budget(seconds=seconds, evaluations=evaluations, iterations=iterations)
        self._threads = as_count(threads, "threads", most=MOST_THREADS)
        self._memory = as_real(memory, "memory", least=1)

    @staticmethod
    def from_file(path: FilePath) -> Study:
        """The study that a TOML file describes. Any Python file that it names is run."""
        return read_study_file(path, Study).study

    def __len__(self) -> int:
        """The number of runs."""
        return sum(len(self._setups[label]) * len(self._seeds[label]) for label in self._problems)

    def __repr__(self) -> str:
        return f"<Study: {len(self):,} runs on {', '.join(self._problems):.200}>"

    def run(
        self,
        folder: FilePath,
        *,
        workers: int | None = None,
        executor: Executor | None = None,
        scheduler: Any = None,
        retry: bool = False,
        replace_changed: bool = False,
        progress: bool = False,
    ) -> list[Record]:
        """Make the runs that `folder` lacks, store each as it ends, and return all the study's.

        workers: the number of local processes; by default as many as the cores allow.
        executor: makes the runs instead. It is left open.
        scheduler: the address of a Dask scheduler, or a `distributed.Client`, to make them instead.
        retry: also repeat the runs that failed.
        replace_changed: discard stored runs whose problem or settings differ from this study's.
            Otherwise they are a ValueError.
        progress: draw a progress bar on standard error.

        Ctrl-C and SIGTERM raise `KeyboardInterrupt`. The runs under way are then dropped.
        """
        retry, progress = as_flag(retry, "retry"), as_flag(progress, "progress")
        replace_changed = as_flag(replace_changed, "replace_changed")
        _check_backend(workers, executor, scheduler)
        default = max(usable_cores() // self._threads, 1)
        workers = default if workers is None else as_count(workers, "workers")
        with sigterm_as_interrupt(), ExitStack() as stack:
            templates, definitions = prepare(
                self._problems, self._setups, self._budget, self._threads, self._memory
            )
            keys = [Key(*pair, seed) for pair in templates for seed in self._seeds[pair[0]]]
            store = Folder(folder)
            store.path.mkdir(parents=True, exist_ok=True)
            stack.enter_context(exclusive(store.path))
            store.update_plan(definitions, keys, replace=replace_changed)
            records = _read_stored(store, keys, failures=not retry)
            # Seed by seed, so that a study cut short is balanced and algorithms meet the same load.
            missing = sorted((key for key in keys if key not in records), key=lambda key: key.seed)
            jobs = {key: templates[key[:2]]._replace(seed=key.seed) for key in missing}
            if jobs:
                submit = _start_backend(stack, workers, executor, scheduler)
                _complete(records, store, jobs, submit, progress)
        return [records[key] for key in keys]


def _check_backend(workers: int | None, executor: Executor | None, scheduler: object) -> None:
    if sum(choice is not None for choice in (workers, executor, scheduler)) > 1:
        raise ValueError("give only one of workers, executor and scheduler")
    if scheduler is not None:
        require("distributed", extra="dask")
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise TypeError(f"executor must be a concurrent.futures executor, not {executor!r}")


def _start_backend(
    stack: ExitStack, workers: int, executor: Executor | None, scheduler: object
) -> Submit:
    if executor is not None:
        return lambda job: executor.submit(perform, *job)
    backend = Processes(workers) if scheduler is None else Cluster(scheduler)
    stack.callback(backend.close)
    return backend.submit


def _read_stored(store: Folder, keys: list[Key], *, failures: bool) -> dict[Key, Record]:
    records = {}
    for key in keys:
        try:
            record = store.read(key)
        except ValueError as error:
            warnings.warn(f"{error}; that run is made again", RuntimeWarning, stacklevel=3)
            continue
        if record is not None and (failures or record.error is None):
            records[key] = record
    return records


def _complete(
    records: dict[Key, Record], store: Folder, jobs: dict[Key, Job], submit: Submit, progress: bool
) -> None:
    """Make the runs, and add each to the folder and to `records` as it ends."""
    started, total = time.monotonic(), len(records) + len(jobs)
    failed = sum(record.error is not None for record in records.values())
    with ExitStack() as stack:
        if progress:
            bar = Bar("study", total, len(records), clock="{elapsed}<{remaining}")
            stack.callback(bar.close)
        for key, outcome in stack.enter_context(closing(outcomes(submit, jobs))):
            with interrupts_deferred():
                records[key] = store.write(key, outcome)
            failed += isinstance(outcome, str)
            if progress:
                counts = f"{len(records)}/{total} runs" + (f", {failed} failed" if failed else "")
                bar.show(len(records), time.monotonic() - started, counts)


def _labelled_problems(problems: Problems) -> dict[str, Source]:
    labelled: dict[str, Source] = {}
    if isinstance(problems, Mapping):
        labelled = {as_label(label, "a problem's label"): each for label, each in problems.items()}
    else:
        for problem in _listed(problems):
            label = problem if isinstance(problem, str) else getattr(problem, "name", None)
            if not isinstance(label, str):
                raise TypeError(
                    f"a {type(problem).__name__} needs a label: give problems as a dict"
                )
            if label in labelled:
                raise ValueError(f"problems has {label!r} more than once: label them in a dict")
            labelled[label] = problem
    if not labelled:
        raise ValueError("problems is empty")
    return labelled


def _as_setups(algorithms: Algorithms) -> list[Setup]:
    def as_setup(entry: SetupLike) -> Setup:
        return entry if isinstance(entry, Setup) else Setup(entry)

    if isinstance(algorithms, Mapping):
        return [replace(as_setup(each), label=label) for label, each in algorithms.items()]
    return list(map(as_setup, _listed(algorithms)))


def _listed(values: object) -> Iterable[Any]:
    return values if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def _setups_by_problem(setups: list[Setup], problems: list[str]) -> dict[str, dict[str, Setup]]:
    """For each problem, the setups that run on it, by label."""
    assigned: dict[str, dict[str, Setup]] = {problem: {} for problem in problems}
    for setup in setups:
        for problem in setup._select_problems(problems):
            if setup._label in assigned[problem]:
                raise ValueError(
                    f"two algorithms on {problem!r} are called {setup._label!r}: give each a label"
                )
            assigned[problem][setup._label] = setup
    for problem, own in assigned.items():
        if not own:
            raise ValueError(f"algorithms has none that runs on {problem!r}")
    return assigned


def _seeds_by_problem(
    seeds: Seeds | Mapping[str, Seeds], problems: list[str]
) -> dict[str, tuple[int, ...]]:
    if not isinstance(seeds, Mapping):
        return dict.fromkeys(problems, as_seeds(seeds))
    check_keys(seeds, problems, "problem in seeds")
    if missing := [problem for problem in problems if problem not in seeds]:
        raise ValueError(f"seeds has none for {missing[0]!r}")
    return {problem: as_seeds(seeds[problem]) for problem in problems}
