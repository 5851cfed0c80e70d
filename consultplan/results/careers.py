"""What a plan means for those who work under it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..model.arrays import divide
from ..model.firm import Firm
from ..model.plan import Plan, opening_headcount


def careers(firm: Firm, plan: Plan) -> pd.DataFrame:
    """Return each grade's prospects, at the plan's average rates.

    Each year a person is promoted, leaves or stays, which is a Markov chain. So they
    leave a grade upwards with chance promoted ÷ (promoted + leaving), after
    1 ÷ (promoted + leaving) years on average whichever way they go. A share of nobody
    is not a number.
    """
    all_but_grades = (0, 2)
    staff = opening_headcount(firm, plan).sum(axis=all_but_grades)
    eligible = plan.eligible.sum(axis=all_but_grades)
    promoted = plan.promoted_out.sum(axis=all_but_grades)
    leaving = (plan.exits + plan.dismissed + plan.known_leavers).sum(all_but_grades)

    # These two leave out the top grade.
    chance_of_rising = divide(promoted, promoted + leaving)[:-1]
    years_in_grade = divide(staff, promoted + leaving)[:-1]
    chance_of_top = np.append(chance_of_rising[::-1].cumprod()[::-1], np.nan)
    years_to_top = np.append(years_in_grade[::-1].cumsum()[::-1], np.nan)
    columns = {
        "share_promoted": divide(promoted, staff, np.nan),
        "share_passed_over": divide(eligible - promoted, eligible, np.nan),
        "share_leaving": divide(leaving, staff, np.nan),
        "chance_of_top": chance_of_top,
        "years_to_top": np.where(chance_of_top > 0, years_to_top, np.nan),
    }
    return pd.DataFrame(columns, pd.Index(firm.grades, name="grade"))
