"""The operators on a function's variables."""

from dataclasses import dataclass

import numpy as np
import pytest

from moarchive.algorithms import SBX, CustomVariation, DifferentialEvolution
from moarchive.algorithms.evolutionary._mixed import MixedBox
from moarchive.problems.function._space import DesignSpace
from moarchive.problems.function._variables import Choice, Integer, Real

LETTERS = Choice(list("abcde"))


def box_of(**variables):
    return MixedBox.of(DesignSpace(variables))


def offspring(variation, box, rows, count=2000):
    parents = np.tile(np.arange(variation.n_parents) % len(rows), (count, 1))
    return variation._offspring(box, np.array(rows, float), parents, np.random.default_rng(1))


@pytest.mark.parametrize(
    "kind",
    [
        Integer(0, 1),
        Integer(-1, 1),
        Integer(1, 3, log=True),
        Integer(1, 500, log=True),
        Integer(-(10**12), 10**12),
        Choice([8, 2]),
        Choice([8, 2, 4]),
        Choice([True, False]),
        LETTERS,
    ],
)
def test_a_mutation_moves_to_another_valid_value(kind):
    box, rng = box_of(x=kind), np.random.default_rng(1)
    rows = np.vstack([box.sample(500, rng), box.space.rows_at(np.array([[0.0], [1.0]]))])
    mutants = box.mutated(rows, np.ones(rows.shape, bool), 50.0, rng)
    assert (mutants != rows).all()
    assert np.array_equal(box.space.rows(box.space.designs(mutants), "mutants"), mutants)


def test_a_choice_of_numbers_mutates_to_the_next_in_size():
    box = box_of(x=Choice([30, 10, 50, 20, 40]))
    children = offspring(SBX(mutation_index=1000), box, [[0]])
    assert set(box.space.values(children)["x"]) == {20, 40}


def test_an_unordered_choice_mutates_to_all_others_alike():
    counts = np.bincount(offspring(SBX(), box_of(x=LETTERS), [[1]])[:, 0].astype(int))
    assert counts[1] == 0
    assert np.delete(counts, 1) == pytest.approx(1000, rel=0.1)


@pytest.mark.parametrize("variation", [SBX, DifferentialEvolution])
def test_crossover_mixes_unordered_choices_and_invents_none(variation):
    variation = variation(mutation_rate=0, crossover_rate=0.5)
    children = offspring(variation, box_of(x=LETTERS, y=LETTERS), [[0, 0], [2, 2], [4, 4], [3, 3]])
    assert set(map(tuple, children.tolist())) == {(0, 0), (0, 2), (2, 0), (2, 2)}


def test_children_inherit_the_very_numbers_of_their_parents():
    box, rng = box_of(x=Real(0.1, 0.7), y=Real(1e-5, 3, log=True)), np.random.default_rng(1)
    rows, parents = rng.uniform(0.1, 0.7, (200, 2)), np.arange(200).reshape(-1, 2)
    copies = SBX(crossover_rate=0, mutation_rate=0)._offspring(box, rows, parents, rng)
    assert np.array_equal(copies, rows)


def test_constants_stay_and_do_not_lower_the_mutation_rate():
    box = box_of(x=Integer(0, 9), r=Real(2, 2), n=Integer(3, 3), c=Choice(["only"]))
    children = offspring(SBX(), box, [[5, 2, 3, 0]])
    assert (children[:, 0] != 5).all()
    assert (children[:, 1:] == [2, 3, 0]).all()


def test_all_values_of_an_unordered_choice_are_equally_far_apart():
    box = box_of(x=LETTERS)
    places = box.coordinates(np.arange(5.0)[:, None]) / box.widths()
    shares = np.square(places[:, None] - places).mean(axis=2)
    assert shares == pytest.approx(1 - np.eye(5))


@dataclass(frozen=True, kw_only=True)
class Given(CustomVariation):
    function: object

    def vary(self, parents, rng):
        return self.function(parents)


def test_a_custom_variation_gets_and_returns_designs():
    box = box_of(n=Integer(0, 9), letter=LETTERS)
    variation = Given(function=lambda pairs: [a | {"letter": b["letter"]} for a, b in pairs])
    children = offspring(variation, box, [[7, 0], [2, 3]], count=2)
    assert list(box.space.designs(children)) == [{"n": 7, "letter": "d"}] * 2


@pytest.mark.parametrize(
    ("children", "error", "message"),
    [
        (None, TypeError, "Given.vary must be a sequence of dicts"),
        ([[1], [2]], TypeError, "row 0 of the result of Given.vary must map"),
        ([{"n": 1}], ValueError, "must hold 2 designs, not 1"),
        ([{"n": 1}, {"n": 1.5}], ValueError, "row 1 of the result of Given.vary has n = 1.5"),
    ],
)
def test_bad_children_of_a_custom_variation_are_refused(children, error, message):
    with pytest.raises(error, match=message):
        offspring(Given(function=lambda _: children), box_of(n=Integer(0, 9)), [[1]], count=2)
