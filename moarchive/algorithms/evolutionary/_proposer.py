"""An evolutionary run on a `Function`, in which no worker waits for a generation to end."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from moarchive._core.validation import Floats, Indices
from moarchive._engine.population import Population
from moarchive.algorithms._equalities import onto_equalities
from moarchive.algorithms._proposing import Pace, Proposer
from moarchive.algorithms.evolutionary._ask_tell_state import NO_SUBPROBLEM, Evolution, fittest_of
from moarchive.algorithms.evolutionary._mixed import MixedBox
from moarchive.algorithms.evolutionary._violations import violations
from moarchive.extend._genomes import Genome
from moarchive.problems.function._observations import Observations

# The indices of the successive mutations of a child that repeats a design: ever longer steps.
MUTATION_INDICES = (20.0, 20.0, 10.0, 5.0, 2.0, 0.0)


class Settings(Protocol):
    """What the proposer needs of an evolutionary algorithm."""

    @property
    def population(self) -> int: ...

    def _n_offspring(self) -> int: ...

    def _begin(self, genome: Genome, first: Population, rng: np.random.Generator) -> Evolution: ...


class EvolutionProposer(Proposer):
    """Hands out a generation. When that runs out, it takes in what has come back and breeds again.

    Its attributes are stored in the pickle of an `AskTell`.

    Attributes:
        evolution: None until enough trials have finished to breed from.
        offspring: The rows that are yet to be handed out.
        subproblems: By the bytes of its row, the subproblem of each child that has one.
        n_taken: How many of the trials the evolution has seen.
        n_initial: How many trials come before the first generation.
    """

    def __init__(
        self, algorithm: Settings, observations: Observations, rng: np.random.Generator
    ) -> None:
        super().__init__(observations, rng)
        self.algorithm = algorithm
        self.evolution: Evolution | None = None
        self.offspring: Floats = np.empty((0, observations.space.n_var))
        self.subproblems: dict[bytes, int] = {}
        self.n_taken = 0
        self.n_initial = max(len(observations), algorithm.population)

    @property
    def batch(self) -> int:
        return len(self.offspring) or self._n_lacking(0) or self.algorithm._n_offspring()

    @property
    def iterations(self) -> int:
        return max(len(self.observations) - self.n_initial, 0) // self.algorithm._n_offspring()

    def propose(self, count: int, pace: Pace) -> Floats:
        while len(self.offspring) < count:
            more = self._next_generation(pace.used)
            if not len(more):
                break
            self.offspring = np.concatenate([self.offspring, more])
        rows, self.offspring = self.offspring[:count], self.offspring[count:]
        return rows

    @property
    def _quarter(self) -> int:
        return -(-self.algorithm.population // 4)

    def _n_lacking(self, n_waiting: int) -> int:
        """How many random designs to draw next for the first population.

        With equalities they are drawn in parts, so that the later ones can be moved to meet them.
        """
        if self.evolution is not None:
            return 0
        n_known = len(self.observations) + len(self.observations.pending) + n_waiting
        lacking = max(self.algorithm.population - n_known, 0)
        return min(lacking, self._quarter) if self.observations.is_equality.any() else lacking

    def _next_generation(self, used: float) -> Floats:
        box = MixedBox.of(self.observations.space)
        lacking = self._n_lacking(len(self.offspring))
        if self.evolution is not None:
            self._take_in(self.evolution, used)
        elif lacking or self._has_too_few_parents():
            rows = box.sample(lacking or self._quarter, self.rng)
            return self._made_new(box, rows)[0]
        else:
            self.evolution = self.algorithm._begin(box, self._first_population(), self.rng)
            self.n_taken = len(self.observations)
        children, kept = self._made_new(box, self.evolution.propose())
        if (subproblems := self.evolution.subproblems()) is not None:
            keys = (row.tobytes() for row in children)
            self.subproblems.update(zip(keys, subproblems[kept].tolist(), strict=True))
        return children

    def _has_too_few_parents(self) -> bool:
        """Whether under a quarter of the first population is back, or all of that has failed."""
        points = self.observations.points
        return len(points) < self._quarter or bool(np.isnan(points).all())

    def _first_population(self) -> Population:
        """The fittest trials. Copies that count as failed hold the places of those still out."""
        size, trials = self.algorithm.population, self._trials(0)
        if trials.size >= size:
            return fittest_of(trials, size)
        first = trials.take(np.arange(size) % trials.size)
        first.points[trials.size :] = first.violations[trials.size :] = np.inf
        return first

    def _take_in(self, evolution: Evolution, used: float) -> None:
        """Give the evolution the trials that have finished since it last bred."""
        if self.n_taken == len(self.observations):
            return
        trials, size = self._trials(self.n_taken), self.algorithm.population
        self.n_taken = len(self.observations)
        evolution.population = self._weighed_again(evolution.population)
        for start in range(0, trials.size, size):
            children = trials.take(np.arange(start, min(start + size, trials.size)))
            if evolution.subproblems() is not None:
                keys = (row.tobytes() for row in children.solutions)
                found = [self.subproblems.pop(key, NO_SUBPROBLEM) for key in keys]
                evolution.expect(np.array(found, np.intp))
            evolution.accept(children, used)

    def _trials(self, start: int) -> Population:
        """Those from `start` on. A failed one is infinitely bad in every respect."""
        observations = self.observations
        points = observations.points[start:]
        return Population(
            observations.rows[start:].copy(),
            np.where(np.isnan(points), np.inf, points),
            violations(observations, np.arange(start, len(observations))),
        )

    def _weighed_again(self, population: Population) -> Population:
        """The population with its violations on the scales that the newest trials have."""
        amounts = population.violations.copy()
        members = np.flatnonzero((amounts > 0) & (amounts < np.inf))
        trials = [self.observations.index(row) for row in population.solutions[members]]
        amounts[members] = violations(self.observations, np.array(trials, np.intp))
        return population._replace(violations=amounts)

    def _made_new(self, box: MixedBox, children: Floats) -> tuple[Floats, Indices]:
        """The children, repaired, and mutated until they are new, and which of them became so."""
        observations, n_waiting = self.observations, len(self.offspring)
        rows = np.concatenate([self.offspring, observations.repaired(children)])
        is_new = observations.is_new(rows)[n_waiting:]
        for index in MUTATION_INDICES:
            if is_new.all():
                break
            repeats = np.flatnonzero(~is_new) + n_waiting
            rows[repeats] = observations.repaired(box.mutated_once(rows[repeats], index, self.rng))
            is_new = observations.is_new(rows)[n_waiting:]
        if observations.is_equality.any():
            rows[n_waiting:] = self._on_equalities(rows[n_waiting:])
            is_new = observations.is_new(rows)[n_waiting:]
        return rows[n_waiting:][is_new], np.flatnonzero(is_new)

    def _on_equalities(self, rows: Floats) -> Floats:
        observations, space = self.observations, self.observations.space
        positions = space.positions(rows)
        moved = onto_equalities(observations, positions)
        if moved is positions:
            return rows
        return observations.repaired(np.where(moved == positions, rows, space.rows_at(moved)))
