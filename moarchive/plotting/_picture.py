"""Drawing straight into an image file, without pyplot and so without a window system."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from moarchive._extras import require
from moarchive.formats._output import format_suffix, open_output
from moarchive.formats._text import FilePath
from moarchive.plotting._axes import FIGURE, add_axes
from moarchive.plotting._front import plot_front
from moarchive.solving import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.gridspec import SubplotSpec

_CHOSEN = "#cc2233"
_FORMATS = ("png", "svg", "pdf", "eps", "jpg", "jpeg")
_UNDATED: dict[str, dict[str, Any]] = {
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
}


def picture_format(path: FilePath) -> str:
    """The format that a file's name asks for, having checked that it can be drawn."""
    suffix = format_suffix(path)[1:]
    if suffix not in _FORMATS:
        raise ValueError(f"{path}: a picture's name must end in .{', .'.join(_FORMATS)}")
    require("matplotlib", extra="plot")
    return suffix


@contextmanager
def open_picture(path: FilePath, settings: Mapping[str, Any] = FIGURE) -> Iterator[Figure]:
    """An empty figure, which is written to the file once it has been drawn."""
    suffix = picture_format(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(**settings)
    yield figure
    # Without the date and random ids, the same picture is the same file.
    with open_output(path, [f".{suffix}"]) as stream, rc_context({"svg.hashsalt": "moarchive"}):
        figure.savefig(stream, format=suffix, dpi=150, **_UNDATED.get(suffix, {}))


def draw_choice(figure: Figure, cell: SubplotSpec, result: Result, row: int) -> Axes:
    """Draw a front into part of a figure, with one of its points marked."""
    point = result.points[row]
    ax = figure.add_subplot(cell, projection="3d" if len(point) == 3 else None)
    plot_front(result, ax=ax)
    if len(point) > 3:  # parallel coordinates, whose scales the rest of the front has set
        return plot_front(point[None], ax=ax, objectives=result.objectives, color=_CHOSEN, lw=2.5)
    spot = np.append(point, [0] * (len(point) == 1))
    ax.plot(*spot[:, None], "o", color=_CHOSEN, markersize=11, fillstyle="none", mew=1.5)
    return ax


def save_picture(result: Result, path: FilePath) -> None:
    """Draw the front of a result into a file."""
    with open_picture(path) as figure:
        ax = plot_front(result, ax=add_axes(figure, len(result.objectives)))
        ax.set_title(f"Pareto front by {result.algorithm}, size {len(result):,}")
