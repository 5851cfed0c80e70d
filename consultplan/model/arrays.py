"""Every part of the model uses this arithmetic on arrays."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def divide(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """Return top ÷ bottom wherever bottom is positive, and `otherwise` elsewhere."""
    result = np.full(np.broadcast(top, bottom).shape, otherwise, float)
    np.divide(top, bottom, out=result, where=bottom > 0)
    return result
