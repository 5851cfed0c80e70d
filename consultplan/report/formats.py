"""Defines the ways to show a number, as a spreadsheet and as Python spell them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..money import Scale, decimals_for, scale_of


class Format(NamedTuple):
    """A format is one way to show a number.

    Attributes:
        code: The number format as Excel spells it.
        spec: The same as Python spells it.
        size: What the number is divided by, such as a million.
        suffix: The letters that say so, such as "m".
    """

    code: str
    spec: str
    size: float = 1
    suffix: str = ""

    def text(self, value: object) -> str:
        """Return a value as it is shown. None and NaN are blank."""
        if value is None:
            return ""
        if not isinstance(value, int | float):
            return str(value)
        if math.isnan(value):
            return ""
        if value == 0 and self.suffix:
            return "0"
        scaled = value if self.size == 1 else value / self.size
        digits = format(scaled, self.spec)
        rounds_to_zero = not digits.strip("+-0.%")
        if rounds_to_zero:
            digits = digits.lstrip("+-")
        return digits + self.suffix


TEXT = Format("General", "")
YEAR = Format("0", ".0f")
WHOLE = Format("#,##0", ",.0f")
TENTHS = Format("#,##0.0", ",.1f")
PERCENT = Format("0.0%", ".1%")
GAP = Format("0.000%", ".3%")
PERCENT_CHANGE = Format("+0.0%;-0.0%;0.0%", "+.1%")


def people_format(whole_people: bool) -> Format:
    """Return the format for numbers of people, who may be counted in fractions."""
    return WHOLE if whole_people else TENTHS


def money_format(
    values: Iterable[Any], signed: bool = False, in_full: bool = False
) -> Format:
    """Return one format for amounts that are read together.

    The cell keeps the whole amount, and shows 243.2m unless it is wanted `in_full`.
    With `signed`, a gain has a plus sign.
    """
    amounts = [abs(value) for value in values if _is_number(value)]
    largest = max(amounts, default=0)
    scale = Scale(1, "", "") if in_full else _scale_for(largest)
    decimals = decimals_for(largest / scale.size)
    if scale.letters:
        decimals = min(decimals, 2)

    code = "#,##0"
    if decimals:
        code += "." + "0" * decimals
    # Excel divides by a thousand for each comma at the end.
    code += "," * round(math.log(scale.size, 1000))
    if scale.letters:
        code += f'"{scale.letters}"'
    spec = f",.{decimals}f"
    if signed:
        code = f"+{code};-{code};0"
        spec = f"+{spec}"
    return Format(code, spec, size=scale.size, suffix=scale.letters)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not math.isnan(value)


def _scale_for(largest: float) -> Scale:
    scale = scale_of(largest)
    if scale.size > 1e6:
        # A total of 1.9bn is read beside years of 310m, so it stays in millions.
        return scale_of(largest / 10)
    return scale


def in_currency(label: str, currency: str) -> str:
    """Return a label with the currency after it, if there is one."""
    return f"{label} ({currency})" if currency else label
