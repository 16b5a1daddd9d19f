"""The share of the time for which 8 workers are busy, when calls are of uneven length.

    python -m bench.function_workers --places threads dask --algorithms default --seeds 5

A call sleeps for a time that its design fixes, between a tenth of the longest time and all of it.
"busy" runs from the start of the first call to the start of the last, after which workers must fall
idle. "whole run" also counts the start-up and the wait for the last calls.
"""

import argparse
import random
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial

import numpy as np

import moarchive as mo

WORKERS = 8
NAMES = ("a", "b", "c", "d")
PLACES = ("threads", "timeout", "processes", "dask")
ALGORITHMS = ("default", "nsga2", "optuna")


def simulate(mean_seconds, **design):
    start = time.time()
    first, *others = (design[name] for name in NAMES)
    time.sleep(mean_seconds * random.Random(repr(design)).uniform(2 / 11, 20 / 11))
    distance = 1 + sum((value - 0.3) ** 2 for value in others)
    wear = distance * (1 - (first / distance) ** 0.5)
    return {"mass": first, "wear": wear, "start": start, "end": time.time()}


@contextmanager
def options_for(place):
    """The keywords of `Function`, with an executor whose workers have started."""
    if place == "processes":
        with ProcessPoolExecutor(WORKERS) as pool:
            list(pool.map(time.sleep, [0.2] * WORKERS))
            yield {"executor": pool}
    elif place == "dask":
        from distributed import Client, LocalCluster

        address = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        with (
            LocalCluster(n_workers=WORKERS, threads_per_worker=1, **address) as cluster,
            Client(cluster) as client,
        ):
            client.run(exec, "import moarchive", {})
            yield {"executor": client}
    else:
        yield {"timeout": 60} if place == "timeout" else {}


def ours(algorithm, options, function, evaluations, seed):
    """When each call started and ended."""
    variables = dict.fromkeys(NAMES, mo.problems.Real(0, 1))
    problem = mo.problems.Function(function, variables, ["mass", "wear"], **options)
    method = None if algorithm == "default" else algorithm
    trials = mo.solve(problem, method, evaluations=evaluations, threads=WORKERS, seed=seed).trials
    return np.array(trials["start"]), np.array(trials["end"])


def tpe(function, evaluations, seed):
    import optuna

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    calls = []

    def objective(trial):
        outputs = function(**{name: trial.suggest_float(name, 0, 1) for name in NAMES})
        calls.append((outputs["start"], outputs["end"]))
        return outputs["mass"], outputs["wear"]

    sampler = optuna.samplers.TPESampler(seed=seed)
    study = optuna.create_study(directions=["minimize"] * 2, sampler=sampler)
    study.optimize(objective, n_trials=evaluations, n_jobs=WORKERS)
    return np.transpose(calls)


def shares(run):
    began = time.time()
    starts, ends = run()
    seconds = time.time() - began
    until_last_start = (np.minimum(ends, starts.max()) - starts).sum() / np.ptp(starts)
    return until_last_start / WORKERS, (ends - starts).sum() / seconds / WORKERS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--places", nargs="+", choices=PLACES, default=PLACES)
    parser.add_argument("--algorithms", nargs="+", choices=ALGORITHMS, default=ALGORITHMS)
    parser.add_argument("--evaluations", type=int, default=160)
    parser.add_argument("--seconds", type=float, default=1.0, help="of a call, on average")
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    work = partial(simulate, arguments.seconds), arguments.evaluations
    print(f"{'place':10} {'algorithm':10} {'busy':>7} {'whole run':>10}")
    for place in arguments.places:
        with options_for(place) as options:
            for algorithm in arguments.algorithms:
                if algorithm == "optuna" and place != "threads":
                    continue  # n_jobs means threads
                run = tpe if algorithm == "optuna" else partial(ours, algorithm, options)
                runs = [shares(partial(run, *work, seed)) for seed in range(arguments.seeds)]
                busy, whole = np.mean(runs, axis=0)
                print(f"{place:10} {algorithm:10} {busy:7.1%} {whole:10.1%}", flush=True)


if __name__ == "__main__":
    main()
