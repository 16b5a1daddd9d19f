"""Writes names beside their points, each on the side where it hides least."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from moarchive._core.validation import Floats
from moarchive.plotting._axes import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Right or left, and above or below, in order of preference.
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_ACROSS = {1: "left", 0: "center", -1: "right"}
_UP = {1: "bottom", 0: "center", -1: "top"}
_LETTER = np.array([0.56, 1.1])  # the typical width and height, in font sizes
_SAMPLES = 40  # points along each line
_OVERLAP = 1000  # what hiding a name or a place costs, where a point of a line costs 1
_OUTSIDE = 20  # and what crossing the frame costs


def write_names(
    ax: Axes, names: Sequence[str], places: Floats, path: Floats, *, bold: int, needed: int
) -> None:
    """Write the names that the axes do not have yet, clear of each other and of the `path`.

    The first `bold` of them stand out. Those after the first `needed` are written only if they fit.
    """
    ax.autoscale_view()
    ax.apply_aspect()
    scale = 72 / ax.figure.dpi  # all sizes below are in points
    spots, corners = ax.transData.transform(places) * scale, ax.transData.transform(path) * scale
    line = np.linspace(corners[:-1], corners[1:], _SAMPLES).reshape(-1, 2)
    frame = ax.bbox.get_points() * scale
    written = {(text.get_text(), getattr(text, "xy", None)) for text in ax.texts}
    centres, halves = spots, np.full(spots.shape, 1.5)  # of the boxes that are taken
    for i, (name, place) in enumerate(zip(names, map(tuple, places.tolist()), strict=True)):
        size, gap = (9.0, 7.0) if i < bold else (8.0 if needed > bold else 6.5, 4.0)
        half = _LETTER * (len(name) * (1.15 if i < bold else 1), 1) * size / 2
        offsets = _SIDES * gap / np.hypot(*_SIDES.T)[:, None]
        options = spots[i] + offsets + _SIDES * half
        hidden = (np.abs(options[:, None] - centres) < half + halves).all(axis=2).sum(axis=1)
        crossed = (np.abs(options[:, None] - line) < half + 1).all(axis=2).sum(axis=1)
        outside = ((options - half < frame[0]) | (options + half > frame[1])).any(axis=1)
        side = int((_OVERLAP * hidden + _OUTSIDE * outside + crossed).argmin())
        if hidden[side] and i >= needed:
            continue
        centres, halves = np.vstack([centres, options[side]]), np.vstack([halves, half])
        if (literal(name), place) not in written:
            ax.annotate(
                literal(name),
                place,
                xytext=tuple(offsets[side]),
                textcoords="offset points",
                ha=_ACROSS[_SIDES[side, 0]],
                va=_UP[_SIDES[side, 1]],
                fontsize=size,
                fontweight="bold" if i < bold else "normal",
                color="#222222",
                bbox={"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 0.3},
                zorder=5,
            )
