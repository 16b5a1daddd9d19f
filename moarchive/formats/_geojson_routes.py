"""A route as GeoJSON (RFC 7946): a line with its totals, and a point for each stop."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from moarchive._core.validation import LARGEST_EXACT_INTEGER, Floats
from moarchive.formats._output import open_output
from moarchive.formats._text import FilePath

_Line = list[list[float]]


def write_route(
    path: FilePath,
    names: Sequence[str],
    stops: Floats,
    totals: Mapping[str, float],
    *,
    closed: bool,
) -> None:
    """`stops` has a longitude and a latitude for each name, in the order of travel."""
    stops = stops.copy()
    stops[:, 0] -= 360 * np.sign(stops[:, 0]) * (np.abs(stops[:, 0]) > 180)
    features = (
        json.dumps(feature, ensure_ascii=False, allow_nan=False)
        for feature in _features(names, stops.tolist(), totals, closed)
    )
    text = '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
    with open_output(path, (".geojson", ".json")) as stream:
        stream.write(text.encode(errors="replace"))


def _features(
    names: Sequence[str], stops: _Line, totals: Mapping[str, float], closed: bool
) -> Iterator[dict[str, Any]]:
    lines = _cut_at_antimeridian(stops + stops[:1] if closed else stops)
    properties = {name: _plain(total) for name, total in totals.items()}
    if len(lines) == 1:
        yield _feature("LineString", lines[0], properties)
    else:
        yield _feature("MultiLineString", lines, properties)
    for order, (name, stop) in enumerate(zip(names, stops, strict=True), start=1):
        yield _feature("Point", stop, {"name": name, "order": order})


def _feature(kind: str, coordinates: object, properties: Mapping[str, object]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _plain(total: float) -> float:
    return int(total) if total.is_integer() and abs(total) <= LARGEST_EXACT_INTEGER else total


def _cut_at_antimeridian(stops: _Line) -> list[_Line]:
    """Without the cuts, a map would draw a leg from Fiji to Samoa the long way round the world."""
    lines = [stops[:1]]
    for stop in stops[1:]:
        (x0, y0), (x1, y1) = lines[-1][-1], stop
        if abs(x1 - x0) > 180:
            edge, span = 180.0 if x0 > 0 else -180.0, 360 - abs(x1 - x0)
            latitude = y0 + (y1 - y0) * abs(edge - x0) / span if span else y0
            lines[-1].append([edge, latitude])
            lines.append([[-edge, latitude]])
        lines[-1].append(stop)
    return lines
