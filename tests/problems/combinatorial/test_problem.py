"""What users may write, what they get back, and what they are told when it is wrong."""

import weakref
from dataclasses import dataclass

import numpy as np
import pytest

import moarchive as mo
from moarchive.archives import DiversityArchive
from moarchive.problems import Combinatorial
from tests.problems.combinatorial.samples import Words, assert_sound, front_of


@dataclass
class Box:
    bits: list


FORMS = {
    tuple: (tuple, list),
    list: (list, list),
    str: (lambda bits: "".join(map(str, bits)), lambda text: list(map(int, text))),
    frozenset: (lambda bits: frozenset(enumerate(bits)), lambda s: [b for _, b in sorted(s)]),
    dict: (lambda bits: dict(enumerate(bits)), lambda bits: list(bits.values())),
    np.ndarray: (np.array, np.ndarray.tolist),
    Box: (Box, lambda box: box.bits),
}


@pytest.mark.parametrize("kind", FORMS)
def test_solutions_come_back_as_they_were_written(kind):
    problem = Words(*FORMS[kind])
    result = mo.solve(problem, iterations=1, seed=1)
    assert_sound(problem, result)
    assert front_of(result) == Words.FRONT
    assert {type(solution) for solution in result.solutions} == {kind}
    for initial in (result, list(result.solutions), iter(result.solutions)):
        assert front_of(mo.solve(problem, initial=initial, evaluations=1)) == Words.FRONT


@pytest.mark.parametrize("name", ["2piplsd", "pls", "dmols", "momad"])
@pytest.mark.parametrize("wrap", [list, Box, lambda bits: (bits,)])
def test_neighbours_may_be_one_object_changed_in_place(wrap, name):
    def inside(solution):
        return solution[0] if isinstance(solution, tuple) else getattr(solution, "bits", solution)

    class InPlace(Words):
        def neighbours(self, solution):
            for bits in Words().neighbours(inside(solution)):
                inside(solution)[:] = bits
                yield solution
            inside(solution).clear()

    problem, start = InPlace(wrap, inside), wrap([1, 0])
    result = mo.solve(problem, name, initial=[start], evaluations=2000, seed=1)
    assert_sound(problem, result)
    assert front_of(result) == Words.FRONT
    assert inside(start) == [1, 0]


def test_copies_share_what_belongs_to_the_problem():
    problem = Words()
    problem.items, problem.buffer = [object(), Box([])], [1]
    copy = problem.copy(Box([problem, *problem.items, problem.buffer]))
    assert list(map(id, copy.bits[:3])) == list(map(id, [problem, *problem.items]))
    assert copy.bits[3] is not problem.buffer
    assert problem.copy(problem.items[1]) is not problem.items[1]
    with pytest.raises(TypeError, match=r"define copy\(self, solution\)"):
        problem.copy(Box(bit for bit in ()))


@pytest.mark.parametrize("name", ["2piplsd", "pls", "dmols"])
def test_memory_follows_the_front(name):
    alive, most = weakref.WeakSet(), [0]

    class Step:
        def __init__(self, number):
            self.number = number
            alive.add(self)
            most[0] = max(most[0], len(alive))

    class Endless(Combinatorial):
        def random_solution(self, rng):
            return Step(0)

        def score(self, step):
            return step.number, step.number

        def neighbours(self, step):
            return [Step(step.number - 1), Step(step.number + 1)]

        def copy(self, step):
            return Step(step.number)

    result = mo.solve(Endless(2), name, evaluations=1500, seed=1)
    assert result.solutions[0].number < -500
    assert most[0] < 60


def test_a_front_that_outgrows_its_memory_is_thinned():
    class Line(Combinatorial):
        def random_solution(self, rng):
            return 1

        def score(self, x):
            return x, 2000 - x

        def neighbours(self, x):
            return range(1, 2000) if x == 1 else ()

    result = mo.solve(Line(2), "pls", memory=1e6)
    assert_sound(Line(2), result)
    assert len(result) < 250


@pytest.mark.parametrize("name", ["2piplsd", "pls", "dmols"])
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
@pytest.mark.parametrize("calls", [2, 26, 40])
def test_an_exception_keeps_what_was_found(calls, error, threads, name):
    answers = iter(range(calls))

    def unwrap(solution):
        if next(answers, None) is None:
            raise error
        return solution

    with pytest.raises(error) as caught:
        mo.solve(Words(unwrap=unwrap, thread_safe=True), name, threads=threads, seed=1)
    assert_sound(Words(), caught.value.result)


def test_a_distance_that_fails_keeps_the_front():
    archive = DiversityArchive(2, 3, metric=lambda a, b: 1 / 0, maximize=[False, True])
    with pytest.raises(ZeroDivisionError) as caught:
        mo.solve(Words(), "pls", archive=archive, seed=1)
    assert front_of(caught.value.result) == Words.FRONT


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ((1, np.nan), "finite"),
        (np.array([np.inf, 1]), "finite"),
        ((1, 2, 3), "2 numbers"),
        (1.5, "2 numbers"),
        (np.ones((2, 2)), "2 numbers"),
        (("1", "2"), "real numbers"),
        ((1, None), "real numbers"),
        ({1, 2}, "real numbers"),
        ((1, 2**53 + 1), "beyond"),
    ],
)
def test_a_bad_score_is_shown_with_its_solution(answer, message):
    class Bad(Words):
        def score(self, bits):
            return answer if bits == [1, 1] else super().score(bits)

    with pytest.raises((TypeError, ValueError), match=rf"(?s){message}.* for \[1, 1\]"):
        mo.solve(Bad(), "pls", initial=[[1]])


@pytest.mark.parametrize("missing", ["random_solution", "score", "neighbours"])
def test_a_missing_method_is_named(missing):
    names = {"random_solution", "score", "neighbours"} - {missing}
    kind = type("Mine", (Combinatorial,), {name: getattr(Words, name) for name in names})
    with pytest.raises(TypeError, match=rf"Mine must define {missing}\(self, \w+\)$"):
        kind(2)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"evaluate": lambda self, bits: (1, 2)}, r"not define evaluate.*score\(self, solution\)"),
        ({"objectives": lambda self, bits: (1, 2)}, "not define objectives"),
        ({"n_obj": 2}, "pass it to super"),
        ({"__init__": lambda self: None}, r"must call super\(\).__init__"),
        ({"neighbours": None, "neighbors": Words.neighbours}, "without the u"),
        ({"changes": lambda self, bits, level: None}, "must define apply"),
        ({"random_solution": lambda self, rng: None}, "random_solution must give a solution"),
        ({"neighbours": lambda self, bits: None}, "must yield solutions"),
        ({"neighbours": lambda self, bits: [bits.reverse()]}, "must give a solution, not None"),
        ({"wider_neighbourhoods": lambda self: [1]}, "list of functions"),
        ({"score": lambda self, bits: None}, "1000 solutions in a row"),
    ],
)
def test_mistakes_are_explained(body, message):
    with pytest.raises((TypeError, ValueError), match=message):
        mo.solve(type("Mine", (Words,), body)())


def test_bad_arguments():
    with pytest.raises(TypeError, match="an instance"):
        mo.solve(Words)
    with pytest.raises(ValueError, match=r"initial .* solution 1 is infeasible"):
        mo.solve(Words(), initial=[[1], [1] * 7])
    with pytest.raises(TypeError, match=r"initial .* a list of them, not frozenset"):
        mo.solve(Words(), initial=frozenset({1}))
    with pytest.raises(ValueError, match="choose from 2piplsd, pls, pls-vnd"):
        mo.solve(Words(), "moead-de")


def test_data_named_like_a_hook_is_no_hook():
    problem = Words()
    problem.distance = problem.changes = np.eye(2)
    assert front_of(mo.solve(problem, "pls")) == Words.FRONT


@pytest.mark.parametrize("name", ["2piplsd", "pls", "dmols", "ipls"])
def test_a_solution_without_neighbours(name):
    body = {"random_solution": lambda self, rng: [], "neighbours": lambda self, bits: ()}
    result = mo.solve(type("Alone", (Words,), body)(), name, evaluations=100)
    assert list(result.solutions) == [[]]
