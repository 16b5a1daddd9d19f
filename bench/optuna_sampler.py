"""`OptunaSampler` beside `solve` and Optuna's TPE, as the mean hypervolume ratio over the seeds.

python -m bench.optuna_sampler plain          the eight RE problems
python -m bench.optuna_sampler conditional    a choice of three models, each with its parameters
python -m bench.optuna_sampler cost           processor time a trial, as a study grows
"""

import argparse
import math
import time
from functools import partial

import numpy as np
import optuna

import moarchive as mo
from bench.function_problems import EIGHT, REFERENCE, Case
from moarchive.problems import Choice, Integer

# Each model's best parameters, and the sizes between which it is the best model.
MODELS = {
    "linear": ((0.2, 0.8), (0.0, 0.3)),
    "forest": ((0.7, 0.1, 0.35), (0.3, 0.6)),
    "network": ((0.85, 0.3, 0.15, 0.6), (0.6, 1.0)),
}


class SharedParametersOnly(mo.interop.OptunaSampler):
    """Draws the conditional parameters at random, as Optuna's GP sampler does."""

    def sample_relative(self, study, trial, search_space):
        shared = optuna.search_space.intersection_search_space(study.get_trials(deepcopy=False))
        values = super().sample_relative(study, trial, search_space)
        return {name: value for name, value in values.items() if name in shared}


def model_choice(trial: optuna.Trial) -> tuple[float, float]:
    """Size and error. On the front, which all three models share, the error is 1 - sqrt(size)."""
    size, model = trial.suggest_float("size", 0, 1), trial.suggest_categorical("model", [*MODELS])
    best, (least, most) = MODELS[model]
    given = [trial.suggest_float(f"{model}{i}", 0, 1) for i in range(len(best))]
    unsuited = max(least - size, size - most, 0)
    return size, 1 - math.sqrt(size) + unsuited + 2 * math.dist(given, best) ** 2


def as_objective(case: Case, trial: optuna.Trial) -> list[float]:
    def suggest(name, kind):
        if isinstance(kind, Choice):
            return trial.suggest_categorical(name, kind.values)
        method = trial.suggest_int if isinstance(kind, Integer) else trial.suggest_float
        return method(name, kind.low, kind.high, log=kind.log)

    outputs = case.function(**{name: suggest(name, kind) for name, kind in case.variables.items()})
    return [outputs[name] for name in case.objectives]


def study_points(sampler, objective, n_obj: int, n_trials: int) -> np.ndarray:
    study = optuna.create_study(directions=["minimize"] * n_obj, sampler=sampler)
    study.optimize(objective, n_trials)
    return np.array([trial.values for trial in study.trials if trial.values])


def plain(seeds: range, n_trials: int) -> None:
    print("| problem | solve | OptunaSampler |\n|---|---|---|")
    for name, case in EIGHT.items():
        objective, n_obj, scores = partial(as_objective, case), len(case.objectives), []
        for seed in seeds:
            solved = mo.solve(case.problem(), evaluations=n_trials, seed=seed).points
            sampled = study_points(mo.interop.OptunaSampler(seed=seed), objective, n_obj, n_trials)
            scores.append([case.score(solved), case.score(sampled)])
        print_row(name, np.mean(scores, axis=0), ".3f")


def conditional(seeds: range, n_trials: int) -> None:
    samplers = {
        "OptunaSampler": mo.interop.OptunaSampler,
        "the same, with conditional parameters at random": SharedParametersOnly,
        "TPE": optuna.samplers.TPESampler,
        "TPE, grouped": partial(optuna.samplers.TPESampler, multivariate=True, group=True),
    }
    front_volume = REFERENCE**2 - 1 / 3
    print(f"| sampler | {n_trials // 2} trials | {n_trials} trials |\n|---|---|---|")
    for name, sampler in samplers.items():
        runs = [study_points(sampler(seed=seed), model_choice, 2, n_trials) for seed in seeds]
        volumes = [
            np.mean([mo.indicators.hypervolume(points[:count], REFERENCE) for points in runs])
            for count in (n_trials // 2, n_trials)
        ]
        print_row(name, np.array(volumes) / front_volume, ".3f")


def cost(seeds: range, n_trials: int) -> None:
    """A study is filled at random, and `n_trials` more are timed after the first."""
    objective, sizes = partial(as_objective, EIGHT["re21"]), (100, 5000)
    print("| ms a trial after | 100 trials | 5,000 trials |\n|---|---|---|")
    for sampler in (mo.interop.OptunaSampler, optuna.samplers.TPESampler):
        seconds = np.zeros(len(sizes))
        for seed in seeds:
            for i, size in enumerate(sizes):
                filler = optuna.samplers.RandomSampler(seed)
                study = optuna.create_study(directions=["minimize"] * 2, sampler=filler)
                study.optimize(objective, size)
                study.sampler = sampler(seed=seed)
                study.optimize(objective, 1)
                started = time.process_time()
                study.optimize(objective, n_trials)
                seconds[i] += time.process_time() - started
        print_row(sampler.__name__, 1000 * seconds / n_trials / len(seeds), ".1f")


def print_row(name: str, values: np.ndarray, form: str) -> None:
    print(f"| {name} |", *(f"{value:{form}} |" for value in values), flush=True)


def main() -> None:
    tables = {table.__name__: table for table in (plain, conditional, cost)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--trials", type=int, default=100)
    options = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    tables[options.table](range(1, options.seeds + 1), options.trials)


if __name__ == "__main__":
    main()
