"""The test problems by name."""

from __future__ import annotations

import difflib
import inspect
from collections.abc import Callable, Iterable
from functools import partial

from moarchive.problems.continuous.suite._benchmark import Benchmark
from moarchive.problems.continuous.suite._bt import BT
from moarchive.problems.continuous.suite._dtlz import DTLZ, IDTLZ, MaF
from moarchive.problems.continuous.suite._re import BOXES, RE
from moarchive.problems.continuous.suite._small import CONV, DENT, LIN, RUD, SSW
from moarchive.problems.continuous.suite._uf import UF
from moarchive.problems.continuous.suite._wfg import WFG
from moarchive.problems.continuous.suite._zdt import ZDT

_FAMILIES: list[tuple[str, Callable[..., Benchmark], Iterable[int]]] = [
    ("zdt", ZDT, (1, 2, 3, 4, 6)),
    ("dtlz", DTLZ, range(1, 8)),
    ("wfg", WFG, range(1, 10)),
    ("uf", UF, range(1, 11)),
    ("bt", BT, range(1, 10)),
    ("idtlz", IDTLZ, (1, 2)),
    ("maf", MaF, range(1, 6)),
    ("conv", CONV, (0, 2)),  # 0 is a name without a number
    ("dent", DENT, (0,)),
    ("ssw", SSW, (0,)),
    ("lin", LIN, (0,)),
    ("rud", RUD, (0, 3)),
    ("re", RE, BOXES),
]
_MAKERS: dict[str, Callable[..., Benchmark]] = {
    f"{prefix}{number or ''}": partial(family, number)
    for prefix, family, numbers in _FAMILIES
    for number in numbers
}


def names() -> tuple[str, ...]:
    """Every name that `get` takes."""
    return tuple(_MAKERS)


def get(
    name: str, *, n_obj: int | None = None, n_var: int | None = None, **options: float | None
) -> Benchmark:
    """A test problem, by default at the size that Segura et al. use. Case does not matter.

    The WFG problems also take `n_position`, the number of position variables. The BT
    problems take `bias` and `scale`, and BT3 and BT4 `position_bias`.
    """
    if not isinstance(name, str):
        raise TypeError(f"name must be a string, not {type(name).__name__}")
    maker = _MAKERS.get(name.lower())
    if maker is None:
        close = difflib.get_close_matches(name.lower(), _MAKERS) or _MAKERS
        raise ValueError(f"name must be a test problem, not {name!r}: try {', '.join(close)}")
    known = inspect.signature(maker).parameters
    for option in options:
        if option not in known:
            raise TypeError(f"{name} has no option {option!r}: it takes {', '.join(known)}")
    return maker(n_obj=n_obj, n_var=n_var, **options)
