"""A sampler for Optuna. Its modules import Optuna, so they load when it is first used."""
