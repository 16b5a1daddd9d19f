"""What each version of the formats stored still opens, whole, and can be carried on."""

import io
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import moarchive as mo
from moarchive import _pickling, study
from moarchive.archives import _kernels
from moarchive.solving import _ask_tell_pickles, _storage
from tests.safety.subjects import solutions
from tests.stored.make import opened, pickles_in
from tests.stored.objects import OPTIMISERS, posed, storable, view
from tests.study.own_problems import Inline

FOLDERS = sorted(Path(__file__).parent.glob("v*"))


@pytest.fixture(params=FOLDERS, ids=lambda path: path.name)
def folder(request):
    return request.param


def assert_holds(now, then, place):
    """Later releases may show more attributes."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value, f"{place}.{key}")
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair, place)
    else:
        assert now == then, place


def test_everything_shows_what_it_did(folder):
    contents = json.loads((folder / "contents.json").read_bytes())
    assert_holds(view(opened(folder)), contents, folder.name)


def test_archives_carry_on(folder):
    archives = [item for name, item in opened(folder).items() if name.startswith("archive")]
    assert archives
    for archive in archives:
        assert archive.add([-1] * archive.n_obj, solutions(1)[0])
        assert archive.payloads == solutions(1)


@pytest.mark.parametrize(
    ("folder", "name"),
    [
        pytest.param(folder, name, id=f"{folder.name}-{name}")
        for folder in FOLDERS
        for name in OPTIMISERS
        if f"optimiser {name}" in pickles_in(folder)
    ],
)
def test_optimisers_carry_on(folder, name):
    stored = pickles_in(folder)
    optimiser = pickle.loads(stored[f"optimiser {name}"])
    problem = pickle.loads(stored[f"problem {OPTIMISERS[name][1]}"])
    while not optimiser.done:
        optimiser.tell(problem.evaluate(optimiser.ask()))
    result = optimiser.result()
    assert result.evaluations == 200
    np.testing.assert_allclose(problem.evaluate(result.solutions), result.points)


@pytest.mark.parametrize(
    "stored", sorted(Path(__file__).parent.glob("v*/*.ckpt")), ids=lambda path: path.stem
)
def test_checkpoints_carry_on(stored, tmp_path):
    problem, copy = posed(stored.stem), shutil.copy(stored, tmp_path)
    saved = mo.solve(problem, evaluations=1, checkpoint=copy)
    assert (saved.evaluations, saved.seed, len(saved) > 0) == (150, 1, True)
    result = mo.solve(problem, evaluations=200, checkpoint=copy)
    assert result.evaluations == 200
    np.testing.assert_allclose(problem.evaluate(result.solutions), result.points)


@pytest.mark.filterwarnings("ignore:.* holds runs made by moarchive")
def test_a_study_repeats_no_run(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    executor = Inline()
    records = study.Study.from_file(copy / "study.toml").run(copy / "study", executor=executor)
    assert (executor.count, [record.error for record in records]) == (0, [None] * 4)


class PublicOnly(pickle.Unpickler):
    def find_class(self, module, name):
        assert module == "moarchive._pickling" or "._" not in module, (module, name)
        return super().find_class(module, name)


def test_a_pickle_names_no_private_module_of_ours_or_of_numpy():
    for name, item in storable().items():
        if not name.startswith("function"):  # which holds one of numpy's
            assert type(PublicOnly(io.BytesIO(pickle.dumps(item))).load()) is type(item)


@pytest.mark.parametrize(
    ("name", "module", "constant"),
    [
        ("archive auto", _kernels, "PICKLE_VERSION"),
        ("archive grid", _kernels, "PICKLE_VERSION"),
        ("optimiser NSGA2", _ask_tell_pickles, "VERSION"),
        ("result", _storage, "VERSION"),
        ("problem route", mo.problems.tsp._problem, "_PICKLE_VERSION"),
        ("problem benchmark", _pickling, "VERSION"),
        ("NSGA2", _pickling, "VERSION"),
    ],
)
def test_a_newer_pickle_says_so(monkeypatch, name, module, constant):
    item = storable()[name]
    with monkeypatch.context() as patch:
        patch.setattr(module, constant, 99)
        newer = pickle.dumps(item)
    with pytest.raises(ValueError, match=r"version 99.*newer moarchive"):
        pickle.loads(newer)


@pytest.mark.parametrize("name", ["result.npz", "study/study.json"])
def test_a_file_cut_anywhere_says_so(folder, tmp_path, name):
    whole, path = (folder / name).read_bytes(), tmp_path / Path(name).name
    for length in range(0, len(whole), 37):
        path.write_bytes(whole[:length])
        with pytest.raises(ValueError, match="truncated"):
            mo.load(path) if name == "result.npz" else study.load(tmp_path)
