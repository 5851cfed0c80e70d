"""Money is shown at a precision that suits its scale.

A firm may be typed in yen or in millions.
"""

from __future__ import annotations

import math
from typing import NamedTuple


class Scale(NamedTuple):
    """A scale is a size in which money is counted, with its word and abbreviation."""

    size: float
    word: str
    letters: str


_SCALES = (
    Scale(1e12, "trillion", "tn"),
    Scale(1e9, "billion", "bn"),
    Scale(1e6, "million", "m"),
)
_UNSCALED = Scale(1, "", "")
# So many digits tell scenarios apart, and are no more than a forecast deserves.
_DIGITS = 4
_MOST_DECIMALS = 8


def scale_of(money: float) -> Scale:
    """Return the largest scale that the amount reaches. Below a million, that is 1."""
    for scale in _SCALES:
        if abs(money) >= scale.size:
            return scale
    return _UNSCALED


def decimals_for(money: float) -> int:
    """Return the decimals that it takes to show four digits of the amount."""
    if not money or not math.isfinite(money):
        return 0
    whole_digits = math.floor(math.log10(abs(money))) + 1
    return min(max(_DIGITS - whole_digits, 0), _MOST_DECIMALS)


def in_figures(money: float) -> str:
    """Return the amount in full, such as "21,664,673" or "21.66"."""
    text = f"{money:z,.{decimals_for(money)}f}"
    if "." in text:
        return text.rstrip("0").rstrip(".")
    return text


def in_words(money: float, currency: str = "") -> str:
    """Return the amount as a sentence has it, such as "EUR 21.66 million"."""
    scale = scale_of(money)
    text = in_figures(money / scale.size)
    if currency:
        text = f"{currency} {text}"
    if scale.word:
        text = f"{text} {scale.word}"
    return text
