"""The options of the subcommands whose instance is either read from one file or generated."""

from __future__ import annotations

from argparse import Namespace, _ActionsContainer
from collections.abc import Mapping, Sequence

from moarchive._core.validation import as_count

COLUMNS = "A column goes by its heading, or else by its number from 1."


def add_generate(
    group: _ActionsContainer, defaults: Mapping[str, int], kinds: Sequence[str] = ()
) -> None:
    """--generate, which may take one of `kinds`, and an option for each of its sizes."""
    purpose = "make an instance from the seed instead"
    if kinds:
        choices = f"{purpose}: {', '.join(kinds)} (default: {kinds[0]})"
        group.add_argument(
            "--generate", nargs="?", const=kinds[0], choices=kinds, metavar="KIND", help=choices
        )
    else:
        group.add_argument("--generate", action="store_true", help=purpose)
    for name, default in defaults.items():
        explanation = f"with --generate (default: {default})"
        group.add_argument(f"--{name}", type=int, metavar="N", help=explanation)


def add_column_options(group: _ActionsContainer, rows: str) -> None:
    group.add_argument("--label-column", metavar="COLUMN", help=f"the one that names the {rows}")
    group.add_argument("--ignore", action="append", metavar="A,B", help="columns to pass over")


def check_source(options: Namespace, defaults: Mapping[str, int], for_files: Sequence[str]) -> None:
    """Refuse the options that do not go with the chosen source of the instance."""
    if (options.file is not None) == bool(options.generate):
        raise ValueError("give either a file or --generate")
    sources = ("a file", "--generate") if options.generate else ("--generate", "a file")
    for name in for_files if options.generate else defaults:
        if getattr(options, name) is not None:
            raise ValueError(
                "--{} goes with {}, not with {}".format(name.replace("_", "-"), *sources)
            )
    if options.generate and options.initial is not None and options.seed is None:
        raise ValueError("--initial with --generate needs the --seed that made the instance")


def sizes(options: Namespace, defaults: Mapping[str, int]) -> list[int]:
    """The sizes of the instance to generate, in the order of their `defaults`."""
    given = {name: getattr(options, name) for name in defaults}
    return [
        defaults[name] if size is None else as_count(size, f"--{name}")
        for name, size in given.items()
    ]
