"""What is fuzzed. A target takes any bytes, and raises only if the product has gone wrong."""

import contextlib
import io
import pickle
import warnings
import zipfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import moarchive as mo
from moarchive.cli import main
from moarchive.formats import read_point_sets, read_tour
from moarchive.formats._geojson import read_outlines
from moarchive.problems import (
    TSP,
    FlowShop,
    Knapsack,
    MaxDiversity,
    QuadraticAssignment,
    RegionMapping,
)
from moarchive.study import Study
from tests.safety import sample_files
from tests.safety.subjects import ARCHIVES, flat_front, solutions
from tests.solving.samples import sample_result


class Target(NamedTuple):
    run: Callable[[bytes, Path], object]  # the path is a folder for its files
    seeds: Callable[[Path], list[bytes]]


def reading(read, samples):
    """A reader either reads a file or refuses it with a ValueError."""

    def run(data, folder):
        (path := folder / "input").write_bytes(data)
        with contextlib.suppress(ValueError), warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # on what was left out
            read(path)

    return Target(run, lambda folder: sample_files.in_every_form(samples))


def read_items(path):
    for options in ({}, {"m": 2}, {"m": 2, "metric": "euclidean"}, {"m": 2, "metric": "hamming"}):
        with contextlib.suppress(ValueError):
            MaxDiversity.from_file(path, **options)


def read_knapsack(path):
    for options in ({}, {"capacity": 5}, {"capacity": {"2": "1 kg"}, "minimize": "3"}):
        with contextlib.suppress(ValueError):
            Knapsack.from_file(path, **options)


def read_assignment(path):
    for flows in ([], [path]):
        with contextlib.suppress(ValueError):
            QuadraticAssignment.from_file(path, flows=flows)


def read_flow_shop(path):
    for options in ({}, {"instance": 2}, {"objectives": ["tardiness"]}):
        with contextlib.suppress(ValueError):
            FlowShop.from_file(path, **options)


def read_territory(path):
    """The file holds all the tables, with a form feed between them."""
    names = ("units", "adjacency", "times", "flows", "links")
    paths = {name: path.with_name(name) for name in names}
    for name, table in zip(names, (path.read_bytes() + b"\f" * 4).split(b"\f"), strict=False):
        paths[name].write_bytes(table)
    RegionMapping.from_files(**paths)


def filter_table(path):
    arguments = ["--minimize", "x", "--maximize", "y", "-o", str(path.with_name("front"))]
    with contextlib.redirect_stderr(io.StringIO()):
        assert main(["front", str(path), *arguments]) in (0, 2)


def read_study(path):
    with contextlib.suppress(OSError):  # it names other files
        Study.from_file(path)


# Results. Checksums would stop nearly every change at the door, so the members are changed too.

MEMBERS = ("points", "solutions", "history", "moarchive_result")
BETWEEN_MEMBERS = b"\f\f\f\f"


def load_result(data, folder):
    path = folder / "result.npz"
    if data.startswith(b"PK"):
        path.write_bytes(data)
    else:
        with zipfile.ZipFile(path, "w") as bundle:
            for name, member in zip(MEMBERS, data.split(BETWEEN_MEMBERS), strict=False):
                bundle.writestr(f"{name}.npy", member)
    try:
        result = mo.load(path)
    except ValueError:
        return
    assert repr(result)
    assert len(result.points) == len(result.solutions)


def saved_results(folder):
    objects = np.array([{1: (2.5, "a")}, frozenset([b"b", None])])
    path, seeds = folder / "result.npz", []
    for result in (sample_result(), sample_result(solutions=objects, labels=None)):
        result.save(path)
        with zipfile.ZipFile(path) as bundle:
            members = [bundle.read(f"{name}.npy") for name in MEMBERS]
        seeds += [path.read_bytes(), BETWEEN_MEMBERS.join(members)]
    return seeds


# Archives. A pickle can run any code, so it is the state within that is damaged, and not its bytes.

NUMBERS = (0, 1, -1, 2, 3, 64, 2**31, 2**63 - 1, -(2**63), 2**64, 0.5, 5e-324, 1e308, -1e308)
ODD_VALUES = (*NUMBERS, np.inf, -np.inf, np.nan, None, True, "", "list", [], (), {}, [[]], (True,))


@cache
def pickled_state(name):
    archive = ARCHIVES[name]()
    archive.extend(flat_front(12, archive.n_obj), solutions(12))
    return pickle.dumps((type(archive), archive.__getstate__()))


def damaged(value, how, where, odd):
    """A value replaced, cut short, lengthened, or with one entry changed."""
    if how == 0 or not isinstance(value, dict | list | tuple | np.ndarray) or not len(value):
        return odd
    if isinstance(value, dict):
        key = sorted(value)[where % len(value)]
        return value | {key: damaged(value[key], how - 1, where // len(value), odd)}
    if how == 1:
        return value[: where % len(value)]
    if how == 2:
        return np.concatenate([value, value]) if isinstance(value, np.ndarray) else value * 2
    if not isinstance(value, np.ndarray):
        return [odd if i == where % len(value) else item for i, item in enumerate(value)]
    value = value.copy()
    with contextlib.suppress(ValueError, TypeError, OverflowError):
        value.flat[where % value.size] = value.flat[how % value.size] if odd is None else odd
    return value


def restore_archive(data, folder):
    """The first byte picks the archive, and each four after it do some damage."""
    kind, state = pickle.loads(pickled_state(list(ARCHIVES)[sum(data[:1]) % len(ARCHIVES)]))
    for field, how, where, odd in zip(*[iter(data[1:17])] * 4, strict=False):
        key = sorted(state)[field % len(state)]
        state[key] = damaged(state[key], how % 6, where, ODD_VALUES[odd % len(ODD_VALUES)])
    archive = kind.__new__(kind)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            archive.__setstate__(state)
        except (ValueError, TypeError, LookupError, AttributeError, OverflowError, MemoryError):
            return
        with contextlib.suppress(ValueError):  # a hypervolume that overflows, or odd payloads
            archive.extend(flat_front(20, archive.n_obj, seed=1), solutions(20))
    assert len(archive) == len(archive.points) == len(archive.payloads)
    assert not any(archive.dominating(point) for point in archive.points)


TARGETS = {
    "cities": reading(TSP.from_files, sample_files.CITIES),
    "tour": reading(read_tour, sample_files.TOURS),
    "items": reading(read_items, sample_files.ITEMS),
    "knapsack": reading(read_knapsack, sample_files.KNAPSACKS),
    "qap": reading(read_assignment, sample_files.ASSIGNMENTS),
    "flowshop": reading(read_flow_shop, sample_files.FLOW_SHOPS),
    "territory": reading(read_territory, sample_files.TERRITORIES),
    "outlines": reading(partial(read_outlines, codes=["a", "b"]), sample_files.OUTLINES),
    "point-sets": reading(read_point_sets, sample_files.POINT_SETS),
    "front": reading(filter_table, sample_files.TABLES),
    "study": reading(read_study, sample_files.STUDIES),
    "result": Target(load_result, saved_results),
    "archive": Target(
        restore_archive, lambda folder: [bytes([i, i, 3, i, i]) for i in range(len(ARCHIVES))]
    ),
}
