"""Ways to show a number, as a spreadsheet and as Python spell them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..money import Scale, decimals_for, scale_of
from ..results.named_figures import HOURS


class Format(NamedTuple):
    code: str
    spec: str
    size: float = 1  # the number is shown in these
    suffix: str = ""

    def text(self, value: object) -> str:
        if isinstance(value, int | float):
            if math.isnan(value):
                return ""
            shown = format(value / self.size if self.size != 1 else value, self.spec)
            if not value and self.suffix:
                return "0"
            return (shown if shown.strip("+-0.%") else shown.lstrip("+-")) + self.suffix
        return "" if value is None else str(value)


TEXT = Format("General", "")
YEAR = Format("0", ".0f")
WHOLE = Format("#,##0", ",.0f")
TENTHS = Format("#,##0.0", ",.1f")
PERCENT = Format("0.0%", ".1%")
GAP = Format("0.000%", ".3%")
PERCENT_CHANGE = Format("+0.0%;-0.0%;0.0%", "+.1%")

_PEOPLE = (
    "headcount",
    "hired",
    "promoted_in",
    "dismissed",
    "exits",
    "transferred_in",
    "known_joiners",
    *("known_leavers", "turnover", "retired", "poor_performance"),
)
_SHARES = (
    "margin",
    "share_subcontracted",
    "utilisation",
    "staff_growth",
    "share_promoted",
    "share_passed_over",
)
_IN_TENTHS = ("leverage", "years_to_top", "people_needed", "people_left")
_RATIOS = dict.fromkeys(
    (*_SHARES, "share_leaving", "billable_utilisation", "chance_of_top"), PERCENT
) | dict.fromkeys(_IN_TENTHS, TENTHS)


def people_format(whole_people: bool) -> Format:
    return WHOLE if whole_people else TENTHS


def money_format(
    values: Iterable[Any], signed: bool = False, in_full: bool = False
) -> Format:
    """For amounts that are read together. The cell keeps the whole amount, and shows 243.2m."""
    largest = max(
        (abs(one) for one in values if isinstance(one, int | float) and one == one),
        default=0,
    )
    scale = Scale(1, "", "") if in_full else scale_of(largest)
    if scale.size > 1e6:  # a total of 1.9bn is read beside years of 310m
        scale = scale_of(largest / 10)
    decimals = decimals_for(largest / scale.size)
    decimals = min(decimals, 2) if scale.letters else decimals
    code = (
        "#,##0"
        + ("." + "0" * decimals if decimals else "")
        + "," * round(math.log(scale.size, 1000))
    )
    code += f'"{scale.letters}"' if scale.letters else ""
    return Format(
        f"+{code};-{code};0" if signed else code,
        f"{'+' if signed else ''},.{decimals}f",
        scale.size,
        scale.letters,
    )


def figure_format(
    name: str, values: Iterable[Any], whole_people: bool = True, in_full: bool = False
) -> Format:
    if name in _PEOPLE:
        return people_format(whole_people)
    if name in HOURS:
        return WHOLE
    return _RATIOS.get(name) or money_format(values, in_full=in_full)


def in_currency(label: str, currency: str) -> str:
    return f"{label} ({currency})" if currency else label
