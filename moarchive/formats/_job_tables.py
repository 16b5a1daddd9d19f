"""The jobs of a flow shop in CSV: a row for each, with a column for each machine."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from moarchive._core.labels import Labels
from moarchive._core.validation import Floats
from moarchive._words import counted
from moarchive.formats._cells import integers, is_date, is_number, is_value
from moarchive.formats._long_tables import heading_words
from moarchive.formats._named_rows import NamedRows
from moarchive.formats._reports import listed_columns
from moarchive.formats._row_kinds import JOBS
from moarchive.formats._text import Text, quote
from moarchive.formats._units import SECONDS, ColumnUnit

_DUE = {"due", "duedate", "deadline"}
_JOB_IDS = {"job", "order", "id", "no", "nr", "number", "index"}
_MACHINE = {"machine", "m", "stage", "station", "step", "op", "operation", "time", "p", "t"}
_MACHINE_NAME = re.compile(r"m(achine)?[ _]?\d+", re.I)
_NO_MACHINE = {"priority", "weight", "quantity", "qty", "release", "arrival", "cost", "price"}


@dataclass(frozen=True)
class FlowShopData:
    """The (jobs, machines) processing times, with the due dates and the names that they have."""

    times: Floats
    due: Floats | None = None
    names: Labels | None = None
    machines: Labels | None = None


@dataclass(frozen=True, kw_only=True)
class JobColumns:
    """What the user has said about the columns, each by its heading or its number from 1."""

    machines: Sequence[str] = ()
    due: Sequence[str] = ()  # one at most
    label_column: Sequence[str] = ()  # one at most
    ignore: Sequence[str] = ()


def parse_job_table(text: Text, chosen: JobColumns, *, needs_due: bool) -> FlowShopData:
    """The times and the due dates are brought to one unit."""
    table = NamedRows(text, JOBS)
    if not chosen.machines:
        _check_layout(table)
    asked = table.find([*chosen.machines, *chosen.due])
    machines, due = asked[: len(chosen.machines)], asked[len(chosen.machines) :]
    table.ignore(chosen.ignore)
    due = due or _due_column(table, needed=needs_due)
    table.read_names(chosen.label_column)
    machines = machines or _other_machines(table)
    if not table.has_header:
        table.report.assume("took each row for a job, as there is no header")
    else:
        table.report.remark(f"took {listed_columns(table.headings, machines)} for machines")
    if due:
        tell = table.report.remark if needs_due else table.report.assume
        unused = "" if needs_due else ", which only the objective tardiness uses"
        tell(f"took {table.title(due[0])} for due dates from the start of the first job{unused}")
    _attach_units_of_headings(table, machines + due)
    values = table.amounts(machines + due, [ColumnUnit()], signed=due)
    names = table.names_of(machines)
    table.publish(f"on {counted(len(machines), 'machine')}")
    return FlowShopData(
        values[:, : len(machines)], values[:, -1] if due else None, table.names, names
    )


def _check_layout(table: NamedRows) -> None:
    """Refuse a table whose rows may be something other than jobs."""
    headings, first = [heading.casefold() for heading in table.headings], table.rows[0].cells
    lists_machines = any(
        heading in ("machine", "machines") and (k == 0 or not is_value(first[k]))
        for k, heading in enumerate(headings)
    )
    are_named_so = all(map(_MACHINE_NAME.fullmatch, table.cells(0)))
    if lists_machines or (are_named_so and not any(map(_MACHINE_NAME.fullmatch, headings))):
        fix = "give each job a row and each machine a column, or else name the columns of times"
        raise table.error(f"the rows do not seem to be jobs; {fix}")
    if table.has_header:
        return
    if _counts_columns(first):
        raise table.error("this row may be a job or a header; head the machines M1, M2 and so on")
    for row in table.rows_above:
        if any(map(is_number, row.cells)):
            cause = "this is neither the start of a flow shop in a known format, nor a header"
            raise table.text.error(row.line, f"{cause} such as job,cut,paint")


def _counts_columns(cells: Sequence[str]) -> bool:
    """Whether a row is 0, 1, ... or 1, 2, 3, ..., as a header of numbers would be."""
    return integers(cells) in ([*range(max(len(cells), 2))], [*range(1, max(len(cells), 3) + 1)])


def is_no_machine(heading: str) -> bool:
    """Whether a heading says that its column holds something other than processing times."""
    words = heading_words(heading)
    return bool(words & (_DUE | _NO_MACHINE)) or (bool(words) and words <= _JOB_IDS)


def _due_column(table: NamedRows, *, needed: bool) -> list[int]:
    """The column that is headed as due dates are, if it is `needed` or can be used as it is."""
    found = [k for k in table.unused() if heading_words(table.headings[k]) & _DUE]
    if len(found) > 1:
        raise table.error(f"{listed_columns(table.headings, found)} may be due dates; choose one")
    if needed and not found:
        raise table.error("tardiness needs due dates; head their column due, or name it")
    for k in table.use(found):
        dated = next((row for row in table.rows if is_date(row.cells[k])), None)
        if not needed and (dated or not all(table.cells(k))):
            table.report.assume(f"left out {table.title(k)}, which only tardiness uses")
            return []
        if dated:
            cause = f"in {table.title(k)}, {quote(dated.cells[k])} is a date"
            fix = "write the working time from the start of the first job until it is due"
            raise table.text.error(dated.line, f"{cause}; {fix}")
    return found


def _other_machines(table: NamedRows) -> list[int]:
    """All the other columns of numbers, but for those headed as something else."""
    others = [k for k in table.numeric_columns() if _is_no_machine(table.headings[k])]
    if table.use(others):
        table.report.leave_out(f"{listed_columns(table.headings, others)} (name any machine)")
    machines = table.take_the_rest("a machine", _MACHINE)
    if not machines:
        cause = "this is not the start of a flow shop in Taillard's or OR-Library's format"
        raise table.error(f"{cause}, and no column holds processing times")
    return machines


def _is_no_machine(heading: str) -> bool:
    words = heading_words(heading)
    return bool(words & _NO_MACHINE) and not words & {"machine", "station"}


def _attach_units_of_headings(table: NamedRows, columns: Sequence[int]) -> None:
    """Write 5 as "5 min" under "cut (min)", unless all the numbers are plain and in one unit."""
    units = {k: table.units[k] for k in columns if table.units[k] in SECONDS}
    is_plain = all(is_number(cell) or not cell for k in columns for cell in table.cells(k))
    if is_plain and len(set(units.values())) <= 1:
        return
    for row in table.rows:
        for k, unit in units.items():
            if is_number(row.cells[k]):
                row.cells[k] += f" {unit}"
