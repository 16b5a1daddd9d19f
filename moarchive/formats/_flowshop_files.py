"""Reads a flow shop from a benchmark file or a table, whose format is recognised by its content."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moarchive._core.labels import listed
from moarchive._core.validation import Floats
from moarchive._words import counted
from moarchive.formats._job_tables import FlowShopData, JobColumns, parse_job_table
from moarchive.formats._number_lines import NumberLines, is_mostly_numbers, whole_numbers
from moarchive.formats._numbers import Row
from moarchive.formats._text import FilePath, quote, read_text

_SIZES = re.compile(r"number of jobs\W+number of machines", re.I)
_TIMES = re.compile(r"processing times?\W*", re.I)
_NAME = re.compile(r"instance:? (\S+)", re.I)
_MOST_SIZES = 5  # Taillard gives a seed and two bounds after the numbers of jobs and machines


class _Instance(NamedTuple):
    name: str
    times: Floats
    layout: str


def read_flow_shop(
    path: FilePath,
    columns: JobColumns,
    *,
    instance: int | str | None,
    needs_due: bool,
    encoding: str | None,
) -> FlowShopData:
    """Read a table with the given `columns`, or one `instance` of a benchmark file."""
    text = read_text(path, encoding)
    lines = NumberLines(text)
    if (start := _find_sizes(lines)) is None:
        if instance not in (None, 1):
            raise text.error(None, f"a table holds one instance, so there is none {instance!r}")
        return parse_job_table(text, columns, needs_due=needs_due)
    instances = _parse_instances(lines, start)
    if columns != JobColumns():
        raise text.error(None, "this is a benchmark file, which has no columns to choose")
    if needs_due:
        raise text.error(None, "tardiness needs due dates, and this benchmark file has none")
    _, times, layout = _choose(lines, instances, instance)
    sizes = f"{counted(len(times), 'job')} on {counted(times.shape[1], 'machine')}"
    lines.report.publish(f"{sizes} from {layout}")
    return FlowShopData(times)


def _find_sizes(lines: NumberLines) -> int | None:
    """The row with the numbers of jobs and machines, or None if the file is a table."""
    rows = lines.rows
    if marks := [i for i, row in enumerate(rows[:-1]) if _SIZES.match(_words(row))]:
        return marks[0] + 1
    start = lines.first_numbers()
    if start is None or not 2 <= len(sizes := whole_numbers(rows[start])) <= _MOST_SIZES:
        return None
    if not (below := rows[start + 1 :]):
        return None
    if _TIMES.fullmatch(_words(below[0])):
        return start
    width = len(below[0].cells)
    if not all(sizes[:2]) or sizes == list(range(1, width)):  # a header that numbers the machines
        return None
    if start and len(rows[start - 1].cells) == width == len(rows[-1].cells):  # a header
        return None
    if width != len(sizes):
        fits = width in (sizes[0], sizes[1], 2 * sizes[1]) or (len(sizes) == 2 < width)
        return start if fits and is_mostly_numbers(below[0]) else None
    n, m = sizes[:2]
    if len(sizes) == 2 and (len(below), width) in ((n, m), (m, n), (n, 2 * m)):
        cause = "this row may be a job, or the numbers of jobs and machines"
        raise lines.text.error(rows[start].line, f"{cause}; make the file a table with a header")
    return None


def _parse_instances(lines: NumberLines, start: int) -> list[_Instance]:
    """Lines of words stand between the instances, and one of them may give the next its name."""
    rows, instances, end = lines.rows, [], 0
    while True:
        names = [match[1] for row in rows[end:start] if (match := _NAME.fullmatch(_words(row)))]
        times, layout, end = _parse_times(lines, start)
        instances.append(_Instance("".join(names[-1:]), times, layout))
        following = next((i for i in range(end, len(rows)) if is_mostly_numbers(rows[i])), None)
        if following is None or (following == end and not _repeats_sizes(rows[start], rows[end])):
            after = f"the {counted(len(times), 'job')} and {counted(times.shape[1], 'machine')}"
            lines.leave_out_words([], rows[end:], f"{after} of line {rows[start].line}")
            if cut := [row for row in rows[end:] if _SIZES.match(_words(row))]:
                raise lines.text.error(cut[0].line, "the file ends before this instance")
            return instances
        start = following


def _repeats_sizes(header: Row, row: Row) -> bool:
    return len(whole_numbers(row)) == len(header.cells)


def _parse_times(lines: NumberLines, start: int) -> tuple[Floats, str, int]:
    """The (jobs, machines) times under a row of sizes, their layout, and the row after them."""
    header = lines.rows[start]
    sizes = whole_numbers(Row(header.line, header.cells[:2]))
    if len(sizes) < 2 or not all(sizes) or len(header.cells) > _MOST_SIZES:
        cause = f"the numbers of jobs and machines are expected, not {quote(_words(header))}"
        raise lines.text.error(header.line, cause)
    n, m = sizes
    is_marked = any(_TIMES.fullmatch(_words(row)) for row in lines.rows[start + 1 : start + 2])
    start += 1 + is_marked
    below = lines.rows[start : start + n]
    by_machine = is_marked or len(header.cells) == _MOST_SIZES
    if not is_marked and _are_pairs(below, m):
        rows = lines.block(start, n, 2 * m, "job", header)
        return _parse_pairs(lines, rows), "pairs of a machine and a time", start + n
    if n == m > 1 and not by_machine:
        cause = "with as many jobs as machines, each row may be either"
        fix = "if they are machines, put the line 'processing times' above them"
        raise lines.text.error(header.line, f"{cause}; {fix}; otherwise use a table with a header")
    widths = [len(row.cells) for row in below]
    if by_machine or widths.count(n) >= widths.count(m):
        rows = lines.block(start, m, n, "machine", header)
        times = lines.amounts(rows, lambda k, j: _time_of(j, k)).reshape(m, n)
        return times.T, "a row for each machine", start + m
    rows = lines.block(start, n, m, "job", header)
    return lines.amounts(rows, _time_of).reshape(n, m), "a row for each job", start + n


def _are_pairs(rows: Sequence[Row], m: int) -> bool:
    """Whether in most rows, every other number counts the machines from 0 or from 1."""
    lists = [sorted(whole_numbers(Row(row.line, row.cells[::2]))) for row in rows]
    counting = [
        each for each in lists if each and each == list(range(each[0], each[0] + len(each)))
    ]
    count = sum(each[0] <= 1 and len(each) >= min(m, 2) for each in counting)
    return 2 * count > len(rows) and len(rows[0].cells) > 1


def _parse_pairs(lines: NumberLines, rows: Sequence[Row]) -> Floats:
    """Every job must visit the machines in the same order, or it is a job shop."""

    def cell_name(job: int, k: int) -> str:
        return _time_of(job, k // 2) if k % 2 else f"machine {k // 2 + 1} of job {job + 1}"

    pairs = lines.amounts(rows, cell_name).reshape(len(rows), -1, 2)
    if (differs := pairs[:, :, 0] != pairs[0, :, 0]).any():
        job, k = np.argwhere(differs)[0]
        cause = f"job {job + 1} has the machine {rows[job].cells[2 * k]} where job 1 has"
        why = "in a flow shop, all jobs visit the machines in one order"
        raise lines.text.error(rows[job].line, f"{cause} {rows[0].cells[2 * k]}; {why}")
    return pairs[:, :, 1]


def _choose(lines: NumberLines, instances: list[_Instance], wanted: int | str | None) -> _Instance:
    """An instance by its name, or by its number from 1."""
    names = [each.name for each in instances]
    if wanted is None and len(instances) == 1:
        return instances[0]
    numbered = (str(number) for number in range(1, len(names) + 1))
    for labels in ([name.casefold() for name in names], list(numbered)):
        if wanted not in (None, "") and labels.count(key := str(wanted).casefold()) == 1:
            lines.report.remark(f"took instance {wanted} of {len(instances)}")
            return instances[labels.index(key)]
    choices = f"its number from 1 to {len(names)}"
    choices += f" or by its name: {listed(names)}" if all(names) else ""
    cause = f"the file holds {counted(len(names), 'instance')}"
    cause += "" if wanted is None else f", and none is {wanted!r}"
    raise lines.text.error(None, f"{cause}; choose the instance by {choices}")


def _time_of(job: int, machine: int) -> str:
    return f"job {job + 1} on machine {machine + 1}"


def _words(row: Row) -> str:
    return " ".join(row.cells)
