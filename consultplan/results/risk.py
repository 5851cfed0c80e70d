"""How a plan fares when people and income follow chance instead of their rates."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model import accounts
from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.futures import Outcomes, demand_factors, minimum_income, play_futures
from ..model.plan import Plan
from ..parallel import core_count
from .figures import by_year

FIXED, TOPPED_UP = CASES = ("Decisions kept fixed", "Hiring topped up")
_ENDS = 10, 90  # percentiles
RANGE_FUTURES = (
    400  # each end of the range then has a standard error of about 3% of its width
)
_PLACES_AT_ONCE = (
    120_000  # futures × practices × grades in one batch, which bounds memory
)


@dataclass(frozen=True)
class Chances:
    futures: int = 5000
    seed: int = 1
    firm_spread: float = 0.05
    practice_spread: float = 0.1


class Outlook(NamedTuple):
    """The likely range of a plan's profit. Each list has the years, and then all of them together."""

    low: list[float]
    high: list[float]
    mean: list[float]  # the plan's profit, unless it has staffing levels
    moved: float  # how much the futures were raised by, to lie around the forecast
    levels: dict[
        str, float
    ]  # what any staffing levels gain on average and in a bad future, and cost to forecast


@dataclass(frozen=True)
class Risk:
    chances: Chances
    planned: pd.DataFrame  # by year
    outlook: Outlook
    cases: dict[str, pd.DataFrame]  # by year
    misses_minimum: dict[
        str, float
    ]  # by case: the chance of ever missing the minimum income
    top_up_worth: float  # the mean profit that is lost if the decisions are kept fixed
    short: pd.DataFrame  # the ten places most likely to run short
    for_chance: dict[str, float] | None = (
        None  # what staffing for chance would bring, if this plan doesn't
    )


def simulate(
    firm: Firm, plan: Plan, chances: Chances, cases: Sequence[str] = CASES
) -> dict[str, Outcomes]:
    """Each batch has a seed of its own, so the answer doesn't depend on the number of cores."""
    batch = max(_PLACES_AT_ONCE // firm.opening.size, 1)
    sizes = [
        min(batch, chances.futures - start)
        for start in range(0, chances.futures, batch)
    ]

    def play(size: int, seed: np.random.SeedSequence) -> list[Outcomes]:
        random = np.random.default_rng(seed)
        demand = demand_factors(
            firm, size, (chances.firm_spread, chances.practice_spread), random
        )
        return [
            play_futures(firm, plan, demand, case == TOPPED_UP, random)
            for case in cases
        ]

    with ThreadPoolExecutor(min(core_count(), 8)) as workers:
        batches = list(
            workers.map(
                play, sizes, np.random.SeedSequence(chances.seed).spawn(len(sizes))
            )
        )
    return {
        case: Outcomes._make(
            np.concatenate(parts)
            for parts in zip(*(one[index] for one in batches), strict=True)
        )
        for index, case in enumerate(cases)
    }


def outlook(
    firm: Firm, plan: Plan, chances: Chances, plain: Plan | None = None
) -> Outlook:
    """With hiring topped up. `plain` is the plan for the forecast, where this one has staffing levels.

    Typed hours and incomes are averages, which already hold ordinary bad luck. So each year's futures are moved
    until the plain plan's average its profit.
    """

    def futures_of(one: Plan) -> Floats:
        return _with_total(
            simulate(firm, one, replace(chances, futures=RANGE_FUTURES), [TOPPED_UP])[
                TOPPED_UP
            ].profit
        )

    def profit_of(one: Plan) -> Floats:
        return _with_total(accounts.profit(firm, one).sum(axis=(0, 1)) - firm.overheads)

    own = futures_of(plan)
    plains, forecast = futures_of(plain) if plain else own, profit_of(plain or plan)
    moved, gains = (
        forecast - plains.mean(axis=0),
        own.mean(axis=0) - plains.mean(axis=0),
    )
    low, high = np.percentile(own, _ENDS, axis=0) + moved
    levels = {
        "chance_gain": float(gains[-1]),
        "chance_gain_low": float(
            low[-1] - moved[-1] - np.percentile(plains[:, -1], _ENDS[0])
        ),
        "chance_cost": float(forecast[-1] - profit_of(plan)[-1]),
    }
    # The forecast is itself a likely future, though a few bad ones or lean staffing may leave it beyond the others.
    low, high = np.minimum(low, profit_of(plan)), np.maximum(high, profit_of(plan))
    return Outlook(
        low.tolist(),
        high.tolist(),
        (forecast + gains).tolist(),
        float(moved[-1]),
        levels if plain else {},
    )


def _with_total(by_year: Floats) -> Floats:
    return np.concatenate([by_year, by_year.sum(axis=-1, keepdims=True)], axis=-1)


def assess(firm: Firm, plan: Plan, chances: Chances, plain: Plan | None = None) -> Risk:
    """The range of profit is the outlook's, so that every sheet gives the same."""
    outcomes, minimum = (
        simulate(firm, plan, chances),
        minimum_income(firm).sum(axis=0) * (1 - 1e-9),
    )
    return Risk(
        chances,
        by_year(firm, plan),
        outlook(firm, plan, chances, plain),
        {case: _by_year(firm, one, minimum) for case, one in outcomes.items()},
        {
            case: float((one.income < minimum).any(axis=1).mean())
            for case, one in outcomes.items()
        },
        float((outcomes[TOPPED_UP].profit - outcomes[FIXED].profit).sum(axis=1).mean()),
        _most_often_short(firm, plan, outcomes, chances.futures),
    )


def _most_often_short(
    firm: Firm, plan: Plan, outcomes: dict[str, Outcomes], futures: int
) -> pd.DataFrame:
    short = pd.DataFrame(
        [
            (grade, str(practice))
            for practice in firm.practices
            for grade in firm.grades
        ],
        columns=["grade", "practice"],
    )
    short["planned"] = plan.headcount[:, :, -1].ravel()
    for case, one in outcomes.items():
        short[case] = one.short.sum(axis=0).ravel() / futures
    short = short[short[list(CASES)].sum(axis=1) > 0]
    return short.sort_values([TOPPED_UP, FIXED], ascending=False, kind="stable").head(
        10
    )


def _by_year(firm: Firm, outcomes: Outcomes, minimum: Floats) -> pd.DataFrame:
    low, high = np.percentile(outcomes.hired, _ENDS, axis=0)
    columns = {
        "hired_low": low,
        "hired_high": high,
        "misses_minimum": (outcomes.income < minimum).mean(axis=0),
        "practices_under_minimum": outcomes.practices_under_minimum.mean(axis=0),
        "hired": outcomes.hired.mean(axis=0),
        "exits": outcomes.exits.mean(axis=0),
    }
    return pd.DataFrame(columns, pd.Index(firm.years, name="year"))
