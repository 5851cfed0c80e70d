"""What to do in the plan's first year."""

from __future__ import annotations

from itertools import product

import numpy as np
import pandas as pd

from ...model.firm import Firm
from ...model.plan import Plan

_COLUMNS = {
    "hire": "hired",
    "promote_in": "promoted_in",
    "promote_out": "promoted_out",
    "dismiss": "dismissed",
    "exits_expected": "exits",
    "transfer_in": "transferred_in",
    "transfer_out": "transferred_out",
    "known_joiners": "known_joiners",
    "known_leavers": "known_leavers",
}
_SLIVER = 1e-6


def actions(firm: Firm, plan: Plan) -> pd.DataFrame:
    """A row for each grade of each practice that has anyone. Exits are turnover, retirements and poor performance."""
    columns = {
        "staff_today": firm.opening,
        **{name: getattr(plan, one)[:, :, 0] for name, one in _COLUMNS.items()},
    }
    columns["staff_after"] = plan.headcount[:, :, 0]
    places = [
        (*practice, grade) for practice in firm.practices for grade in firm.grades
    ]
    frame = pd.DataFrame(places, columns=["industry", "business_line", "grade"])
    frame = frame.assign(**{name: one.ravel() for name, one in columns.items()})
    return frame[frame["staff_today"] + frame["staff_after"] > 0].reset_index(drop=True)


def transfers(firm: Firm, plan: Plan) -> pd.DataFrame:
    """Who moves from which practice to which. Any pairing is as good, so the largest go together."""
    rows = []
    for grade, members in product(range(len(firm.grades)), firm.pools):
        leaving, arriving = (
            one[members, grade, 0].copy()
            for one in (plan.transferred_out, plan.transferred_in)
        )
        while (people := min(leaving.max(), arriving.max())) > _SLIVER:
            source, target = leaving.argmax(), arriving.argmax()
            rows.append(
                (
                    firm.grades[grade],
                    *(str(firm.practices[members[one]]) for one in (source, target)),
                    people,
                )
            )
            leaving[source] -= people
            arriving[target] -= people
    return pd.DataFrame(rows, columns=["grade", "from", "to", "people"])


def could_be_redeployed(plan: Plan) -> float:
    """Those dismissed in a year when another practice hires their grade."""
    return float(np.minimum(plan.dismissed.sum(axis=0), plan.hired.sum(axis=0)).sum())
