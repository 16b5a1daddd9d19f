"""What comes before and after any algorithm's search for routes."""

from __future__ import annotations

import math

from moarchive._core.labels import Labels
from moarchive._engine.population import Population, all_feasible
from moarchive.extend import Algorithm, Run
from moarchive.problems.tsp import _enumeration
from moarchive.problems.tsp._feasibility import matching_cause, plain_cause
from moarchive.problems.tsp._route import Circuit

NONE_FOUND = (
    "no route was found that avoids the forbidden edges and has the fixed ones; "
    "there may be none, or a longer search may find one"
)
NONE_LISTED = "every order of the cities uses a forbidden edge or lacks a fixed one"


def search_routes(algorithm: Algorithm, run: Run, circuit: Circuit, cities: Labels) -> None:
    """Search, unless there is plainly no route. The default tries all routes if they are few."""
    _refuse(plain_cause(circuit, cities))
    if circuit.n_cities <= _enumeration.MOST_CITIES:
        if not len(routes := _enumeration.every_route(circuit)):
            _refuse(matching_cause(circuit, cities) or NONE_LISTED)
        is_default = algorithm.name == run.problem._default_algorithm(run.budget)
        if is_default and len(routes) <= (run.budget.evaluations or math.inf) - run.evaluations:
            if run.score(routes).size == len(routes):
                run.finish()
            _note_feasibility(run, circuit)
            return
    try:
        algorithm.search(run)
    finally:
        is_found = _note_feasibility(run, circuit)
    if not is_found:
        _refuse(matching_cause(circuit, cities))


def _refuse(cause: str | None) -> None:
    if cause is not None:
        raise ValueError(f"there is no route through all the cities: {cause}")


def _note_feasibility(run: Run, circuit: Circuit) -> bool:
    """Tell the run whether a route was found, since kernels fill its front and say nothing else."""
    storage, least = run._storage, run._storage.least_violation
    if len(members := run.front.members()[:1]):
        least.update(all_feasible(run.front.points(members), run.front.solutions(members)))
    elif not least.is_known and not circuit.is_complete:
        rows = run.sample(1)
        storage.offer(Population(rows, circuit.points(rows), circuit.violations(rows)))
    if is_missing := least.is_known and least.amount > 0:
        run.notes.append(NONE_FOUND)
    return not is_missing
