"""Put facilities in places, so that those with large flows between them are close."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from moarchive.cli import _instances, _search
from moarchive.cli._inputs import add_encoding
from moarchive.problems import QuadraticAssignment
from moarchive.problems.qap._generators import KINDS

NAME = "qap"

_SIZES = {"facilities": 30, "objectives": 2}


def add_arguments(parser: ArgumentParser) -> None:
    instance = parser.add_argument_group("instance")
    add = instance.add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE",
        help="a file of Knowles and Corne or of QAPLIB; with --flows, the distances between places",
    )
    add(
        "--flows",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="for each objective, the flows between facilities: a matrix, or rows of from,to,flow",
    )
    _instances.add_generate(instance, _SIZES, KINDS)
    add_encoding(instance)
    _search.add_arguments(parser)


def run(options: Namespace) -> None:
    if options.flows and options.file is None and not options.generate:
        raise ValueError("give the file of distances before --flows")
    _instances.check_source(options, _SIZES, ("flows", "encoding"))
    flows = options.flows or []
    _search.check_options(options, inputs=[] if options.generate else [options.file, *flows])
    seed = _search.choose_seed(options)
    if options.generate:
        n, n_obj = _instances.sizes(options, _SIZES)
        problem = QuadraticAssignment.generate(options.generate, n=n, n_obj=n_obj, seed=seed)
    else:
        problem = QuadraticAssignment.from_file(
            options.file, flows=flows, encoding=options.encoding
        )
    _search.search(problem, options, seed=seed)
