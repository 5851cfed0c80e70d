"""These firms and plans are simple enough to work their futures out by hand."""

from dataclasses import replace

import numpy as np

from consultplan.model.flows import play
from consultplan.model.moves import no_moves
from consultplan.results.likely_range import Chances

from .random_firms import random_firm

# Demand is certain, and the futures are enough for their averages to be close.
CHANCES = Chances(futures=40_000, firm_spread=0, practice_spread=0)

_RATES = (
    "turnover",
    "passed_over_turnover",
    "retirement",
    "poor_performance",
    "promotion_eligibility",
)


def firm_with(staff, years, **rates):
    """Return a firm of one practice, with `staff` people in each of its grades.

    Each rate is one number, or a number for each grade. Those not given are zero.
    """
    opening = np.array([staff], float)
    firm = random_firm(1, practices=1, grades=len(staff), years=years, opening=opening)
    by_place = {}
    for name in _RATES:
        by_grade = np.reshape(rates.get(name, 0), (-1, 1))
        by_place[name] = np.zeros(firm.shape) + by_grade
    return replace(firm, **by_place)


def with_work_for(firm, at_least, at_most):
    """Return the firm with the Min and Max income that so many juniors would earn."""
    income_per_head = firm.income_per_head[:, 0]
    return replace(
        firm,
        min_income=at_least * income_per_head,
        max_income=at_most * income_per_head,
    )


def doing_nothing(firm):
    """Return the plan that decides on no hire, dismissal or promotion."""
    return play(firm, no_moves(*firm.shape))
