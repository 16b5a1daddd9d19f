import numpy as np
from numpy.typing import NDArray

from moarchive._core.validation import Floats

def measure_all(flows: Floats, distances: Floats, solutions: NDArray[np.int32]) -> Floats: ...
