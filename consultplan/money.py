"""Money at a precision that suits its scale. A firm may be typed in yen or in millions."""

from __future__ import annotations

import math
from typing import NamedTuple


class Scale(NamedTuple):
    size: float
    word: str
    letters: str


_SCALES = (
    Scale(1e12, "trillion", "tn"),
    Scale(1e9, "billion", "bn"),
    Scale(1e6, "million", "m"),
)
_DIGITS = 4  # enough to tell scenarios apart, and no more than a forecast deserves


def scale_of(money: float) -> Scale:
    return next(
        (scale for scale in _SCALES if abs(money) >= scale.size), Scale(1, "", "")
    )


def decimals_for(money: float) -> int:
    if not money or not math.isfinite(money):
        return 0
    return min(max(_DIGITS - 1 - math.floor(math.log10(abs(money))), 0), 8)


def in_figures(money: float) -> str:
    """In full: 21,664,673 or 21.66."""
    text = f"{money:z,.{decimals_for(money)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def in_words(money: float, currency: str = "") -> str:
    """For a sentence: EUR 21.66 million."""
    scale = scale_of(money)
    return " ".join(
        filter(None, [currency, in_figures(money / scale.size), scale.word])
    )
