"""Working with other libraries. Importing this loads none of them."""

import sys as _sys
import typing as _typing
from importlib.util import find_spec as _find_spec

from moarchive._extras import require as _require
from moarchive.interop._pymoo import PymooArchive
from moarchive.problems._pymoo import from_pymoo

__all__ = ["OptunaSampler", "PymooArchive", "from_pymoo"]

if _typing.TYPE_CHECKING:
    from moarchive.interop._optuna._sampler import OptunaSampler
else:
    if not (_sys.modules.get("optuna") or _find_spec("optuna")):
        __all__.remove("OptunaSampler")  # so that `import *` works without the extra

    def __getattr__(name: str) -> object:
        """The sampler derives from a class of Optuna's, so it loads when first used."""
        if name != "OptunaSampler":
            raise AttributeError(f"module 'moarchive.interop' has no attribute {name!r}")
        _require("optuna", extra="optuna")
        from moarchive.interop._optuna._sampler import OptunaSampler

        return OptunaSampler
