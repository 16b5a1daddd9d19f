"""A file of distances and files of flows, brought to one order of the facilities."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from moarchive._core.labels import Alignment, Labels, are_default
from moarchive._core.validation import Floats
from moarchive.formats._matrices import Matrix
from moarchive.formats._matrix_files import MatrixFile
from moarchive.formats._qap_files import read_flows, read_place_distances
from moarchive.formats._reports import listed
from moarchive.formats._row_kinds import FACILITIES, PLACES
from moarchive.formats._text import FilePath
from moarchive.problems._names import objectives_of_files


def read_matrices(
    distances: FilePath, flows: Sequence[FilePath], encoding: str | None
) -> tuple[list[Floats], Floats, Labels | None, Labels | None]:
    """The flows, the distances, and the names of the places and of the objectives."""
    places = read_place_distances(distances, encoding)
    files = [read_flows(path, encoding) for path in flows]
    paths, n = [os.fspath(path) for path in flows], len(places.values)
    named = dict.fromkeys(name for file in files for name in file.matrices[0].names or ())
    alignment, matrices, reordered = Alignment(), [], False
    for path, file in zip(paths, files, strict=True):
        own = _with_every_facility(file, tuple(named)) if len(named) == n else file.matrices
        if (size := len(own[0].values)) != n:
            sizes = f"{os.fspath(distances)} has {PLACES.counted(n)} and {path} has"
            hint = "; for each spare place, add a facility with no flows" * (size < n)
            raise ValueError(f"the files differ in size: {sizes} {FACILITIES.counted(size)}{hint}")
        order = alignment.order(own[0].names, path)
        reordered |= order is not None
        matrices += [m.values if order is None else m.values[np.ix_(order, order)] for m in own]
    for path, file in zip(paths, files, strict=True):
        if reordered and not file.matrices[0].names:
            cause = "its facilities have no names, and the other files list theirs in two orders"
            raise ValueError(f"{path}: {cause}")
        if path == alignment.source and alignment.labels:
            rule = f"a solution has a place for each of {listed('name', alignment.labels)}"
            file.report.assume(f"{rule}, in this order")
        file.publish()
    names = None if places.names is None or are_default(places.names) else places.names
    titles = [[matrix.title for matrix in file.matrices] for file in files]
    return matrices, places.values, names, objectives_of_files(paths, titles, "places")


def _with_every_facility(file: MatrixFile, names: Labels) -> list[Matrix]:
    """A table of pairs does not list a facility that has no flows of its kind."""
    own = file.matrices[0].names
    if not file.lists_pairs or own is None:
        return file.matrices
    absent = tuple(name for name in names if name not in own)
    if absent:
        file.report.assume(f"it has no flows for {listed('name', absent)}")
    return [
        replace(matrix, names=own + absent, values=np.pad(matrix.values, (0, len(absent))))
        for matrix in file.matrices
    ]
