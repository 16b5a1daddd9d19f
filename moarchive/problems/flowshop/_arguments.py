"""Users' processing times and due dates, whose faults are reported by job and machine."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from moarchive._core.frames import Frame, is_frame
from moarchive._core.labels import Labels, are_default, listed, matching_order
from moarchive._core.validation import Floats, as_choice, as_floats
from moarchive._warnings import warn
from moarchive.formats._job_tables import is_no_machine
from moarchive.problems._labelled import Labelled, labelled_rows, renaming_order
from moarchive.problems._names import as_names

OBJECTIVES = ("makespan", "flowtime", "tardiness")
LARGEST_SUM = 1e300  # an objective must stay finite when it is weighted or added to another


class Times(NamedTuple):
    """The checked (jobs, machines) processing times, and the labels that they have."""

    values: Floats
    jobs: Labels | None
    machines: Labels | None
    rows: list[int] | None  # each job's row in the user's table, if `names` changed the order


def as_chosen_objectives(objectives: Iterable[str], has_due: bool) -> Labels:
    """A selection of `OBJECTIVES`, in the user's order. One name may stand alone."""
    chosen = as_names([objectives] if isinstance(objectives, str) else objectives, "objectives")
    if not chosen:
        raise ValueError(f"objectives must name at least one of {', '.join(OBJECTIVES)}")
    for name in chosen:
        as_choice(name, "each objective", OBJECTIVES)
    if "tardiness" in chosen and not has_due:
        raise ValueError("the objective tardiness needs due, a due date for each job")
    return chosen


def as_times(
    times: Any, names: Iterable[object] | None, machines: Iterable[object] | None
) -> Times:
    """A copy of the times. A data frame's index labels the jobs, and its header the machines."""
    if isinstance(times, str | bytes) or hasattr(times, "__fspath__"):
        raise TypeError("times must be an array; FlowShop.from_file reads files")
    rows = columns = None
    if is_frame(times):
        frame = Frame(times)
        frame.take_row_labels()
        times, rows, columns = frame.array(), frame.row_labels, frame.column_labels
        if machines is None and (others := list(filter(is_no_machine, columns))):
            warn(
                f"every column of times is taken for a machine, {listed(others)} too. Make the "
                "jobs' names the index and pass due dates as due=, or confirm with machines="
            )
    array = _as_array(times, "times")
    if array.ndim != 2 or not array.size:
        raise ValueError(
            f"times must have a row for each job and a column for each machine, and at least one "
            f"of each, not shape {array.shape}"
        )
    jobs, job_order = _named(rows, names, "names", array.shape[0], "jobs")
    machines, machine_order = _named(columns, machines, "machines", array.shape[1], "machines")
    array = array[job_order or slice(None)][:, machine_order or slice(None)]

    def cell(job: int, machine: int) -> str:
        return f"the time of job {_label(jobs, job)} on machine {_label(machines, machine)}"

    values = _finite(array, "times", cell)
    if (values < 0).any():
        job, machine = np.argwhere(values < 0)[0]
        raise ValueError(f"{cell(job, machine)} is {values[job, machine]:g}: none may be negative")
    if values.max() > LARGEST_SUM / len(values) / values.size:
        job, machine = divmod(int(values.argmax()), values.shape[1])
        raise ValueError(f"{cell(job, machine)} is {values.max():g}: too large to add up")
    return Times(values, jobs, machines, job_order)


def as_due(due: Any, times: Times) -> Floats:
    """A copy of the due dates, in the order of the jobs."""
    n, jobs = len(times.values), times.jobs
    if isinstance(due, Mapping):
        given = Labelled(list(due.values()), tuple(map(str, due)))
    else:
        given = labelled_rows(due)
    array = _as_array(given.values, "due")
    array = array[:, 0] if is_frame(due) and array.shape[1] == 1 else array
    order = matching_order(given.labels, "due", jobs or tuple(map(str, range(n))), "times")
    if array.shape != (n,):
        raise ValueError(f"due must have a date for each of the {n} jobs, not shape {array.shape}")
    if given.own_labels() is None and order is None:
        order = times.rows

    def cell(job: int) -> str:
        return f"the due date of job {_label(jobs, job)}"

    dates = _finite(array if order is None else array[order], "due", cell)
    if dates.min() < -LARGEST_SUM / n:
        raise ValueError(f"{cell(int(dates.argmin()))} is {dates.min():g}: too early to add up")
    return dates


def _named(
    own: Labels | None, given: Iterable[object] | None, name: str, count: int, of: str
) -> tuple[Labels | None, list[int] | None]:
    """The labels of the jobs or machines, and the order that the `given` ones put them in."""
    if given is not None:
        labels = as_names(given, name, count, of)
        return labels, renaming_order(own, labels, name)
    if own is None or are_default(own):
        return None, None
    return as_names(own, f"the list of {of} in times"), None


def _label(labels: Labels | None, index: int) -> str:
    return str(index) if labels is None else repr(labels[index])


def _as_array(values: Any, name: str) -> NDArray[Any]:
    """The values in a type that keeps each as it is. A masked one becomes None."""
    if isinstance(values, np.ndarray) and hasattr(values, "mask"):
        return np.array(values.tolist(), dtype=object)
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must be a rectangular array: its rows differ in length") from None
    return np.array(values, dtype=object) if array.dtype.kind in "US" else array


def _finite(array: NDArray[Any], name: str, cell: Callable[..., str]) -> Floats:
    """A copy as float64. `cell` describes an entry by its indices."""
    if array.dtype.hasobject:
        for index, value in np.ndenumerate(array):
            if not isinstance(value, numbers.Real):
                raise ValueError(f"{cell(*index)} is {value!r}, which is not a number")
    values = as_floats(array, name) + 0.0  # the sum is a copy, and has no negative zero
    if not np.isfinite(values).all():
        index = tuple(np.argwhere(~np.isfinite(values))[0])
        raise ValueError(f"{cell(*index)} is {values[index]}: it must be a finite number")
    return values
