"""What to do in the plan's first year."""

from __future__ import annotations

import pandas as pd

from ..model.firm import Firm
from ..model.plan import Plan

ACTIONS = ("hire", "promote_in", "promote_out", "dismiss", "exits_expected")


def actions(firm: Firm, plan: Plan) -> pd.DataFrame:
    """A row for each grade of each practice that has anyone. Exits are turnover, retirements and poor performance."""
    moves = plan.hired, plan.promoted_in, plan.promoted_out, plan.dismissed, plan.exits
    columns = {"staff_today": firm.opening, **{name: one[:, :, 0] for name, one in zip(ACTIONS, moves, strict=True)}}
    columns["staff_after"] = plan.headcount[:, :, 0]
    places = [(*practice, grade) for practice in firm.practices for grade in firm.grades]
    frame = pd.DataFrame(places, columns=["industry", "business_line", "grade"])
    frame = frame.assign(**{name: one.ravel() for name, one in columns.items()})
    return frame[frame["staff_today"] + frame["staff_after"] > 0].reset_index(drop=True)
