"""The figures of one plan, as DataFrames."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..model import accounts
from ..model.arrays import Floats, divide
from ..model.firm import Firm
from ..model.flows import implied, implied_by
from ..model.plan import PLAN_COLUMNS, Plan, opening_headcount
from ..model.work import within_reach
from .bottlenecks import bottlenecks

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


def _by_place(firm: Firm, plan: Plan) -> dict[str, Floats]:
    costs, is_top = (
        accounts.costs(firm, plan),
        (np.arange(len(firm.grades)) == len(firm.grades) - 1)[:, None],
    )
    unserved = np.where(
        np.isclose(plan.hours_sold, firm.max_hours, 1e-9),
        0,
        firm.max_hours - plan.hours_sold,
    )
    own_hours = plan.hours_sold - plan.subcontracted_hours - plan.short_hours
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
        "partners": plan.headcount * is_top,
        "partners_pay": costs["labour_cost"] * is_top * firm.partners_share_profit,
        "working_hours": plan.headcount * firm.working_hours,
        "billable_hours": own_hours * (firm.working_hours > 0),
        "min_hours": firm.min_hours,
        "max_hours": firm.max_hours,
        "unserved_hours": unserved,
        "unserved_income": unserved * firm.price + plan.short_hours * firm.short_loss,
        "idle_people": divide(
            np.maximum(plan.capacity_hours - plan.hours_sold, 0), firm.hours_per_head
        ),
    }


def _summed(
    firm: Firm, plan: Plan, over: tuple[int, ...], index: pd.Index
) -> pd.DataFrame:
    sums = {
        name: one.sum(axis=over).T.ravel()
        for name, one in _by_place(firm, plan).items()
    }
    if over == (0, 1):  # only the whole firm has overheads
        sums |= {
            "overheads": firm.overheads,
            "cost": sums["cost"] + firm.overheads,
            "profit": sums["profit"] - firm.overheads,
        }
    return pd.DataFrame(sums | _ratios(sums), index)


def _ratios(sums: Mapping[str, Any]) -> dict[str, Floats]:
    """Over several years, heads are added up too: so a figure per head stays a yearly one."""
    parts = {
        "utilisation": (sums["own_hours"], sums["capacity_hours"]),
        "billable_utilisation": (sums["billable_hours"], sums["working_hours"]),
        "margin": (sums["profit"], sums["income"]),
        "income_per_head": (sums["income"], sums["headcount"]),
        "leverage": (sums["headcount"] - sums["partners"], sums["partners"]),
        "profit_per_partner": (sums["profit"] + sums["partners_pay"], sums["partners"]),
        "share_subcontracted": (sums["subcontracted_hours"], sums["hours_sold"]),
    }
    return {
        name: divide(np.asarray(top), np.asarray(bottom), np.nan)
        for name, (top, bottom) in parts.items()
    }


def by_year(firm: Firm, plan: Plan) -> pd.DataFrame:
    frame = _summed(firm, plan, (0, 1), pd.Index(firm.years, name="year"))
    frame["penalty"] = accounts.penalty(firm, plan.headcount.sum(axis=0)).sum(axis=0)
    frame["objective"] = frame["profit"] - frame["penalty"]
    return frame


def by_practice(firm: Firm, plan: Plan) -> pd.DataFrame:
    """Flows are summed over the years; `idle_people` is their mean."""
    frame = _summed(
        firm,
        plan,
        (1, 2),
        pd.Index([str(practice) for practice in firm.practices], name="practice"),
    )
    frame["idle_people"] /= len(firm.years)
    frame["opening"], frame["headcount"] = (
        firm.opening.sum(axis=1),
        plan.headcount[:, :, -1].sum(axis=1),
    )
    frame["staff_growth"] = (
        divide(frame["headcount"].to_numpy(), frame["opening"].to_numpy(), np.nan) - 1
    )
    frame[["held_back_by", "held_back_under"]] = bottlenecks(firm, plan)
    return frame


def totals(yearly: pd.DataFrame) -> dict[str, float]:
    """Over the whole horizon. Headcount is the last year's."""
    sums = {str(name): float(value) for name, value in yearly.sum().items()}
    sums |= {name: float(ratio) for name, ratio in _ratios(sums).items()}
    sums["opening"], sums["headcount"] = (
        float(yearly["opening"].iloc[0]),
        float(yearly["headcount"].iloc[-1]),
    )
    sums["idle_people"] /= len(yearly)
    return sums


def needed_and_left(firm: Firm) -> dict[str, Floats]:
    """[grade, year]: the people that demand has work for, and today's who remain if nobody is hired or promoted."""
    staff, left = firm.opening, []
    for year in range(len(firm.years)):
        staff = np.maximum(staff - firm.leaving[:, :, year], 0)
        passed_over = implied(firm, year, staff, 0).eligible
        staff = (
            np.maximum(staff - implied(firm, year, staff, passed_over).exits, 0)
            + firm.joining[:, :, year]
        )
        left.append(staff.sum(axis=0))
    return {
        "people_needed": firm.max_heads.sum(axis=0),
        "people_left": np.stack(left, axis=1),
    }


def exits_by_year(firm: Firm, plan: Plan) -> pd.DataFrame:
    """Turnover, retirements and poor performance: as the rates imply, and as the plan counts after rounding."""
    exits = {"implied": implied_by(firm, plan).exits, "counted": plan.exits}
    return pd.DataFrame(
        {name: one.sum(axis=(0, 1)) for name, one in exits.items()}, list(firm.years)
    )


def chance_of_exits(firm: Firm, plan: Plan) -> float:
    """How far the profit may move with who happens to leave under carried remainders.

    Each grade of each practice is out by about half a person over the years. That person costs a replacement, or
    where people are idle, saves their pay for half of the years.
    """
    if not firm.carries_remainders:
        return 0.0
    replacement = (
        firm.hiring_cost + firm.hiring_learning_loss[:, None] * firm.income_per_head
    )
    is_idle = plan.capacity_hours - plan.hours_sold >= firm.hours_per_head
    each = np.where(is_idle, firm.labour_cost * len(firm.years) / 2, replacement) * (
        plan.headcount > 0
    )
    return float(np.linalg.norm(each.mean(axis=2)) / 2)


def deliverable_income(firm: Firm, plan: Plan) -> float:
    """What whole teams could sell with the plan's people, and all the cover allowed."""
    fraction = within_reach(firm.cover, firm.max_hours, plan.capacity_hours).min(
        axis=1, keepdims=True
    )
    return float((np.minimum(fraction, 1) * firm.max_hours * firm.price).sum())
