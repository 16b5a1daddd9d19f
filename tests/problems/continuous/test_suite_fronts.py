"""`front` beside the images of solutions that are known to be optimal."""

import itertools

import numpy as np
import pytest

from moarchive.indicators import epsilon_additive, hausdorff, nondominated
from moarchive.problems import get, names

SCALABLE = ("dtlz", "wfg", "idtlz", "maf")
NAMES = [name for name in names() if not name.startswith("re")]
CASES = [(n, m) for n in NAMES for m in ((2, 3) if n.startswith(SCALABLE) else (None,))]


def grid(side, dimensions):
    axes = np.meshgrid(*[np.linspace(0, 1, side)] * dimensions)
    return np.stack(axes, axis=-1).reshape(-1, dimensions)


def padded(t, problem, rest):
    return np.hstack([t, np.broadcast_to(rest, (len(t), problem.n_var))[:, t.shape[1] :]])


def wfg_optima(problem, number, t):
    def root(mean):  # what the bias turns into 0.35
        a = 0.98 / 49.98
        return 0.35 ** (1 / (0.02 + 49.98 * (a - (1 - 2 * mean) * abs(np.floor(0.5 - mean) + a))))

    k = t.shape[1]
    if number == 1:
        t = t**50
    if number == 4:
        offsets = np.linspace(0, 1, 50_001)
        heights = np.maximum.accumulate(1 - np.cos(61 * np.pi * offsets) + 10 * offsets**2) / 12
        t = 0.35 + 0.65 * offsets[np.searchsorted(heights, t - 1e-12)]
    if number in (5, 9):
        t = 0.35 + t / 1000
    y = padded(t, problem, 0.35)
    if number == 8:
        for j in range(k, problem.n_var):
            y[:, j] = root(y[:, :j].mean(axis=1))
    if number in (7, 9):
        for j in reversed(range(k if number == 7 else problem.n_var - 1)):
            y[:, j] **= np.log(root(y[:, j + 1 :].mean(axis=1))) / np.log(0.35)
    return y * problem.upper


def uf_optima(problem, number, t):
    j, n, x = np.arange(1, problem.n_var + 1), problem.n_var, t[:, :1]
    phase = (6 if number < 8 else 2) * np.pi * x + j * np.pi / n
    if number == 2:
        radius = 0.3 * x**2 * np.cos(4 * phase) + 0.6 * x
        return padded(t, problem, radius * np.where(j % 2, np.cos(phase), np.sin(phase)))
    if number == 3:
        return padded(t, problem, x ** (0.5 + 1.5 * (j - 2) / (n - 2)))
    return padded(t, problem, np.sin(phase) * (1 if number < 8 else 2 * t[:, 1:]))


def bt_optima(problem, number, t):
    j, n, x = np.arange(1, problem.n_var + 1), problem.n_var, t[:, :1]
    if number in (6, 8):
        return padded(t, problem, x ** (0.5 + 1.5 * (j - 1) / (n - 1)))
    return padded(t, problem, np.sin(6 * np.pi * x if number == 7 else j * np.pi / (2 * n)))


def optima(problem):
    """Solutions whose images hold the whole front, though some may be dominated."""
    name, m = problem.name, problem.n_obj
    family = name.rstrip("0123456789")
    number = int(name.removeprefix(family) or 0)
    t = grid(2001, 1) if m == 2 else grid(121 if name == "wfg2" else 61, 2)
    t **= {"dtlz4": 0.01, "maf5": 0.01, "uf7": 5, "bt3": 50}.get(name, 1)
    if family in ("wfg", "uf", "bt"):
        return {"wfg": wfg_optima, "uf": uf_optima, "bt": bt_optima}[family](problem, number, t)
    if family in ("dtlz", "idtlz", "maf"):
        return padded(t, problem, 0 if name in ("dtlz6", "dtlz7") else 0.5)
    if name == "conv":
        return 2 * grid(301, 2) - 1
    if name == "ssw":
        return 40 * grid(41, 3)
    if name == "dent":
        return (4 * t - 2) * [1, -1]
    if family == "rud":
        return padded((2 * t - 1) * (0.5 if number else 1), problem, 0)
    return padded(t * problem.upper[0], problem, 0)


@pytest.mark.parametrize(("name", "n_obj"), CASES)
def test_the_front_is_the_image_of_the_optimal_solutions(name, n_obj):
    options = {"position_bias": 1} if name == "bt4" else {}  # float64 cannot reach all of its front
    if name.startswith("wfg"):
        options = {"n_position": n_obj - 1, "n_var": n_obj + 5}
    problem = get(name, n_obj=n_obj, **options)
    front = problem.front(1000)
    image = problem.evaluate(optima(problem).clip(problem.lower, problem.upper))
    image = image[nondominated(image.round(9))]
    low, span = front.min(axis=0), np.ptp(front, axis=0)
    front, image = (front - low) / span, (image - low) / span
    two = problem.n_obj == 2
    assert hausdorff(front, image) < (0.02 if two else 0.07)
    assert epsilon_additive(front, image) < (0.005 if two else 0.05)
    assert nondominated(np.vstack([front - 1e-6, image]), keep_duplicates=True)[: len(front)].all()
    if name not in ("conv", "ssw"):  # whose grids only pass near the Pareto set
        margin = 1e-6 if name not in ("zdt3", "bt5", "wfg2", "dtlz7", "uf9") else 0.02
        assert nondominated(np.vstack([image - margin, front]))[: len(image)].all()


@pytest.mark.parametrize("name", NAMES)
def test_the_front_has_so_many_distinct_points_in_order(name):
    n_obj = 5 if name.startswith(SCALABLE) else None
    for count in (1, 2, 7, 100):
        front = (problem := get(name, n_obj=n_obj)).front(count)
        assert front.shape == (min(count, 21) if name == "uf5" else count, problem.n_obj)
        assert nondominated(front).all()
        assert front.tolist() == sorted(front.tolist())


@pytest.mark.parametrize("name", ["dtlz1", "dtlz2", "wfg1", "wfg2", "wfg4", "uf9", "uf10"])
def test_the_front_reaches_its_corners(name):
    nadir = {"dtlz1": [0.5] * 3}.get(name, [2, 4, 6] if "wfg" in name else [1] * 3)
    for count in (3, 50):
        np.testing.assert_allclose(get(name, n_obj=3).front(count).max(axis=0), nadir)


def test_rud_has_nine_optimal_sets_and_rud3_one():
    tiles = np.array(list(itertools.product((0, -1, 1), repeat=2)))
    np.testing.assert_array_equal(get("rud").evaluate(tiles * 10), np.ones((9, 2)))
    np.testing.assert_allclose(get("rud3").evaluate(tiles * [6, 5])[:, 0], [0.25] + [0.35] * 8)
