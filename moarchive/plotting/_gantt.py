"""A flow shop's schedule as a Gantt chart."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moarchive._core.validation import Floats
from moarchive._extras import require
from moarchive.plotting._axes import FIGURE, flat_axes, literal, new_axes
from moarchive.problems import FlowShop

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Jobs take these in the order of the schedule, so neighbours differ. Dark text reads on each.
_COLOURS = (
    *("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb"),
    *("#99ddff", "#bbcc33", "#bb99dd", "#ffbb66", "#bbbbbb"),
)
_INK, _LATE = "#222222", "#cc2233"
_BAR_HEIGHT = 0.8  # of a row
_FONT_SIZE = 8
_MOST_MACHINE_NAMES = 30
_MOST_OUTLINED = 100  # jobs, beyond which outlines would hide the bars
_MOST_NAMED = 300  # jobs


def gantt(problem: FlowShop, solution: ArrayLike, *, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw a schedule, with a row for each machine and a bar for each operation. Returns the axes.

    A job has one colour, and its name on each bar that has room for it. Beyond 100 jobs, a run of
    them shares a colour. If there are due dates, a band below the machines joins the end of each
    job to its due date, in red if the job is late.

    Args:
        problem: The instance.
        solution: An order of the jobs, such as a row of `result.solutions`.
        ax: Where to draw; by default a new figure.
        **style: Passed to matplotlib's `PolyCollection` of the bars, such as `edgecolor`. A list
            as `facecolor` has a colour for each job, in the order of `problem.times`.
    """
    require("matplotlib", extra="plot")
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import to_rgba_array

    if not isinstance(problem, FlowShop):
        raise TypeError(f"problem must be a FlowShop, not {type(problem).__name__}")
    start, end = problem.schedule(solution)
    n, m = start.shape
    if ax is None:
        ax = new_axes(settings=FIGURE | {"figsize": (11, np.clip(1.8 + 0.35 * m, 3, 8))})
    ax = flat_axes(ax)

    style = normalize_kwargs(style, PolyCollection)
    own = style.pop("facecolor", style.pop("color", _colours(np.argsort(np.asarray(solution)))))
    colours = np.resize(to_rgba_array(own), (n, 4))
    outline = min(15 / n, 0.8) if n <= _MOST_OUTLINED else 0
    style = {"edgecolor": "white", "linewidth": outline} | style
    bars = PolyCollection(_corners(start, end), facecolor=colours.repeat(m, 0), **style)
    ax.add_collection(bars)

    named = range(0, m, -(-m // _MOST_MACHINE_NAMES))
    rows: list[float] = list(named)
    labels = [literal(problem.machines[i] if problem.machines else i) for i in named]
    makespan, bottom = end.max() or 1.0, m - 0.4
    ax.set_xlim(0, 1.02 * makespan)
    if problem.due is not None:
        bottom = _draw_due_dates(ax, problem.due, end[:, -1], colours, m)
        rows, labels = [*rows, bottom], [*labels, "due"]
        bottom += 0.4
    ax.set_yticks(rows, labels)
    ax.set(ylim=(bottom, -0.6), xlabel="time", ylabel="machine", axisbelow=True)
    values = zip(problem.objectives, problem.evaluate([np.asarray(solution)])[0], strict=True)
    ax.set_title(", ".join(f"{name} {value:,.10g}" for name, value in values))
    ax.grid(axis="x", color="0.9")
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right"]].set_visible(False)
    if n <= _MOST_NAMED:
        _name_bars(ax, problem.names or tuple(map(str, range(n))), start, end)
    return ax


def _colours(places: NDArray[np.intp]) -> Floats:
    """A colour for each job's place. Where bars are thin, a run of jobs has shades of one."""
    from matplotlib.colors import to_rgba_array

    run = 1 if len(places) <= _MOST_OUTLINED else -(-len(places) // (2 * len(_COLOURS)))
    colours: Floats = to_rgba_array(_COLOURS)[places // run % len(_COLOURS)]
    colours[places % run % 2 == 1, :3] *= 0.85
    return colours


def _corners(start: Floats, end: Floats) -> Any:
    """The four corners of each operation's bar, job by job."""
    x = np.stack([start, end, end, start], axis=-1)
    y = np.arange(start.shape[1])[:, None] + _BAR_HEIGHT / 2 * np.array([-1, -1, 1, 1])
    return np.stack(np.broadcast_arrays(x, y), axis=-1).reshape(-1, 4, 2)


def _draw_due_dates(ax: Axes, due: Floats, ends: Floats, colours: Floats, m: int) -> float:
    """Mark each due date, with a line from the end of its job. Returns the row of the marks.

    A date far outside the schedule is marked at the edge, by an arrowhead that points to it.
    """
    from matplotlib.collections import LineCollection

    n, top, late = len(due), m - 1 + _BAR_HEIGHT / 2, ends > due
    row, makespan = top + max(1.0, m / 7), ends.max() or 1.0
    shown = np.clip(due, 0, 1.25 * makespan)
    ax.set_xlim(0, 1.02 * max(makespan, shown.max()))
    width = np.clip(6 / np.sqrt(n), 0.3, 1.2)
    lines = [[(end, top), (date, row)] for end, date in zip(ends, shown, strict=True)]
    ax.add_collection(LineCollection(lines, color=np.where(late, _LATE, "0.7"), linewidth=width))
    for chosen, marker in ((shown == due, "o"), (shown > due, "<"), (shown < due, ">")):
        ax.scatter(
            shown[chosen],
            np.full(chosen.sum(), row),
            s=np.clip(900 / n, 4, 45),
            color=colours[chosen],
            marker=marker,
            edgecolor=_INK,
            linewidth=width / 3,
            zorder=3,
            clip_on=False,
        )
    ax.annotate(
        f"late jobs: {late.sum():,} of {n:,}",
        (1, 0.5),
        xycoords=("axes fraction", ax.xaxis.label),
        ha="right",
        va="center",
        color=_LATE if late.any() else _INK,
    )
    return row


def _name_bars(ax: Axes, names: tuple[str, ...], start: Floats, end: Floats) -> None:
    """Write each job's name on the bars that hold it, along them or else upright."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    # The room is in points. A layout engine may still move the axes, which seldom shrinks them.
    box = ax.get_window_extent()
    widths = (end - start) / np.ptp(ax.get_xlim()) * box.width * 72 / ax.figure.dpi
    height = _BAR_HEIGHT / np.ptp(ax.get_ylim()) * box.height * 72 / ax.figure.dpi
    size = _FONT_SIZE if len(names) <= 25 else _FONT_SIZE - 2
    font = FontProperties(size=size)
    for job, name in enumerate(names):
        length = text_to_path.get_text_width_height_descent(name, font, ismath=False)[0] + 1
        along = (widths[job] >= length) & (height >= size)
        upright = (widths[job] >= size) & (height >= length)
        for machine in np.flatnonzero(along | upright).tolist():
            ax.text(
                (start[job, machine] + end[job, machine]) / 2,
                machine,
                literal(name),
                rotation=0 if along[machine] else 90,
                rotation_mode="anchor",
                ha="center",
                va="center_baseline",
                fontsize=size,
                color=_INK,
                clip_on=True,
                in_layout=False,
            )
