"""From the `[analysis]` table of a study file to the keywords of `analyse`, and a title."""

from __future__ import annotations

import inspect
from pathlib import Path
from typing import Any

import numpy as np

from moarchive._core.validation import Floats, as_count
from moarchive.extend import Problem
from moarchive.extend._problem import objectives_of
from moarchive.formats._output import format_suffix
from moarchive.formats._point_sets import read_point_file
from moarchive.problems import Benchmark, get
from moarchive.solving import load, solve
from moarchive.study._analysis import analyse
from moarchive.study._checks import as_label, as_table, check_keys, located
from moarchive.study._preparation import make_problem
from moarchive.study._problem_tables import as_path
from moarchive.study._record import Record
from moarchive.study._study_file import StudyFile


def read_analysis(file: StudyFile) -> dict[str, Any]:
    """A small trial analysis finds mistakes in the table now, and not after the runs."""
    settings = dict(file.analysis)
    with located(f"{file.path}: analysis", ValueError):
        _, *keywords = inspect.signature(analyse).parameters
        check_keys(settings, [*keywords, "true_fronts", "title"])
        title = as_label(settings.pop("title", file.path.stem), "title")
        references = _true_fronts(file, settings.pop("true_fronts", None))
        references |= _stored_fronts(file, as_table(settings.pop("references", {}), "references"))
        trial = solve(get("zdt1"), "nsga2", evaluations=100, seed=1)
        analyse([Record("trial", "trial", 1, trial)], **settings)
    return settings | {"references": references, "title": title}


def _true_fronts(file: StudyFile, count: object) -> dict[str, Floats]:
    if count is None:
        return {}
    size = as_count(count, "true_fronts")
    return {
        label: problem.front(size)
        for label, problem in file.study._problems.items()
        if isinstance(problem, Benchmark) and problem._has_front
    }


def _stored_fronts(file: StudyFile, paths: dict[str, Any]) -> dict[str, Floats]:
    check_keys(paths, sources := file.study._problems, "problem")
    return {
        label: _read_front(as_path(path, file.path.parent), make_problem(sources[label]))
        for label, path in paths.items()
    }


def _read_front(path: Path, problem: Problem) -> Floats:
    """The points of a saved result or a text file, in the order of the problem's objectives."""
    objectives = objectives_of(problem)
    if format_suffix(path) == ".npz":
        points = objectives.points(load(path), path.name)
        objectives.direct(problem.maximize, objectives.source)  # refuses other directions
        return points
    content = read_point_file(path)
    points, order = np.concatenate(content.sets), objectives.order(content.names, path.name)
    return objectives.points(points if order is None else points[:, order], path.name)
