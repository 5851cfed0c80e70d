"""The figures that users' formulas look up by name. A name, once released, stays."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.flows import implied
from ..model.plan import Plan
from .careers import careers
from .figures import by_practice
from .totals import Totals

ALL_YEARS = "All years"

# Each of these goes from our name for a figure to its name on the Figures sheet.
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
    "turnover": "Turnover",
    "retired": "Retirements",
    "poor_performance": "Poor performance",
    "labour_cost": "Labour cost",
    "promotion_cost": "Promotion cost",
    "retirement_cost": "Retirement cost",
    "overtime_cost": "Overtime cost",
    "transfer_cost": "Transfer cost",
    "penalty": "Pyramid penalty",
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
_ALL = YEARLY | LIKELY | _OF_A_GRADE | _OF_A_PRACTICE | _OF_A_GRADE_BY_YEAR
_NAMES = {label: name for name, label in _ALL.items()}

# Each figure has a value for each year, if it has any, and then one for all years.
Figures = dict[str, list[float | None]]


def named_figures(
    firm: Firm, plan: Plan, yearly: pd.DataFrame, totals: Totals
) -> Figures:
    """Return a plan's figures by their names on the Figures sheet."""
    figures: Figures = {}
    for name, label in YEARLY.items():
        figures[label] = _known([*yearly[name], totals.named(name)])

    by_grade = careers(firm, plan)
    lowest_grade = by_grade.iloc[0]
    for name, label in _OF_A_JOINER.items():
        figures[label] = _known([lowest_grade[name]])
    figures |= _for_each_row(by_grade.iloc[:-1], _OF_A_GRADE)
    figures |= _for_each_row(by_practice(firm, plan), _OF_A_PRACTICE)

    people = {
        "people_needed": firm.max_heads.sum(axis=0),
        "people_left": _people_left(firm),
    }
    for name, label in _OF_A_GRADE_BY_YEAR.items():
        for grade, by_year in zip(firm.grades, people[name], strict=True):
            figures[f"{label}: {grade}"] = [*_known(by_year), None]
    return figures


def name_of(figure: str) -> str:
    """Return our name for a figure on the sheet, of whichever grade or practice."""
    label, _, _ = figure.partition(": ")
    return _NAMES.get(label, figure)


def _for_each_row(frame: pd.DataFrame, labels: dict[str, str]) -> Figures:
    figures: Figures = {}
    for name, label in labels.items():
        for grade_or_practice, value in frame[name].items():
            figures[f"{label}: {grade_or_practice}"] = _known([value])
    return figures


def _known(values: Iterable[float]) -> list[float | None]:
    return [None if math.isnan(value) else float(value) for value in values]


def _people_left(firm: Firm) -> Floats:
    """Return who remains if nobody is hired or promoted, by [grade, year]."""
    staff = firm.opening
    by_year = []
    for t in range(len(firm.years)):
        staff = np.maximum(staff - firm.leaving[:, :, t], 0)
        passed_over = implied(firm, t, staff, 0).eligible
        exits = implied(firm, t, staff, passed_over).exits
        staff = np.maximum(staff - exits, 0) + firm.joining[:, :, t]
        by_year.append(staff.sum(axis=0))
    return np.stack(by_year, axis=1)
