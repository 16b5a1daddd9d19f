import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from moarchive.algorithms import _registry

DEFAULT_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

# The test functions that take longest. `make test` leaves them to `make test-long`.
LONG_TESTS = {
    "test_a_call_that_kills_its_dask_worker_fails_alone",
    "test_a_dask_cluster_that_loses_a_worker_and_then_its_scheduler",
    "test_a_front_that_outgrows_the_memory_is_coarsened",
    "test_a_run_on_dask_loses_no_design_with_a_killed_worker",
    "test_a_run_that_always_crashes_costs_only_itself",
    "test_a_run_that_kills_its_dask_worker_fails_alone",
    "test_a_selection_keeps_as_much_in_any_units",
    "test_a_stopped_run_leaves_no_process_and_resumes",
    "test_a_stopped_study_frees_its_folder_and_workers_and_resumes",
    "test_an_algorithm_finds_as_much_in_any_units",
    "test_any_stretch_of_a_deep_tree_can_be_evicted",
    "test_dask_stops_calls_and_reports_the_loss_of_its_workers_and_scheduler",
    "test_every_algorithm_ends_with_a_true_front",
    "test_every_local_search_reports_true_lengths",
    "test_evolution_finds_as_much_in_any_units_of_a_variable",
    "test_finds_most_of_the_exact_front_of_kroab100",
    "test_finds_nearly_all_of_the_exact_front_of_kroac100",
    "test_it_raises_memory_error_and_leaves_things_valid",
    "test_one_seed_gives_one_front_on_every_processor",
}

# A process started in the background ignores Ctrl-C, and the tests that press it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), derandomize=False, max_examples=2000
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


def pytest_configure():
    folder = os.environ.get("MOARCHIVE_DATA")
    if folder and not Path(folder).is_dir():
        raise pytest.UsageError(f"MOARCHIVE_DATA is {folder}, which is not a folder")


def pytest_itemcollected(item):
    if item.originalname in LONG_TESTS:
        item.add_marker("long")


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    """What one test or example registers must not reach the next."""
    monkeypatch.setattr(_registry, "_REGISTERED", dict(_registry._REGISTERED))


@pytest.fixture(scope="session")
def data(pytestconfig):
    """The folder of public benchmark files, which is not part of the repository."""
    folder = pytestconfig.invocation_params.dir / (os.environ.get("MOARCHIVE_DATA") or DEFAULT_DATA)
    if not folder.is_dir():
        pytest.skip("set MOARCHIVE_DATA to the folder of benchmark files")
    return folder
