"""From a `[[problems]]` table of a study file to a function that makes the problem."""

from __future__ import annotations

import inspect
import os
import runpy
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from moarchive._core.validation import as_flag
from moarchive.problems import (
    TSP,
    FlowShop,
    Knapsack,
    MaxDiversity,
    QuadraticAssignment,
    RegionMapping,
    get,
)
from moarchive.study._checks import as_label, as_list, check_keys
from moarchive.study._preparation import Source, is_problem

KINDS = ("test", "tsp", "diversity", "regions", "knapsack", "qap", "flowshop", "python")
_READ_OR_GENERATED: dict[str, type[Knapsack | QuadraticAssignment | FlowShop]] = {
    "knapsack": Knapsack,
    "qap": QuadraticAssignment,
    "flowshop": FlowShop,
}
_LISTS_OF_NAMES = ("objectives", "gravity", "sizes")


def read_problem(table: Mapping[str, Any], base: Path) -> tuple[str, Source]:
    """The default label, and the problem's source. Paths are relative to `base`."""
    options = dict(table)
    kind = options.pop("kind", "test")
    check_keys([kind], KINDS, "kind")
    if kind == "test":
        name = as_label(_pop_required(options, "name"), "name")
        return name, get(name, **options)
    if kind in ("tsp", "qap") and "generate" in options:
        family = as_label(options.pop("generate"), "generate")
        generate = TSP.generate if kind == "tsp" else QuadraticAssignment.generate
        return family, _factory(generate, [family], {"seed": 1} | options)
    if kind == "tsp":
        paths = [as_path(file, base) for file in as_list(_pop_required(options, "files"))]
        return "+".join(path.stem for path in paths), _factory(TSP.from_files, paths, options)
    if kind == "diversity":
        path = as_path(_pop_required(options, "file"), base)
        return path.stem, _factory(MaxDiversity.from_file, [path], options)
    if kind == "regions":
        return _regions(options, base)
    if kind in _READ_OR_GENERATED:
        return _read_or_generated(kind, options, base)
    return _from_python_file(options, base)


def _regions(options: dict[str, Any], base: Path) -> tuple[str, Source]:
    if options.pop("generate", False):
        return "regions", _factory(RegionMapping.generate, [], {"seed": 1} | options)
    paths = [as_path(_pop_required(options, key), base) for key in ("units", "adjacency")]
    for key in options.keys() & {"times", "flows", "links"}:
        files = options[key]
        if isinstance(files, dict):
            options[key] = {name: as_path(file, base) for name, file in files.items()}
        elif isinstance(files, list):
            options[key] = [as_path(file, base) for file in files]
        else:
            options[key] = as_path(files, base)
    return paths[0].stem, _factory(RegionMapping.from_files, paths, options)


def _read_or_generated(kind: str, options: dict[str, Any], base: Path) -> tuple[str, Source]:
    problem = _READ_OR_GENERATED[kind]
    if as_flag(options.pop("generate", False), "generate"):
        parameters = inspect.signature(problem.generate).parameters.values()
        required = [each.name for each in parameters if each.default is each.empty]
        sizes = [_pop_required(options, name) for name in required]
        return kind, _factory(problem.generate, sizes, {"seed": 1} | options)
    path = as_path(_pop_required(options, "file"), base)
    if "flows" in options:
        options["flows"] = [as_path(file, base) for file in as_list(options["flows"])]
    # Names such as knapsack.100.2 differ only in what looks like a suffix.
    label = path.name if path.suffix[1:].isdigit() else path.stem
    return label, _factory(problem.from_file, [path], options)


def _from_python_file(options: dict[str, Any], base: Path) -> tuple[str, Source]:
    path, name = (
        as_path(_pop_required(options, "file"), base),
        as_label(_pop_required(options, "name"), "name"),
    )
    check_keys(options, ["arguments"])
    path.stat()  # for the usual message if it is missing
    try:
        with _importing_beside(path):
            names = runpy.run_path(os.fspath(path), run_name="moarchive_study_code")
    except Exception as error:
        raise ValueError(f"{path} raised {type(error).__name__}: {error}") from error
    if name not in names:
        raise ValueError(f"{path} does not define {name!r}")
    if callable(names[name]) and not is_problem(names[name]):
        return name, partial(names[name], **options.get("arguments", {}))
    if "arguments" in options:
        raise ValueError(f"{name} is not a function or a class, so it takes no arguments")
    return name, names[name]


@contextmanager
def _importing_beside(script: Path) -> Iterator[None]:
    """Let a script import its neighbours, then forget them, so that they are pickled by value."""
    folder, before = os.fspath(script.parent), set(sys.modules)
    sys.path.insert(0, folder)
    try:
        yield
    finally:
        sys.path.remove(folder)
        for name in set(sys.modules) - before:
            if getattr(sys.modules[name], "__file__", None) == os.path.join(folder, f"{name}.py"):
                del sys.modules[name]


def _factory(make: Callable[..., Any], arguments: list[Any], options: dict[str, Any]) -> Source:
    parameters = inspect.signature(make).parameters.values()
    check_keys(options, [each.name for each in parameters if each.default is not each.empty])
    lists = {key: as_list(options[key]) for key in _LISTS_OF_NAMES if key in options}
    return partial(make, *arguments, **options | lists)


def _pop_required(options: dict[str, Any], key: str) -> Any:
    if key not in options:
        others = f"; it has {', '.join(options)}" if options else ""
        raise ValueError(f"the key {key!r} is missing{others}")
    return options.pop(key)


def as_path(text: object, base: Path) -> Path:
    return base / os.path.expanduser(os.path.expandvars(as_label(text, "a path")))
