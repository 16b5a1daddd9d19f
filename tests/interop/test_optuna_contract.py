"""The test cases that Optuna ships for the authors of samplers."""

import pytest

import moarchive as mo

cases = pytest.importorskip("optuna.testing.pytest_samplers")


class TestContract(
    cases.BasicSamplerTestCase, cases.RelativeSamplerTestCase, cases.MultiObjectiveSamplerTestCase
):
    @pytest.fixture
    def sampler(self):
        return lambda: mo.interop.OptunaSampler(seed=0)
