"""How each of a plan's named figures is shown."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..report.formats import PERCENT, TENTHS, WHOLE, Format, money_format, people_format
from ..results.named_figures import HOURS

_PEOPLE = (
    "headcount",
    "hired",
    "promoted_in",
    "dismissed",
    "exits",
    "transferred_in",
    "known_joiners",
    "known_leavers",
    "turnover",
    "retired",
    "poor_performance",
)
_SHARES = (
    "margin",
    "share_subcontracted",
    "utilisation",
    "staff_growth",
    "share_promoted",
    "share_passed_over",
    "share_leaving",
    "billable_utilisation",
    "chance_of_top",
)
_IN_TENTHS = ("leverage", "years_to_top", "people_needed", "people_left")


def figure_format(
    name: str, values: Iterable[Any], whole_people: bool = True, in_full: bool = False
) -> Format:
    """Return the format for a figure by its name. Any that isn't listed is money."""
    if name in _PEOPLE:
        return people_format(whole_people)
    if name in HOURS:
        return WHOLE
    if name in _SHARES:
        return PERCENT
    if name in _IN_TENTHS:
        return TENTHS
    return money_format(values, in_full=in_full)
