"""The figures of one plan by year and by practice, and their totals."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..model import accounts
from ..model.arrays import Floats, divide
from ..model.firm import Firm
from ..model.plan import PLAN_COLUMNS, Plan, opening_headcount
from .bottlenecks import bottlenecks
from .totals import Totals

COSTS = (
    "labour_cost",
    "hiring_cost",
    "promotion_cost",
    "dismissal_cost",
    "retirement_cost",
    "overtime_cost",
    "subcontractor_cost",
    "transfer_cost",
    "overheads",
)
FLOWS = ("hired", "promoted_in", "dismissed", "poor_performance", "turnover", "retired")


def by_year(firm: Firm, plan: Plan) -> pd.DataFrame:
    """Return a row for each year. The columns are named as the fields of `Totals`."""
    sums = _summed(firm, plan, over=(0, 1))
    # Only the whole firm has overheads.
    sums["overheads"] = firm.overheads
    sums["cost"] = sums["cost"] + firm.overheads
    sums["profit"] = sums["profit"] - firm.overheads

    frame = pd.DataFrame(sums | _ratios(sums), pd.Index(firm.years, name="year"))
    staff_by_grade = plan.headcount.sum(axis=0)
    frame["penalty"] = accounts.penalty(firm, staff_by_grade).sum(axis=0)
    frame["objective"] = frame["profit"] - frame["penalty"]
    return frame


def by_practice(firm: Firm, plan: Plan) -> pd.DataFrame:
    """Return a row for each practice, with its figures summed over the years.

    The exceptions are those of `Totals`: `opening`, `headcount` and `idle_people`.
    """
    sums = _summed(firm, plan, over=(1, 2))
    names = [str(practice) for practice in firm.practices]
    frame = pd.DataFrame(sums | _ratios(sums), pd.Index(names, name="practice"))

    staff_today = firm.opening.sum(axis=1)
    final_staff = plan.headcount[:, :, -1].sum(axis=1)
    frame["idle_people"] /= len(firm.years)
    frame["opening"] = staff_today
    frame["headcount"] = final_staff
    frame["staff_growth"] = divide(final_staff, staff_today, np.nan) - 1
    frame[["held_back_by", "held_back_under"]] = bottlenecks(firm, plan)
    return frame


def totals(yearly: pd.DataFrame) -> Totals:
    """Add up the years of `by_year`."""
    sums: dict[str, Any] = {
        str(name): float(total) for name, total in yearly.sum().items()
    }
    # Heads are added up over the years too, so a figure per head stays a yearly one.
    sums |= {name: float(ratio) for name, ratio in _ratios(sums).items()}
    return replace(
        Totals(**sums),
        opening=float(yearly["opening"].iloc[0]),
        headcount=float(yearly["headcount"].iloc[-1]),
        idle_people=sums["idle_people"] / len(yearly),
    )


def _summed(firm: Firm, plan: Plan, over: tuple[int, int]) -> dict[str, Floats]:
    by_place = _by_place(firm, plan)
    return {name: figure.sum(axis=over) for name, figure in by_place.items()}


def _by_place(firm: Firm, plan: Plan) -> dict[str, Floats]:
    """Return the figures that can be added up, each by [practice, grade, year]."""
    costs = accounts.costs(firm, plan)
    is_top_grade = np.zeros((len(firm.grades), 1))
    is_top_grade[-1] = 1
    partners_pay = np.zeros(firm.shape)
    if firm.partners_share_profit:
        partners_pay = costs["labour_cost"] * is_top_grade

    sells_all = np.isclose(plan.hours_sold, firm.max_hours, rtol=1e-9)
    unserved_hours = np.where(sells_all, 0, firm.max_hours - plan.hours_sold)
    lost_by_short_teams = plan.short_hours * firm.short_loss
    own_hours = plan.hours_sold - plan.subcontracted_hours - plan.short_hours
    idle_hours = np.maximum(plan.capacity_hours - plan.hours_sold, 0)
    return {
        **{name: getattr(plan, name) for name in PLAN_COLUMNS},
        **costs,
        "opening": opening_headcount(firm, plan),
        "promoted_out": plan.promoted_out,
        "cost": np.sum(list(costs.values()), axis=0),
        "profit": accounts.profit(firm, plan),
        "own_hours": own_hours,
        "done_hours": plan.hours_sold - plan.short_hours,
        "exits": plan.exits,
        "partners": plan.headcount * is_top_grade,
        "partners_pay": partners_pay,
        "working_hours": plan.headcount * firm.working_hours,
        "billable_hours": own_hours * (firm.working_hours > 0),
        "min_hours": firm.min_hours,
        "max_hours": firm.max_hours,
        "unserved_hours": unserved_hours,
        "unserved_income": unserved_hours * firm.price + lost_by_short_teams,
        "idle_people": divide(idle_hours, firm.hours_per_head),
    }


def _ratios(sums: Mapping[str, Any]) -> dict[str, Floats]:
    other_staff = sums["headcount"] - sums["partners"]
    partners_profit = sums["profit"] + sums["partners_pay"]
    return {
        "utilisation": _ratio(sums["own_hours"], sums["capacity_hours"]),
        "billable_utilisation": _ratio(sums["billable_hours"], sums["working_hours"]),
        "margin": _ratio(sums["profit"], sums["income"]),
        "income_per_head": _ratio(sums["income"], sums["headcount"]),
        "leverage": _ratio(other_staff, sums["partners"]),
        "profit_per_partner": _ratio(partners_profit, sums["partners"]),
        "share_subcontracted": _ratio(sums["subcontracted_hours"], sums["hours_sold"]),
    }


def _ratio(top: Floats | float, bottom: Floats | float) -> Floats:
    return divide(np.asarray(top), np.asarray(bottom), np.nan)
