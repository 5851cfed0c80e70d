"""How a plan fares in thousands of futures, year by year and place by place."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.futures import Outcomes, minimum_income
from ...model.plan import Plan
from ...results.figures import by_year
from ...results.likely_range import (
    HIGH_PERCENTILE,
    LOW_PERCENTILE,
    Chances,
    Hiring,
    Outlook,
    outlook,
    simulate,
)
from ...results.totals import StaffingGain

_MOST_PLACES = 10


@dataclass(frozen=True)
class Risk:
    """This is what the futures say of one plan."""

    chances: Chances
    planned: pd.DataFrame  # the plan's own figures, by year
    outlook: Outlook
    cases: dict[Hiring, pd.DataFrame]  # the futures' figures, by year
    misses_minimum: dict[Hiring, float]  # the chance of ever missing Min income
    top_up_worth: float  # the mean profit that is lost if the decisions are kept fixed
    short: pd.DataFrame  # the places that are most likely to run short
    for_chance: StaffingGain | None = None  # what staffing for chance would bring


def assess(firm: Firm, plan: Plan, chances: Chances, plain: Plan | None = None) -> Risk:
    """Play the futures. The range of profit is the outlook's, as on every sheet."""
    outcomes = simulate(firm, plan, chances)
    minimum = minimum_income(firm).sum(axis=0) * (1 - 1e-9)
    cases = {}
    misses_minimum = {}
    for case, futures in outcomes.items():
        cases[case] = _by_year(firm, futures, minimum)
        misses_minimum[case] = float((futures.income < minimum).any(axis=1).mean())

    top_up_gain = outcomes[Hiring.TOPPED_UP].profit - outcomes[Hiring.KEPT_FIXED].profit
    return Risk(
        chances=chances,
        planned=by_year(firm, plan),
        outlook=outlook(firm, plan, chances, plain),
        cases=cases,
        misses_minimum=misses_minimum,
        top_up_worth=float(top_up_gain.sum(axis=1).mean()),
        short=_most_often_short(firm, plan, outcomes, chances.futures),
    )


def _by_year(firm: Firm, outcomes: Outcomes, minimum: Floats) -> pd.DataFrame:
    columns = {
        "hired_low": np.percentile(outcomes.hired, LOW_PERCENTILE, axis=0),
        "hired_high": np.percentile(outcomes.hired, HIGH_PERCENTILE, axis=0),
        "misses_minimum": (outcomes.income < minimum).mean(axis=0),
        "practices_under_minimum": outcomes.practices_under_minimum.mean(axis=0),
        "hired": outcomes.hired.mean(axis=0),
        "exits": outcomes.exits.mean(axis=0),
    }
    return pd.DataFrame(columns, pd.Index(firm.years, name="year"))


def _most_often_short(
    firm: Firm, plan: Plan, outcomes: dict[Hiring, Outcomes], futures: int
) -> pd.DataFrame:
    """Return the places that lack hours most often, with that chance in each case."""

    def chance_under(case: Hiring) -> Floats:
        return np.asarray(outcomes[case].short.sum(axis=0).ravel() / futures)

    places = [
        (str(practice), grade) for practice in firm.practices for grade in firm.grades
    ]
    short = pd.DataFrame(places, columns=["practice", "grade"])
    short["planned"] = plan.headcount[:, :, -1].ravel()
    short["topped_up"] = chance_under(Hiring.TOPPED_UP)
    short["kept_fixed"] = chance_under(Hiring.KEPT_FIXED)
    short = short[short["topped_up"] + short["kept_fixed"] > 0]
    by_chance = ["topped_up", "kept_fixed"]
    short = short.sort_values(by_chance, ascending=False, kind="stable")
    return short.head(_MOST_PLACES)
