"""The genetic algorithms on bits, choices and orders."""

import pickle
from dataclasses import dataclass
from itertools import product

import numpy as np
import pytest

import moarchive as mo
from moarchive.algorithms import NSGA2, SBX, CustomVariation, GeneCrossover, PermutationCrossover
from moarchive.algorithms.evolutionary._kernels import first_occurrences
from moarchive.algorithms.evolutionary._mixed import MixedBox
from moarchive.extend._genomes import Bits, Choices, Orders
from moarchive.problems import Choice, Integer
from moarchive.problems.function._space import DesignSpace

NAMES = ["nsga2", "nsga3", "spea2", "sms-emoa"]


def sums(rows):
    ramp = np.arange(rows.shape[1])
    return np.column_stack([rows @ ramp**2, -rows.astype(int) @ (ramp * 7 % 5 + ramp)])


PROBLEMS = {
    "subsets": lambda: mo.problems.Subsets(sums, 14, 2, size=(3, 6)),
    "assignments": lambda: mo.problems.Assignments(sums, 8, 3, 2),
    "permutations": lambda: mo.problems.Permutations(sums, 9, 2),
    "knapsack": lambda: mo.problems.Knapsack.generate(40, n_capacities=2, seed=1),
    "qap": lambda: mo.problems.QuadraticAssignment.generate("uniform", n=9, seed=1),
    "flowshop": lambda: mo.problems.FlowShop.generate(9, 3, seed=1),
}


def offspring(variation, genome, rows, pairs=500):
    parents = np.tile([0, 1], (pairs, 1))
    return variation._offspring(genome, np.asarray(rows), parents, np.random.default_rng(1))


@pytest.mark.parametrize("rate", [None, 0, 1])
@pytest.mark.parametrize(
    "genome",
    [
        *(Bits(9, *sizes) for sizes in [(0, 9), (4, 4), (2, 5), (0, 0), (9, 9), (0, 1), (8, 9)]),
        *(Bits(1, 0, 1), Bits(130, 60, 61), Choices(1, 1), Choices(1, 2), Choices(70, 5)),
    ],
)
def test_genes_stay_valid(genome, rate):
    rng = np.random.default_rng(1)
    rows, parents = genome.sample(50, rng), rng.integers(50, size=(300, 2))
    children = GeneCrossover(mutation_rate=rate)._offspring(genome, rows, parents, rng)
    assert children.dtype == rows.dtype
    assert np.array_equal(genome.admit(children, "children"), children)
    if rate == 0:
        assert np.array_equal(np.sort(children.reshape(300, 2, -1), 1), np.sort(rows[parents], 1))


def test_two_point_crossover_exchanges_any_block_and_uniform_crossover_half_of_the_genes():
    rows = np.repeat(np.array([[0], [1]], np.int32), 5, axis=1)
    blocks = offspring(GeneCrossover(uniform_share=0, mutation_rate=0), Choices(5, 2), rows)[::2]
    wanted = {tuple(int(a <= i < b) for i in range(5)) for b in range(6) for a in range(b)}
    assert set(map(tuple, blocks.tolist())) == wanted
    halves = offspring(GeneCrossover(uniform_share=1, mutation_rate=0), Choices(5, 2), rows)[::2]
    assert len(np.unique(halves, axis=0)) == 32


def test_a_gene_mutates_at_its_rate_to_any_other_choice():
    children = offspring(GeneCrossover(mutation_rate=0.3), Choices(20, 4), np.ones((2, 20), "i4"))
    assert np.bincount(children.ravel()) / 20_000 == pytest.approx([0.1, 0.7, 0.1, 0.1], abs=0.01)


@pytest.mark.parametrize("n", [1, 2, 3, 12])
def test_permutations_stay_valid_and_keep_what_their_parents_share(n):
    genome, rng = Orders(n), np.random.default_rng(n)
    rows, parents = genome.sample(30, rng), rng.integers(30, size=(300, 2))
    genome.admit(PermutationCrossover()._offspring(genome, rows, parents, rng), "children")
    crossed = PermutationCrossover(mutation_rate=0)._offspring(genome, rows, parents, rng)
    for child, (a, b) in zip(genome.admit(crossed, "children")[::2], rows[parents], strict=True):
        precedes = [np.less.outer(*[np.argsort(row)] * 2) for row in (child, a, b)]
        keeps_order = precedes[0][precedes[1] & precedes[2]].all()
        assert keeps_order or ((child == a) | (child == b)).all()


def test_a_permutation_mutates_by_any_swap_insertion_or_reversal():
    items, wanted = list(range(5)), set()
    for i, j in product(items, items):
        swapped, rest = items.copy(), items[:i] + items[i + 1 :]
        swapped[i], swapped[j] = j, i
        turned = items[:i] + items[i:j][::-1] + items[max(i, j) :]
        wanted |= {tuple(swapped), (*rest[:j], i, *rest[j:]), tuple(turned)}
    wanted |= {(*items[:i], *items[i:][::-1]) for i in items}
    rows = np.array([items, items], np.int32)
    children = offspring(PermutationCrossover(mutation_rate=1), Orders(5), rows)
    assert set(map(tuple, children.tolist())) == wanted - {tuple(items)}


@pytest.mark.parametrize("width", [1, 7, 8, 19])
def test_first_occurrences(width):
    rows = (np.random.default_rng(1).random((400, width)) < 0.1).view(np.uint8)
    firsts = np.unique(rows, axis=0, return_index=True)[1]
    assert np.flatnonzero(first_occurrences(rows)).tolist() == sorted(firsts)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_pickled_ask_tell_gives_the_result_of_solve(kind, name):
    problem = PROBLEMS[kind]()
    optimiser = mo.AskTell(problem, name, evaluations=450, seed=1)
    while not optimiser.done:
        asked = optimiser.ask()
        optimiser = pickle.loads(pickle.dumps(optimiser))
        optimiser.tell(problem.evaluate(asked))
    result = mo.solve(problem, name, evaluations=450, seed=1)
    assert np.array_equal(optimiser.result().solutions, result.solutions)
    assert np.array_equal(problem.evaluate(result.solutions), result.points)


@pytest.mark.parametrize("kind", PROBLEMS)
def test_no_child_repeats_a_member_or_a_sibling(kind):
    problem = PROBLEMS[kind]()
    optimiser = mo.AskTell(problem, NSGA2(population=10), iterations=30, seed=1)
    optimiser.tell(problem.evaluate(optimiser.ask()))
    while not optimiser.done:
        members = set(map(bytes, optimiser._turns.state.population().solutions))
        assert len(set(map(bytes, optimiser.ask())) - members) == 10
        optimiser.tell(problem.evaluate(optimiser.ask()))


def test_a_space_smaller_than_the_population_is_covered():
    problem = mo.problems.Subsets(lambda x: np.outer(x @ [1, 2, 4], [1, -1]), 3, 2)
    result = mo.solve(problem, "nsga2", iterations=3, seed=1)
    assert (len(result), result.evaluations) == (8, 400)


@pytest.mark.parametrize("least", [1, -300])
def test_repair_leaves_selections_feasible_and_takes_no_item_that_harms(least):
    rng = np.random.default_rng(1)
    profits, weights = rng.integers(least, 1000, (2, 30)), rng.integers(0, 50, (2, 30))
    problem = mo.problems.Knapsack(profits, weights, [200, 300])
    rows = Bits(30, 0, 30).sample(200, rng)
    repaired = problem._repaired(rows.copy(), rng)
    room = problem.capacity - repaired @ weights.T
    is_harmless = (profits >= 0).all(axis=0)
    assert (room >= 0).all()
    assert not ((weights <= room[:, :, None]).all(axis=1) & ~repaired & is_harmless).any()
    assert not (repaired & ~rows & ~is_harmless).any()
    assert np.array_equal(problem._repaired(repaired.copy(), rng), repaired)


@dataclass(frozen=True, kw_only=True)
class Rotation(CustomVariation):
    plus: int = 0

    def vary(self, parents, rng):
        return np.asfortranarray(np.roll(parents[:, 0], 1, axis=1) + self.plus)


@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_custom_variation_is_run_and_checked(kind):
    problem = PROBLEMS[kind]()
    result = mo.solve(problem, NSGA2(variation=Rotation()), iterations=3, seed=1)
    assert np.array_equal(problem.evaluate(result.solutions), result.points)
    with pytest.raises(ValueError, match=r"the result of Rotation\.vary must hold"):
        mo.solve(problem, NSGA2(variation=Rotation(plus=2)), iterations=3, seed=1)


@pytest.mark.parametrize("kind", [Integer(0, 1), Integer(-4, -3), Choice(["no", "yes"])])
def test_a_function_of_many_two_valued_variables_is_crossed_as_bits(kind):
    box = MixedBox.of(DesignSpace({f"x{i}": kind for i in range(40)}))
    rows = box.space.rows_at(np.repeat([[0.0], [1.0]], 40, axis=1))
    children = offspring(SBX(crossover_rate=1, mutation_rate=0), box, rows)
    assert (children[::2] + children[1::2] == rows.sum(axis=0)).all()
    is_block = np.count_nonzero(np.diff(children), axis=1) <= 2
    assert is_block.mean() == pytest.approx(0.2, abs=0.05)
    assert (children[::2] == rows[1])[~is_block[::2]].mean() == pytest.approx(0.5, abs=0.02)
