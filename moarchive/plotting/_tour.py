"""A tour or an open path among its cities."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from moarchive._core.validation import Floats
from moarchive._extras import require
from moarchive.plotting._axes import flat_axes, legend_entry
from moarchive.plotting._place_names import write_names
from moarchive.problems import TSP
from moarchive.problems._distances import Places
from moarchive.problems.tsp._maps import Coordinates, as_tour, find_places, from_start

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMES = 150
_ALWAYS_NAMED = 60
_MOST_ARROWS = 40
_MOST_MARKERS = 2_000  # beyond which the legs are too short for arrows, and colour shows the order
_SHADES = 256
_MOST_STRETCH = 5  # of latitude against longitude, near a pole
_ENDS = {"start": ("o", "#1a9850"), "end": ("s", "#cc2233")}


def plot_tour(
    problem: TSP,
    tour: ArrayLike,
    *,
    ax: Axes | None = None,
    label: str | None = None,
    objective: int | str | None = None,
    coordinates: Coordinates | None = None,
    **style: Any,
) -> Axes:
    """Draw a tour or an open path, with its direction and its ends, and return the axes.

    Up to 60 cities are named, and up to 150 where there is room. Above 2,000 cities, colour shows
    the direction in place of arrows, unless a `color` or a `label` is given.

    Args:
        problem: The instance.
        tour: A permutation of 0 to n - 1, such as a row of `result.solutions`.
        ax: Where to draw; by default a new figure. Each call takes the next colour.
        label: The tour's name in the legend.
        objective: The index or name of the objective whose coordinates place the cities; by default
            the first in degrees, or else the first that has any. The first two axes are drawn.
        coordinates: The places of the cities, instead of an objective's: (n, 2) values of x and y,
            a data frame, which may have the headings latitude and longitude, or a file.
        **style: Passed to matplotlib's `plot`, such as `color` or `linewidth`.
    """
    require("matplotlib", extra="plot")
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    if not isinstance(problem, TSP):
        raise TypeError(f"problem must be a TSP, not {type(problem).__name__}")
    n = problem.n_cities
    order = from_start(problem, as_tour(tour, n))
    places = find_places(problem, coordinates, objective)
    points = _on_the_page(places)
    path = points[np.append(order, order[0]) if problem.closed else order]

    ax = flat_axes(ax)
    aspect = 1.0
    if places.geographic:
        aspect = min(1 / abs(np.cos(np.radians(points[:, 1].mean()))), _MOST_STRETCH)
        ax.set(xlabel="longitude", ylabel="latitude")
    ax.set_aspect(aspect, adjustable="box")
    ax.margins(0.1 if n <= _MOST_NAMES else 0.04)
    _draw_path(ax, path, aspect, normalize_kwargs(style, Line2D) | legend_entry(label))

    ends = {"start": order[0], "end": order[-1]}
    if problem.closed:
        ends = {} if problem.start is None else {"start": order[0]}
    for role, city in ends.items():
        marker, color = _ENDS[role]
        x, y = points[city]
        ax.scatter(x, y, s=90, marker=marker, color=color, edgecolor="white", zorder=4)
    names = {int(city): f"{problem.cities[city]} ({role})" for role, city in ends.items()}
    if n <= _MOST_NAMES:
        names |= {city: name for city, name in enumerate(problem.cities) if city not in names}
    needed = n if n <= _ALWAYS_NAMED else len(ends)
    lines = path if n <= _MOST_NAMES else path[:1]
    write_names(ax, [*names.values()], points[[*names]], lines, bold=len(ends), needed=needed)
    return ax


def _on_the_page(places: Places) -> Floats:
    """Longitudes on both sides of the antimeridian are continued past 180 degrees."""
    points = places.on_a_map()
    if places.geographic and np.ptp(points[:, 0]) > 180 > np.ptp(points[:, 0] % 360):
        return np.column_stack([points[:, 0] % 360, points[:, 1]])
    return points


def _draw_path(ax: Axes, path: Floats, aspect: float, style: dict[str, Any]) -> None:
    width = float(np.clip(20 / np.sqrt(len(path)), 0.4, 1.5))
    defaults: dict[str, Any] = {"linewidth": width}
    if len(path) > _MOST_MARKERS + 1:
        if style.keys() & {"color", "label"}:
            ax.plot(*path.T, **defaults | style)
        else:
            _draw_shaded(ax, path, defaults | style)
        return
    defaults |= {"marker": "o", "markersize": 3 * width, "markeredgewidth": 0}
    (line,) = ax.plot(*path.T, **defaults | style)
    _draw_arrows(ax, path, aspect, color=line.get_color(), alpha=line.get_alpha())


def _draw_shaded(ax: Axes, path: Floats, style: dict[str, Any]) -> None:
    """The path in pieces, whose colour goes from dark at the first stop to light at the last."""
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize

    colors = colormaps["viridis"](np.linspace(0, 0.92, _SHADES))
    cuts = np.linspace(0, len(path) - 1, _SHADES + 1).astype(int)
    for color, first, last in zip(colors, cuts, cuts[1:], strict=False):
        ax.plot(*path[first : last + 1].T, color=color, **style)
    scale = ScalarMappable(Normalize(1, len(path)), ListedColormap(colors))
    bar = ax.inset_axes((1.03, 0, 0.03, 1))
    ax.figure.colorbar(scale, cax=bar, label="stop, in the order of travel", format="{x:,.0f}")


def _draw_arrows(ax: Axes, path: Floats, aspect: float, **style: Any) -> None:
    """An arrowhead on the longest leg of each stretch of the path, if it has room for one."""
    legs = np.diff(path, axis=0)
    lengths = np.hypot(legs[:, 0], legs[:, 1] * aspect)
    stretches = np.array_split(np.arange(len(legs)), min(len(legs), _MOST_ARROWS))
    chosen = np.array([stretch[lengths[stretch].argmax()] for stretch in stretches])
    room = min(0.025 * (np.ptp(path, axis=0) * (1, aspect)).max(), lengths.max() / 2)
    if not len(chosen := chosen[lengths[chosen] > room]):
        return
    directions = legs[chosen] * (1, aspect) / lengths[chosen, None]
    size = 0.115 if len(legs) <= _MOST_NAMES else 0.085  # inches
    ax.quiver(
        *(path[chosen] + legs[chosen] / 2).T,
        *directions.T,
        units="inches",
        scale_units="inches",
        scale=1 / size,
        width=size / 5,
        headwidth=4,
        headlength=5,
        headaxislength=4,
        minshaft=1,
        pivot="middle",
        zorder=2.5,
        **style,
    )
