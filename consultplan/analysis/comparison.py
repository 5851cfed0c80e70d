"""Scenarios against Base: by how much they differ, whether that can be trusted, and why."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ..schema import BASE
from .figures import COSTS
from .result import SolvedScenario

PROFIT_PARTS = ("income", *COSTS)


def compare(results: Sequence[SolvedScenario]) -> pd.DataFrame:
    """A row for each scenario with a plan. The `d_` columns, there if Base has a plan, are differences from it."""
    planned = [result for result in results if result.has_plan]
    frame = pd.DataFrame([result.totals for result in planned], [result.name for result in planned])
    base = next((result for result in planned if result.name == BASE), None)
    if base is None:
        return frame
    frame = frame.join((frame - frame.loc[BASE]).add_prefix("d_"))
    frame["within_gap"] = [
        result is not base
        and abs(result.totals["profit"] - base.totals["profit"]) <= result.uncertainty + base.uncertainty + 0.005
        for result in planned
    ]
    frame["like_for_like"] = [(one.years, one.whole_people) == (base.years, base.whole_people) for one in planned]
    return frame


def profit_bridge(comparison: pd.DataFrame) -> pd.DataFrame:
    """What income and each kind of cost add to the difference in profit from Base."""
    others = comparison.drop(index=BASE)
    return pd.DataFrame({part: others[f"d_{part}"] * (1 if part == "income" else -1) + 0.0 for part in PROFIT_PARTS})
