"""Our optimiser of expensive functions beside Optuna's samplers and pymoo, as Markdown tables.

    python -m bench.function_quality --results ~/functions.jsonl --methods ours tpe --cases eight
    python -m bench.function_quality --results ~/functions.jsonl --tables

Every run is scored on the front of all the feasible designs that it evaluated. Each finished run
is added to the results file, and is not made again. Set OMP_NUM_THREADS=1 and
OPENBLAS_NUM_THREADS=1, since times are those of the processor. Optuna's Gaussian processes spend
half their time on page faults unless glibc keeps freed memory: set MALLOC_MMAP_THRESHOLD_,
MALLOC_TRIM_THRESHOLD_ and MALLOC_TOP_PAD_ to 1073741824, 4294967296 and 268435456.
"""

import argparse
import json
import math
from collections import defaultdict
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import mean
from time import process_time

from bench.function_optimisers import METHODS, import_library
from bench.function_problems import CASES, EIGHT, HELD_OUT, KINDS, Case
from bench.timing import header, row

GROUPS = {"eight": EIGHT, "held-out": HELD_OUT, "kinds": KINDS}
BUDGETS = (50, 100, 300, 2000)
KEY = ("method", "setup", "case", "budget", "seed")

Results = dict[tuple[str, str, str, int, int], dict]


class OutOfTime(BaseException):
    """Ends a run. An optimiser would take an Exception for a failed call."""


class Recorder:
    """A case's function that keeps each call's outcome, and the optimiser's seconds until then."""

    def __init__(self, case: Case, cap: float) -> None:
        self.case, self.cap = case, cap
        self.outputs: list[dict | None] = []
        self.seconds: list[float] = []
        self._spent, self._returned = 0.0, process_time()

    def __call__(self, **design: object) -> dict:
        self._spent += process_time() - self._returned
        if self._spent > self.cap:
            raise OutOfTime
        self.seconds.append(self._spent)
        self.outputs.append(None)
        try:
            self.outputs[-1] = outputs = self.case.function(**design)
        finally:
            self._returned = process_time()
        return outputs

    def score(self, budget: int) -> float:
        outcomes = filter(None, map(self.case.outcome, filter(None, self.outputs[:budget])))
        return self.case.score([point for point, over in outcomes if max(over, default=0) <= 0])


def run(
    method: str, setup: str, name: str, budgets: list[int], seed: int, cap: float
) -> list[dict]:
    """One run to the greatest of the budgets, with a record for each. Those past the cap have no
    score."""
    case = CASES[name]
    import_library(method)
    recorder, reached = Recorder(case, cap), max(budgets)
    try:
        METHODS[method][setup](replace(case, function=recorder), reached, seed)
    except OutOfTime:
        reached = len(recorder.outputs)
    return [
        dict(zip(KEY, (method, setup, name, budget, seed), strict=True))
        | (
            {"score": recorder.score(budget), "seconds": recorder.seconds[:budget][-1]}
            if budget <= reached
            else {"cap": cap, "reached": reached}
        )
        for budget in budgets
    ]


def run_missing(options: argparse.Namespace, results: Results) -> None:
    """Every case gets its first seed before any gets its second."""
    setups = [
        (method, setup)
        for method in options.methods
        for setup in METHODS[method]
        if setup in (options.setups or [setup])
    ]
    for seed, name, (method, setup) in product(range(1, options.seeds + 1), options.cases, setups):
        known = {b: results.get((method, setup, name, b, seed), {}) for b in options.budgets}
        missing = [
            b for b, r in known.items() if "score" not in r and r.get("cap", 0) < options.cap
        ]
        if method == "ours":  # whose choices depend on the budget
            runs = [[budget] for budget in options.budgets if options.again or budget in missing]
        else:
            runs = [budgets] if (budgets := options.budgets if options.again else missing) else []
        for budgets in runs:
            if process_time() > options.total:
                return
            for record in run(method, setup, name, budgets, seed, options.cap):
                results[tuple(record[field] for field in KEY)] = record
                with options.results.open("a") as file:
                    print(json.dumps(record), file=file)


def read_results(path: Path) -> Results:
    """A later line replaces an earlier one of the same run."""
    records = map(json.loads, path.read_text().splitlines()) if path.exists() else ()
    return {tuple(record[field] for field in KEY): record for record in records}


def print_table(results: Results, names: list[str], budget: int, seeds: int, *, each: bool) -> None:
    """A row for each method, with its best set-up: for `each` case, or else one for them all."""
    runs = defaultdict(list)
    for (method, setup, name, evaluations, seed), record in results.items():
        if evaluations == budget and seed <= seeds and name in names and "score" in record:
            runs[method, setup, name].append(record)
    if not runs:
        return
    scores = {key: mean(record["score"] for record in found) for key, found in runs.items()}

    def best(method: str, names: list[str]) -> str:
        """Of the set-ups with the most runs, so that a lucky seed decides nothing."""

        def merit(setup: str) -> tuple[int, float]:
            keys = [key for name in names if (key := (method, setup, name)) in scores]
            return sum(len(runs[key]) for key in keys), sum(scores[key] for key in keys)

        return max(METHODS[method], key=merit)

    def cell(key: tuple[str, str, str]) -> str:
        if key not in scores:
            return "–"
        return f"{scores[key]:.3f}" + (f" ({len(runs[key])})" if len(runs[key]) < seeds else "")

    header(f"{budget:,} evaluations", *names, "mean", "ms a proposal")
    for method in METHODS:
        keys = [(method, best(method, [name] if each else names), name) for name in names]
        if found := [record for key in keys if key in scores for record in runs[key]]:
            is_whole = all(key in scores for key in keys)
            row(
                method if each or len(METHODS[method]) == 1 else f"{method}, {keys[0][1]}",
                *map(cell, keys),
                f"{mean(scores[key] for key in keys):.4f}" if is_whole else "–",
                f"{1000 * mean(record['seconds'] for record in found) / budget:.1f}",
            )


def print_tables(options: argparse.Namespace, results: Results) -> None:
    print(f"Mean hypervolume ratio over {options.seeds} seeds, or over as many as are in brackets.")
    print("A dash: no run reached that budget. A peer has its best set-up for the eight together,")
    print("and elsewhere its best for each case.")
    for group, cases in GROUPS.items():
        for budget in options.budgets:
            names = [name for name in cases if name in options.cases]
            print_table(results, names, budget, options.seeds, each=group != "eight")
    for record in results.values():
        if "cap" in record and record["case"] in options.cases:
            line = "{method} on {case}, seed {seed}: {reached} of {budget} evaluations in {cap:g} s"
            print(line.format(**record))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    setups = [setup for method in METHODS.values() for setup in method]
    add = parser.add_argument
    add("--results", type=Path, required=True, help="a file of JSON lines, to read and add to")
    add("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    add("--setups", nargs="+", choices=setups, help="by default, all of each method's")
    add("--cases", nargs="+", choices=[*GROUPS, *CASES], default=list(CASES))
    add("--budgets", nargs="+", type=int, default=BUDGETS)
    add("--seeds", type=int, default=5, help="how many")
    add("--cap", type=float, default=math.inf, help="the optimiser's CPU seconds in one run")
    add("--total", type=float, default=math.inf, help="start no run after so many CPU seconds")
    add("--again", action="store_true", help="replace the runs that the file has")
    add("--tables", action="store_true", help="run nothing")
    options = parser.parse_args()
    options.cases = [name for given in options.cases for name in GROUPS.get(given, [given])]
    results = read_results(options.results)
    if not options.tables:
        run_missing(options, results)
    print_tables(options, results)


if __name__ == "__main__":
    main()
