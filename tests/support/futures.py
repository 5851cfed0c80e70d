from dataclasses import replace

import numpy as np

from consultplan.model.flows import play
from consultplan.results.likely_range import Chances

from .random_firms import random_firm

CHANCES = Chances(40_000, firm_spread=0, practice_spread=0)


def firm_with(grades, years, opening, **rates):
    firm = random_firm(1, 1, grades, years, opening=np.array([opening], float))
    names = (
        "turnover",
        "passed_over_turnover",
        "retirement",
        "poor_performance",
        "promotion_eligibility",
    )
    return replace(
        firm,
        **{
            name: np.zeros(firm.shape) + np.reshape(rates.get(name, 0), (-1, 1))
            for name in names
        },
    )


def doing_nothing(firm):
    return play(firm, np.zeros((1, 4, *firm.shape[1:])))
