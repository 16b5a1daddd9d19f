"""Working with other libraries. Importing this loads none of them."""

import typing as _typing

from moarchive._extras import require as _require
from moarchive.interop._pymoo import PymooArchive
from moarchive.problems._pymoo import from_pymoo

__all__ = ["OptunaSampler", "PymooArchive", "from_pymoo"]

if _typing.TYPE_CHECKING:
    from moarchive.interop._optuna._sampler import OptunaSampler
else:

    def __getattr__(name: str) -> object:
        """The sampler derives from a class of Optuna's, so it loads when first used."""
        if name != "OptunaSampler":
            raise AttributeError(f"module 'moarchive.interop' has no attribute {name!r}")
        _require("optuna", extra="optuna")
        from moarchive.interop._optuna._sampler import OptunaSampler

        return OptunaSampler
