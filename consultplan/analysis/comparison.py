"""Scenarios against Base: by how much they differ, whether that can be trusted, and why."""

from __future__ import annotations

import math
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
    frame[list(COSTS)] = frame.reindex(columns=COSTS).fillna(0.0)  # an earlier version's results lack some
    base = next((result for result in planned if result.name == BASE), None)
    if base is None:
        return frame
    frame = frame.join((frame - frame.loc[BASE]).add_prefix("d_"))
    difference = frame["d_profit"].abs().where(frame.index != BASE)
    gaps = pd.Series([one.uncertainty + base.uncertainty + 0.005 for one in planned], frame.index)
    chances = [math.hypot(one.totals.get("chance", 0), base.totals.get("chance", 0)) for one in planned]
    frame["within_gap"], frame["is_tie"] = difference <= gaps, difference <= gaps + chances
    basis = [(one.years, one.whole_people, one.basis) for one in (base, *planned)]
    frame["like_for_like"] = [one == basis[0] for one in basis[1:]]
    return frame


def profit_bridge(comparison: pd.DataFrame) -> pd.DataFrame:
    """What income and each kind of cost add to the difference in profit from Base."""
    others = comparison.drop(index=BASE)
    return pd.DataFrame({part: others[f"d_{part}"] * (1 if part == "income" else -1) + 0.0 for part in PROFIT_PARTS})
