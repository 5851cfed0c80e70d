"""What a plan means for those who work under it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..model.arrays import divide
from ..model.firm import Firm
from ..model.plan import Plan, opening_headcount


def careers(firm: Firm, plan: Plan) -> pd.DataFrame:
    """By grade, at the plan's average rates. A share of nobody is not a number.

    Each year a person is promoted, leaves or stays: a Markov chain. So they leave a grade upwards with chance
    promoted ÷ (promoted + leaving), after 1 ÷ (promoted + leaving) years on average whichever way they go.
    """
    leavers = plan.exits + plan.dismissed + plan.known_leavers
    staff, promoted, leaving, eligible = (
        one.sum(axis=(0, 2))
        for one in (
            opening_headcount(firm, plan),
            plan.promoted_out,
            leavers,
            plan.eligible,
        )
    )
    upwards, stay = (divide(one, promoted + leaving)[:-1] for one in (promoted, staff))
    chance = np.append(upwards[::-1].cumprod()[::-1], np.nan)
    years = np.append(stay[::-1].cumsum()[::-1], np.nan)
    columns = {
        "share_promoted": divide(promoted, staff, np.nan),
        "share_passed_over": divide(eligible - promoted, eligible, np.nan),
        "share_leaving": divide(leaving, staff, np.nan),
        "chance_of_top": chance,
        "years_to_top": np.where(chance > 0, years, np.nan),
    }
    return pd.DataFrame(columns, pd.Index(firm.grades, name="grade"))
