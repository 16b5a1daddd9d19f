import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats

def squared_distances(
    rows: Floats, columns: Floats, weights: Floats, is_unordered: NDArray[np.bool_]
) -> Floats: ...
def weight_gradient(
    columns: Floats, factors: Floats, is_unordered: NDArray[np.bool_]
) -> Floats: ...
def matern(squares: Floats) -> Floats: ...
def expected_improvements(
    front: Floats, outcomes: Floats, chances: Floats, ref: Floats, rays: Floats
) -> Floats: ...
