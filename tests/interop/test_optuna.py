"""`OptunaSampler` in the studies that Optuna's users run."""

import copy
import math
import pickle

import numpy as np
import pytest

import moarchive as mo
from tests.processes import run_python

optuna = pytest.importorskip("optuna")
optuna.logging.set_verbosity(optuna.logging.ERROR)

from optuna.distributions import FloatDistribution  # noqa: E402
from optuna.trial import TrialState  # noqa: E402

from moarchive.interop import OptunaSampler  # noqa: E402
from moarchive.interop._optuna import _records  # noqa: E402
from moarchive.interop._optuna._conditions import Conditions  # noqa: E402
from moarchive.interop._optuna._model import Model  # noqa: E402
from moarchive.problems import Choice, Integer, Real  # noqa: E402
from moarchive.problems.function._space import DesignSpace  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::optuna.exceptions.ExperimentalWarning")


def new_study(n_obj=1, seed=1, constraints_func=None, **options):
    sampler = OptunaSampler(seed=seed, constraints_func=constraints_func)
    return optuna.create_study(sampler=sampler, **{"directions": ["minimize"] * n_obj, **options})


def run(objective, n_trials, *arguments, **options):
    study = new_study(*arguments, **options)
    study.optimize(objective, n_trials, catch=ArithmeticError)
    return study


def designs(study):
    return [tuple(trial.params.items()) for trial in study.trials]


def observations(study):
    study.ask().suggest_float("x", 0, 1)
    return study.sampler._searches[study.study_name]._state[0].observations


def bowl(trial):
    x, y = trial.suggest_float("x", 0, 1), trial.suggest_float("y", 0, 1)
    return (x - 0.3) ** 2 + (y - 0.7) ** 2


def grid(trial):
    return trial.suggest_int("i", 0, 3) + trial.suggest_int("j", 0, 8, step=2)


def test_it_finds_the_least_and_the_greatest_alike():
    least = run(bowl, 25)
    assert least.best_value < 1e-3
    assert designs(run(lambda t: -bowl(t), 25, directions=["maximize"])) == designs(least)


def test_it_finds_a_front_in_mixed_directions():
    def objective(trial):
        x, y = trial.suggest_float("x", 0, 1), trial.suggest_float("y", -1, 1)
        return x + y * y, x - y * y

    study = run(objective, 30, directions=["minimize", "maximize"])
    points = [trial.values for trial in study.best_trials]
    assert mo.indicators.hypervolume(points, [1, 0], maximize=[False, True]) > 0.45


def test_every_kind_of_value_is_one_of_its_distribution():
    choices = [None, True, 1, 2.5, "a", math.nan, math.inf]

    def objective(trial):
        assert trial.suggest_float("tenths", 0, 0.7, step=0.1) in [k / 10 for k in range(8)]
        assert trial.suggest_int("odd", -3, 7, step=2) in range(-3, 8, 2)
        assert 1 <= trial.suggest_int("trees", 1, 1000, log=True) <= 1000
        assert 0 <= trial.suggest_int("seed", 0, 2**63 - 1) < 2**63
        assert trial.suggest_float("single", 2, 2) == 2
        assert trial.suggest_categorical("any", choices) in choices
        assert trial.suggest_categorical("size", [64, 8, 16.5]) in (8, 16.5, 64)
        return math.log(trial.suggest_float("rate", 1e-9, 1, log=True)) ** 2

    assert len(set(designs(run(objective, 22)))) == 22


def test_no_design_repeats_until_all_are_tried():
    tried = designs(run(grid, 23))
    assert len(set(tried[:20])) == len(set(tried)) == 20


def test_trials_that_are_out_differ_and_come_back_in_any_order():
    study = new_study()
    out = [(trial, grid(trial)) for trial in (study.ask() for _ in range(12))]
    for trial, value in reversed(out[::2]):
        study.tell(trial, value)
    study.optimize(grid, 8)
    assert len(set(designs(study))) == 20


def test_threads_repeat_no_design():
    study = run(grid, 1)
    study.optimize(grid, 19, n_jobs=4)
    assert len(set(designs(study))) == 20


def test_enqueued_and_added_trials_count_as_tried():
    study, other = new_study(), run(grid, 6, seed=2)
    study.add_trials(other.trials[:3])
    for trial in other.trials[3:]:
        study.enqueue_trial(trial.params)
    study.optimize(grid, 17)
    assert designs(study)[:6] == designs(other)
    assert len(set(designs(study))) == 20


@pytest.mark.parametrize("enqueued", [False, True])
def test_the_rest_of_a_design_is_chosen_to_suit_what_is_fixed(enqueued):
    study = run(grid, 1)
    fixed = {"i": (study.trials[0].params["i"] + 1) % 4}
    for _ in range(5 * enqueued):
        study.enqueue_trial(fixed)
    if not enqueued:
        study.sampler = optuna.samplers.PartialFixedSampler(fixed, study.sampler)
    study.optimize(grid, 5)
    assert set(designs(study)[1:]) == {(*fixed.items(), ("j", j)) for j in range(0, 9, 2)}


def test_trials_without_a_finite_value_are_failures():
    study, nan = new_study(), math.nan
    told = [(2.0, None), (math.inf, None), (-math.inf, None), (None, TrialState.PRUNED)]
    for value, state in [*told, (None, TrialState.FAIL)]:
        study.tell(study.ask({"x": FloatDistribution(0, 1)}), value, state)
    study.tell(study.ask(), state=TrialState.FAIL)  # before it had any parameter
    np.testing.assert_array_equal(observations(study).points[:, 0], [2, nan, 2, nan, nan])


@pytest.mark.parametrize("error", [ArithmeticError, optuna.TrialPruned])
def test_it_learns_where_trials_end_early(error):
    def objective(trial):
        if trial.suggest_float("x", 0, 1) > 0.5:
            raise error
        return bowl(trial)

    study = run(objective, 30)
    assert study.best_value < 3e-3
    assert sum(trial.state == TrialState.COMPLETE for trial in study.trials[15:]) >= 10


def test_hyperband_hides_no_trial():
    def objective(trial):
        trial.report(value := grid(trial), 1)
        if trial.should_prune():
            raise optuna.TrialPruned
        return value

    study = run(objective, 20, pruner=optuna.pruners.HyperbandPruner(1, 27))
    assert len(set(designs(study))) == 20


def test_constraints_are_modelled_and_recorded_as_optuna_does():
    study = run(bowl, 28, constraints_func=lambda trial: np.array([0.5 - trial.params["x"]]))
    for trial in study.trials:
        assert trial.system_attrs["constraints"] == (0.5 - trial.params["x"],)
    assert 0.04 <= study.best_trials[0].value < 0.045


@pytest.mark.skipif(not hasattr(optuna.Trial, "set_constraint"), reason="new in Optuna 5")
def test_constraints_that_a_trial_sets_may_come_and_go():
    study = new_study()
    for constraints in [{}, {"a": 1}, {"b": -2, "a": math.inf}]:
        trial = study.ask({"x": FloatDistribution(0, 1)})
        for name, value in constraints.items():
            trial.set_constraint(name, value)
        study.tell(trial, 0)
    assert observations(study).outputs.tolist() == [[0, 0], [1, 0], [math.inf, -2]]


@pytest.mark.parametrize(
    ("returned", "error"), [([math.nan], ValueError), (1.0, TypeError), (["a"], TypeError)]
)
def test_bad_constraints_are_named_and_the_trial_is_kept(returned, error):
    study = new_study(constraints_func=lambda trial: returned)
    with pytest.raises(error, match="constraints_func must"):
        study.optimize(bowl, 1)
    assert study.trials[0].state == TrialState.COMPLETE
    assert study.trials[0].system_attrs["constraints"] is None
    assert np.isnan(observations(study).points).all()


def test_a_failed_trial_is_not_given_to_the_constraints():
    study = run(lambda trial: 1 / 0, 2, constraints_func=lambda trial: pytest.fail("called"))
    assert [trial.system_attrs for trial in study.trials] == [{}, {}]


@pytest.mark.parametrize(("low", "high", "best"), [(0, 0.5, 0.5), (0, 3, 2), (5, 6, 5)])
def test_it_follows_a_range_that_the_user_changes(low, high, best):
    study = run(lambda trial: (trial.suggest_float("x", 0, 1) - 2) ** 2, 12)
    study.optimize(lambda trial: (trial.suggest_float("x", low, high) - 2) ** 2, 14)
    assert min(abs(trial.params["x"] - best) for trial in study.trials[12:]) < 0.02


def test_a_range_may_depend_on_another_parameter():
    def objective(trial):
        x = trial.suggest_float("x", 0, 1)
        return (x - 0.3) ** 2 + (trial.suggest_float("y", 10 * x, 10 * x + 1) - 10 * x - 0.7) ** 2

    assert run(objective, 25).best_value < 1e-3


def test_inactive_parameters_make_no_new_design():
    def objective(trial):
        branch = trial.suggest_categorical("branch", ["a", "b", "c"])
        return 0 if branch == "c" else trial.suggest_int(branch, 1, 5)

    study = new_study()
    for branch in "abc":
        study.enqueue_trial({"branch": branch})
    study.optimize(objective, 11)
    assert len(set(designs(study))) == 11


def test_conditional_parameters_are_optimised():
    def objective(trial):
        if trial.suggest_categorical("shape", ["slope", "bowl"]) == "bowl":
            return bowl(trial)
        return 0.5 + trial.suggest_float("z", 0, 1)

    assert run(objective, 35).best_value < 1e-3


def test_a_branch_that_looks_poor_is_still_tried():
    def objective(trial):
        if trial.suggest_categorical("shape", ["high", "bowl"]) == "bowl":
            return bowl(trial)
        return 100 + trial.suggest_float("z", 0, 1)

    assert 2 <= sum("z" in trial.params for trial in run(objective, 60).trials[20:]) <= 15


@pytest.mark.parametrize("seed", range(5))
def test_conditions_are_learnt_from_the_trials(seed):
    kinds = {"deep": Real(0, 1), "kind": Choice(list("abc")), "n": Integer(1, 4)}
    space = DesignSpace(kinds | dict.fromkeys(["x", "ab", "third", "both", "odd"], Real(0, 1)))
    rng = np.random.default_rng(seed)
    rows = space.rows_at(rng.random((400, space.n_var)))
    _, kind, n, _, ab, *_ = rows.T
    always = np.ones(len(rows), bool)
    rules = [(kind < 2) & (ab > 0.5), always, always, always, kind < 2, n > 2, (kind > 0) & (n < 4)]
    table = np.where(np.column_stack([*rules, rng.random(len(rows)) < 0.5]), rows, np.nan)
    conditions = Conditions(space)
    for row in table:
        conditions.add(row[None])
    learnt = conditions.masked(rows)
    np.testing.assert_array_equal(learnt[:, :-1], table[:, :-1])
    assert not np.isnan(learnt[:, -1]).any()  # it follows no rule, so it is always searched


@pytest.fixture(params=["sqlite", "journal"])
def storage(request, tmp_path):
    """Each call opens the same storage anew, as another process would."""
    if request.param == "journal":
        backend = optuna.storages.journal.JournalFileBackend
        yield lambda: optuna.storages.JournalStorage(backend(str(tmp_path / "journal")))
        return
    opened = []
    url = f"sqlite:///{tmp_path / 'study.db'}"
    yield lambda: opened.append(optuna.storages.RDBStorage(url)) or opened[-1]
    for each in opened:
        each.engine.dispose()


def test_workers_with_one_seed_share_a_storage(storage):
    options = {"study_name": "shared", "load_if_exists": True}
    workers = [new_study(storage=storage(), **options) for _ in range(2)]
    workers[0].optimize(grid, 2)
    for _ in range(6):
        out = [worker.ask() for worker in workers]
        for trial in out:
            trial.suggest_int("i", 0, 3)  # the other parameter is not in the storage yet
        for worker, trial in zip(workers, out, strict=True):
            worker.tell(trial, grid(trial))
    reloaded = new_study(storage=storage(), **options)
    reloaded.optimize(grid, 6)
    assert len(set(designs(reloaded))) == 20


def test_a_design_that_another_worker_took_meanwhile_is_given_up(monkeypatch):
    study, store = run(grid, 3), _records.store_proposal
    stored = []

    def store_for_both(study, trial, proposal):
        if len(stored) < 8:
            store(study, study.ask(), proposal)
        stored.append(proposal)
        store(study, trial, proposal)

    monkeypatch.setattr(_records, "store_proposal", store_for_both)
    study.optimize(grid, 1)
    assert len(stored) == len(set(map(str, stored))) == 9


def test_a_finished_trial_is_read_once(monkeypatch):
    read, add = [], Model.add
    monkeypatch.setattr(Model, "add", lambda self, new: read.extend(new) or add(self, new))
    run(grid, 15)
    assert [trial.number for trial in read] == list(range(14))


def test_one_sampler_serves_studies_as_if_each_had_its_own():
    sampler, objectives = OptunaSampler(seed=1), (bowl, grid)
    studies = [optuna.create_study(sampler=sampler) for _ in objectives]
    for _ in range(12):
        for study, objective in zip(studies, objectives, strict=True):
            study.optimize(objective, 1)
    assert list(map(designs, studies)) == [designs(run(each, 12)) for each in objectives]


def test_a_study_is_not_taken_for_another_of_its_name():
    first = run(bowl, 3, study_name="same")
    second = optuna.create_study(study_name="same", sampler=first.sampler)
    second.add_trials(run(grid, 5).trials)
    second.optimize(grid, 15)
    assert len(set(designs(second))) == 20


def test_only_the_seed_changes_the_trials():
    assert designs(run(bowl, 3)) == designs(run(bowl, 3)) != designs(run(bowl, 3, seed=2))
    reseeded = new_study()
    reseeded.sampler.reseed_rng()
    reseeded.optimize(bowl, 3)
    assert not set(designs(reseeded)) & set(designs(run(bowl, 3)))


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_a_copy_goes_on_with_the_same_trials(copied):
    study = run(bowl, 13)
    twin = copied(study)
    for each in (study, twin):
        each.optimize(bowl, 3)
    assert designs(twin) == designs(study)


def test_a_pickle_of_another_release_reads_the_study_again():
    study = run(grid, 10)
    make, (name,), state = study.sampler.__reduce__()
    assert name == "moarchive.interop.OptunaSampler"
    study.sampler = make(name)
    study.sampler.__setstate__(state | {"release": ("0.0",), "searches": b"unreadable"})
    study.optimize(grid, 10)
    assert len(set(designs(study))) == 20
    with pytest.raises(ValueError, match="newer moarchive"):
        make(name).__setstate__(state | {"version": 2})


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="constraints_func must be callable"):
        OptunaSampler(constraints_func=[0])
    with pytest.raises(ValueError, match="seed"):
        OptunaSampler(seed=-1)


def test_optuna_loads_with_the_sampler_and_is_named_if_missing():
    script = "import sys, moarchive.interop; print('optuna' in sys.modules)"
    assert run_python("-c", script)[1] == "False\n"
    script = (
        "import sys; sys.modules['optuna'] = None; from moarchive.interop import *\n"
        "print(from_pymoo.__name__); from moarchive.interop import OptunaSampler"
    )
    _, out, err = run_python("-c", script)
    assert out == "from_pymoo\n"
    assert "pip install 'moarchive[optuna]'" in err
