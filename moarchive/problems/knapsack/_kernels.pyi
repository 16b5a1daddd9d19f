from typing import final

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import Self

from moarchive._core.validation import Floats

def repair_greedily(
    items: Items,
    rows: NDArray[np.uint8],
    orders: NDArray[np.int32],
    is_harmless: NDArray[np.uint8],
    seed: int,
) -> None: ...

@final
class Items:
    def __new__(
        cls, profits: Floats, sizes: NDArray[np.int64], limits: NDArray[np.int64]
    ) -> Self: ...
    def assess(self, solutions: ArrayLike) -> tuple[Floats, Floats]: ...
    def random_selections(self, count: int, seed: int) -> NDArray[np.bool_]: ...
