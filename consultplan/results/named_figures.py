"""The figures that users' formulas look up by name. A name, once released, stays."""

from __future__ import annotations

import math

import pandas as pd

from ..model.firm import Firm
from ..model.plan import Plan
from .careers import careers
from .figures import by_practice, needed_and_left

ALL_YEARS = "All years"
PARTNERS_FIGURES = {
    "margin": "Margin",
    "income_per_head": "Income per head",
    "leverage": "Leverage",
    "profit_per_partner": "Profit per partner",
    "share_subcontracted": "Share of hours subcontracted",
}
BUDGETS = {
    "hiring_cost": "Recruiting budget",
    "dismissal_cost": "Dismissal budget",
    "subcontractor_cost": "Subcontractor budget",
}
HOURS = {
    "max_hours": "Demand in hours",
    "capacity_hours": "Capacity in hours",
    "hours_sold": "Hours sold",
    "overtime_hours": "Overtime hours",
    "subcontracted_hours": "Subcontracted hours",
    "short_hours": "Short hours",
    "unserved_hours": "Unserved hours",
}
YEARLY = {
    "profit": "Profit",
    "income": "Income",
    **PARTNERS_FIGURES,
    "utilisation": "Utilisation",
    "billable_utilisation": "Billable utilisation",
    "overheads": "Overheads",
    "unserved_income": "Unserved income",
    "headcount": "Headcount",
    "hired": "Hires",
    "promoted_in": "Promotions",
    "dismissed": "Dismissals",
    "exits": "Exits",
    "transferred_in": "Transfers",
    "known_joiners": "Known joiners",
    "known_leavers": "Known leavers",
    **BUDGETS,
    **HOURS,
    **{
        "turnover": "Turnover",
        "retired": "Retirements",
        "poor_performance": "Poor performance",
    },
    **{
        "labour_cost": "Labour cost",
        "promotion_cost": "Promotion cost",
        "retirement_cost": "Retirement cost",
    },
    **{
        "overtime_cost": "Overtime cost",
        "transfer_cost": "Transfer cost",
        "penalty": "Pyramid penalty",
    },
}
RANGE = {"likely_low": "Likely profit, low", "likely_high": "Likely profit, high"}
LIKELY = {**RANGE, "likely_mean": "Expected profit"}
_OF_A_JOINER = {
    "chance_of_top": "Chance of reaching the top grade",
    "years_to_top": "Years to the top grade",
}
_OF_A_GRADE = {
    "share_promoted": "Share promoted",
    "share_passed_over": "Share of the eligible passed over",
    "share_leaving": "Share leaving",
    **_OF_A_JOINER,
}
_OF_A_PRACTICE = {
    "income": "Income",
    "margin": "Margin",
    "staff_growth": "Growth in staff",
    "unserved_income": "Unserved income",
}

_OF_A_GRADE_BY_YEAR = {
    "people_needed": "People needed",
    "people_left": "People left with no hires or promotions",
}
_NAMES = {
    label: name
    for one in (
        YEARLY,
        LIKELY,
        _OF_A_JOINER,
        _OF_A_GRADE,
        _OF_A_PRACTICE,
        _OF_A_GRADE_BY_YEAR,
    )
    for name, label in one.items()
}

Figures = dict[
    str, list[float | None]
]  # each year's value, if it has any, and then that of all years


def named_figures(
    firm: Firm, plan: Plan, yearly: pd.DataFrame, totals: dict[str, float]
) -> Figures:
    career, practices = careers(firm, plan), by_practice(firm, plan)
    found = {
        label: [*yearly[name].tolist(), totals[name]] for name, label in YEARLY.items()
    }
    found |= {label: [career[name].iloc[0]] for name, label in _OF_A_JOINER.items()}
    for frame, labels in ((career.iloc[:-1], _OF_A_GRADE), (practices, _OF_A_PRACTICE)):
        for name, label in labels.items():
            found |= {
                f"{label}: {whose}": [value] for whose, value in frame[name].items()
            }
    for name, people in needed_and_left(firm).items():
        for grade, row in zip(firm.grades, people, strict=True):
            found[f"{_OF_A_GRADE_BY_YEAR[name]}: {grade}"] = [*row, math.nan]
    return {
        name: [None if math.isnan(one) else float(one) for one in values]
        for name, values in found.items()
    }


def name_of(figure: str) -> str:
    """Ours for a figure of `named_figures`, of whichever grade or practice."""
    return _NAMES.get(figure.partition(": ")[0], figure)
