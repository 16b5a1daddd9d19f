from collections.abc import Sequence
from enum import IntEnum
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

from moarchive._core.search.kernels import Meter
from moarchive._core.validation import Floats

_Cities: TypeAlias = NDArray[np.int32]

class Norm(IntEnum):
    EUCLIDEAN = 0
    MANHATTAN = 1
    MAXIMUM = 2

@final
class NeighbourTree:
    def __new__(cls, points: Floats) -> Self: ...
    @property
    def order(self) -> _Cities: ...
    def neighbours(self, count: int, quadrants: bool) -> _Cities: ...

@final
class LegCosts:
    def __new__(cls, points: Floats, terms: Sequence[dict[str, Any]]) -> Self: ...
    def between(self, origins: _Cities, destinations: _Cities) -> Floats: ...
    def sort(self, neighbours: _Cities) -> Floats: ...

@final
class Fragments:
    def __new__(cls, n: int) -> Self: ...
    @property
    def links(self) -> _Cities: ...
    @property
    def count(self) -> int: ...
    def join(self, origins: _Cities, destinations: _Cities) -> None: ...
    def ends(self) -> _Cities: ...
    def chained(self, order: _Cities) -> _Cities: ...

class LinKernighan:
    def __new__(
        cls,
        costs: LegCosts,
        neighbours: _Cities,
        neighbour_costs: Floats,
        fixed: _Cities,
        cities: _Cities,
        meter: Meter,
    ) -> Self: ...
    def descend(self, sites: _Cities) -> None: ...
    def solution(self) -> _Cities: ...

@final
class ChainedLinKernighan(LinKernighan):
    def kick(self, sites: _Cities, seed: int) -> None: ...
