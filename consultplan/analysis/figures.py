"""The figures of one plan, as DataFrames."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..model import accounts
from ..model.firm import Firm, Floats, divide
from ..model.flows import implied_by
from ..model.plan import PLAN_COLUMNS, Plan, opening_headcount

COSTS = ("labour_cost", "hiring_cost", "promotion_cost", "dismissal_cost", "retirement_cost")
FLOWS = ("hired", "promoted_in", "dismissed", "poor_performance", "turnover", "retired")


def _by_place(firm: Firm, plan: Plan) -> dict[str, Floats]:
    income, costs = accounts.income(firm, plan), accounts.costs(firm, plan)
    return {
        **{name: getattr(plan, name) for name in PLAN_COLUMNS},
        **costs,
        "opening": opening_headcount(firm, plan),
        "promoted_out": plan.promoted_out,
        "income": income,
        "cost": np.sum(list(costs.values()), axis=0),
        "profit": accounts.profit(firm, plan),
        "min_hours": firm.min_hours,
        "max_hours": firm.max_hours,
        "unserved_income": (firm.max_hours - plan.hours_sold) * firm.price_per_hour[:, None, :],
        "idle_people": divide(plan.capacity_hours - plan.hours_sold, firm.hours_per_head),
    }


def _summed(firm: Firm, plan: Plan, over: tuple[int, ...], index: pd.Index) -> pd.DataFrame:
    frame = pd.DataFrame({name: one.sum(axis=over).T.ravel() for name, one in _by_place(firm, plan).items()}, index)
    frame["utilisation"] = divide(frame["hours_sold"].to_numpy(), frame["capacity_hours"].to_numpy(), np.nan)
    return frame


def by_year(firm: Firm, plan: Plan) -> pd.DataFrame:
    frame = _summed(firm, plan, (0, 1), pd.Index(firm.years, name="year"))
    frame["penalty"] = accounts.penalty(firm, plan.headcount.sum(axis=0)).sum(axis=0)
    frame["objective"] = frame["profit"] - frame["penalty"]
    return frame


def by_year_and_grade(firm: Firm, plan: Plan) -> pd.DataFrame:
    return _summed(firm, plan, (0,), pd.MultiIndex.from_product([firm.years, firm.grades], names=["year", "grade"]))


def by_practice(firm: Firm, plan: Plan) -> pd.DataFrame:
    """Flows are summed over the years; `idle_people` is their mean."""
    frame = _summed(firm, plan, (1, 2), pd.Index([str(practice) for practice in firm.practices]))
    frame["idle_people"] /= len(firm.years)
    frame["opening"], frame["headcount"] = firm.opening.sum(axis=1), plan.headcount[:, :, -1].sum(axis=1)
    return frame


def totals(yearly: pd.DataFrame) -> dict[str, float]:
    """Over the whole horizon. Headcount is the last year's."""
    sums = {str(name): float(value) for name, value in yearly.sum().items()}
    sums["utilisation"] = sums["hours_sold"] / sums["capacity_hours"] if sums["capacity_hours"] else 0.0
    sums["opening"], sums["headcount"] = float(yearly["opening"].iloc[0]), float(yearly["headcount"].iloc[-1])
    sums["idle_people"] /= len(yearly)
    return sums


def exits_by_year(firm: Firm, plan: Plan) -> pd.DataFrame:
    """Turnover, retirements and poor performance: as the rates imply, and as the plan counts after rounding."""
    implied = implied_by(firm, plan).exits
    counted = plan.turnover + plan.retired + plan.poor_performance
    return pd.DataFrame({"implied": implied.sum(axis=(0, 1)), "counted": counted.sum(axis=(0, 1))}, list(firm.years))
