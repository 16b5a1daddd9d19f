"""The public interface as text. `python -m tests.surface` adds what is new to surface.txt.

It never takes a line out, since each one is a promise.
"""

import argparse
import dataclasses
import inspect
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import moarchive as mo
from moarchive._core.trees.factory import STRUCTURES
from moarchive.cli._main import _parser

PROMISES = Path(__file__).with_suffix(".txt")
HEADING = "# What users may rely on, a promise a line. To add to it: python -m tests.surface"

SPECIAL_METHODS = ("__call__", "__contains__", "__getitem__", "__iter__", "__len__")

# The package makes these objects, so their constructors are its own business.
ONLY_RETURNED = {
    "Algorithm",
    "Analysis",
    "Benchmark",
    "BoundedArchive",
    "Comparison",
    "Front",
    "MapAnalysis",
    "Members",
    "Problem",
    "Progress",
    "Run",
    "SearchSpace",
    "Trials",
    "Variation",
}


def modules(package=mo):
    """Every module whose path has no leading underscore."""
    yield package
    for found in pkgutil.iter_modules(getattr(package, "__path__", [])):
        if not found.name.startswith("_"):
            yield from modules(import_module(f"{package.__name__}.{found.name}"))


def exports():
    """Each public name in full, with its object. Modules are left out."""
    for module in modules():
        for name in module.__all__:
            if not inspect.ismodule(value := getattr(module, name)):
                yield f"{module.__name__}.{name}", value


def members(kind):
    """A class's public methods, properties and constants, but for those of built-in bases."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("moarchive")]
    names = {name for base in ours for name in vars(base)} - set(fields(kind))
    return {
        name: getattr(kind, name)
        for name in sorted(names)
        if not name.startswith("_") or name in SPECIAL_METHODS
    }


def fields(kind):
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")]
    return list(getattr(kind, "_fields", ()))


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [each.replace(annotation=each.empty) for each in found if _is_public(each)]


def callables():
    """Each public function, constructor and method, under the first name that it goes by."""
    for name, value in _distinct().items():
        if name.rpartition(".")[2] not in ONLY_RETURNED:
            yield name, value
        if inspect.isclass(value):
            for attribute, member in members(value).items():
                if callable(member) and attribute not in SPECIAL_METHODS:
                    yield f"{name}.{attribute}", member


def lines():
    """The whole interface. An option has a line of its own, so that a new one changes no other."""
    return sorted({*_name_lines(), *_call_lines(), *_word_lines(), *_command_lines()})


def broken():
    """The promises that no longer hold. A call that has gained optional operands still does."""
    kept = set(lines())
    for name, function in callables():
        operands, _ = _operands_and_options(function)
        while operands and operands[-1].default is not inspect.Parameter.empty:
            operands.pop()
            kept.add(f"{name}{inspect.Signature(operands)}")
    return sorted(set(promises()) - kept)


def promises():
    return [line for line in PROMISES.read_text("utf-8").splitlines() if not line.startswith("#")]


def _is_public(parameter):
    return parameter.name != "self" and not parameter.name.startswith("_")


def _distinct():
    first = {}
    for name, value in exports():
        first.setdefault(value, name)
    return {name: value for value, name in first.items()}


def _name_lines():
    first = {value: name for name, value in _distinct().items()}
    for name, value in exports():
        if name != first[value]:
            yield f"{name} is {first[value]}"
        elif inspect.isclass(value):
            yield f"{name} is a class"
            for base in value.__mro__[1:]:
                if base in first or base in (tuple, KeyboardInterrupt):
                    yield f"{name} extends {first.get(base, base.__name__)}"
            yield from (f"{name}.{field}" for field in fields(value))
            for attribute, member in members(value).items():
                if isinstance(member, str | int | tuple):
                    yield f"{name}.{attribute} = {member!r}"
                elif attribute in SPECIAL_METHODS or not callable(member):
                    yield f"{name}.{attribute}"


def _operands_and_options(function):
    operands, options = [], []
    for each in parameters(function):
        is_option = each.kind is each.KEYWORD_ONLY and each.default is not each.empty
        (options if is_option else operands).append(each)
    return operands, options


def _call_lines():
    for name, function in callables():
        operands, options = _operands_and_options(function)
        yield f"{name}{inspect.Signature(operands)}"
        yield from (f"{name}(..., {option})" for option in options)


def _word_lines():
    yield from (f"algorithm {name}" for name in mo.algorithms.names())
    yield from (f"test problem {name}" for name in mo.problems.names())
    yield from (f"structure {name}" for name in STRUCTURES)


def _command_lines(parser=None):
    parser = parser or _parser()
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from _command_lines(command)
            continue
        value = {0: "", "?": " [VALUE]", "*": " [VALUE ...]"}.get(action.nargs, " VALUE")
        if not action.option_strings:
            yield f"$ {parser.prog}{value.replace('VALUE', action.metavar)}"
        for flag in action.option_strings:
            for word in [f" {choice}" for choice in action.choices or ()] or [value]:
                yield f"$ {parser.prog} {flag}{word}"


if __name__ == "__main__":
    old, new = set(promises()), set(lines())
    PROMISES.write_text("\n".join([HEADING, *sorted(old | new), ""]), "utf-8", newline="\n")
    print(*(f"+ {line}" for line in sorted(new - old)), sep="\n")
    if lost := broken():
        sys.exit("\n".join(["These promises are broken:", *lost]))
