"""Choosing the subcommand, and reporting how it ended by a message and an exit status."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from moarchive import __version__
from moarchive._engine.signals import sigterm_as_interrupt
from moarchive._extras import MissingExtraError
from moarchive.cli._inputs import printing_reports

# Each has NAME, add_arguments(parser) and run(options), which may return an exit status.
# Its docstring is its help.
_SUBCOMMANDS = (
    "tsp",
    "diversity",
    "regions",
    "knapsack",
    "qap",
    "flowshop",
    "front",
    "indicators",
    "study",
)

_USER_ERROR = 2
_INTERRUPTED = 130  # as shells report SIGINT
_PIPE_CLOSED = 141  # SIGPIPE
_TERMINATED = 143  # and SIGTERM


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or those of the process, and return its status."""
    with sigterm_as_interrupt() as sigterm:
        status = _run(arguments)
    return _TERMINATED if sigterm.received else status


def _run(arguments: Sequence[str] | None) -> int:
    try:
        arguments = sys.argv[1:] if arguments is None else arguments
        options = _parser(arguments).parse_args(_with_values_attached(arguments))
        with printing_reports(quiet=options.quiet):
            return options.run(options) or 0
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        with open(os.devnull, "wb") as null:  # or Python complains at exit that it cannot flush
            os.dup2(null.fileno(), sys.stdout.fileno())
        return _PIPE_CLOSED
    except (ValueError, OSError, MemoryError, MissingExtraError) as error:
        print("moarchive: error:", *_describe(error).splitlines(), file=sys.stderr)
        return _USER_ERROR


def _with_values_attached(arguments: Sequence[str]) -> list[str]:
    """Join --missing to a value such as -1e9 or -inf, which argparse would take for an option."""
    joined: list[str] = []
    for word in arguments:
        if joined[-1:] == ["--missing"] and re.match(r"-([\d.]|inf)", word, re.IGNORECASE):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _parser(arguments: Sequence[str] = ()) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="moarchive", description="Multi-objective optimisation.", allow_abbrev=False
    )
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    named = [name for name in _SUBCOMMANDS if name in arguments[:1]]
    for name in named or _SUBCOMMANDS:  # the others are slow to import
        module = import_module(f"moarchive.cli._{name}")
        subparser = subparsers.add_parser(
            module.NAME, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    for each in (parser, *subparsers.choices.values()):
        each.add_argument("--version", action="version", version=f"moarchive {__version__}")
    return parser


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename is not None:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, MemoryError):
        return f"out of memory: {error}".removesuffix(": ")
    return str(error)
