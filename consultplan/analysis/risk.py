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
PERCENTILES = {"p10": 10, "median": 50, "p90": 90}
QUICK_FUTURES = 400  # each end of the range then has a standard error of about 3% of its width
_PLACES_AT_ONCE = 120_000  # futures × practices × grades in one batch, which bounds memory


@dataclass(frozen=True)
class Chances:
    futures: int = 5000
    seed: int = 1
    firm_spread: float = 0.05
    practice_spread: float = 0.1


@dataclass(frozen=True)
class Risk:
    chances: Chances
    planned: pd.DataFrame  # by year
    cases: dict[str, pd.DataFrame]  # by year
    total_profit: pd.DataFrame  # by case: percentiles, and the chance of ever missing the minimum income
    short: pd.DataFrame  # the ten places most likely to run short
    whole_teams: bool = False
    for_chance: dict[str, float] | None = None  # the figures of a plan that staffs for chance, if this one doesn't


def simulate(firm: Firm, plan: Plan, chances: Chances, cases: Sequence[str] = CASES) -> dict[str, Outcomes]:
    """Each batch has a seed of its own, so the answer doesn't depend on the number of cores."""
    batch = max(_PLACES_AT_ONCE // firm.opening.size, 1)
    sizes = [min(batch, chances.futures - start) for start in range(0, chances.futures, batch)]

    def play(size: int, seed: np.random.SeedSequence) -> list[Outcomes]:
        random = np.random.default_rng(seed)
        demand = demand_factors(firm, size, (chances.firm_spread, chances.practice_spread), random)
        return [play_futures(firm, plan, demand, case == TOPPED_UP, random) for case in cases]

    with ThreadPoolExecutor(min(core_count(), 8)) as workers:
        batches = list(workers.map(play, sizes, np.random.SeedSequence(chances.seed).spawn(len(sizes))))
    return {
        case: Outcomes._make(np.concatenate(parts) for parts in zip(*(one[index] for one in batches), strict=True))
        for index, case in enumerate(cases)
    }


class Outlook(NamedTuple):
    figures: dict[str, float]  # for a result's totals
    profits: tuple[float, ...]  # by future


def outlook(firm: Firm, plan: Plan, chances: Chances, plain: Plan | None = None) -> Outlook:
    """With hiring topped up. A plan that staffs for chance is also set against the `plain` one for the forecast."""
    quick = replace(chances, futures=QUICK_FUTURES)

    def profits_of(one: Plan) -> Floats:
        return np.asarray(simulate(firm, one, quick, [TOPPED_UP])[TOPPED_UP].profit.sum(axis=1))

    profits = profits_of(plan)
    low, high = np.percentile(profits, (10, 90))
    figures = {"likely_low": low, "likely_high": high, "likely_mean": profits.mean()}
    if plain:
        others = profits_of(plain)
        figures["chance_gain"] = profits.mean() - others.mean()
        figures["chance_gain_low"] = low - np.percentile(others, 10)
        figures["chance_cost"] = (accounts.profit(firm, plain) - accounts.profit(firm, plan)).sum()
    return Outlook({name: float(one) for name, one in figures.items()}, tuple(float(f"{one:.7g}") for one in profits))


def assess(firm: Firm, plan: Plan, chances: Chances) -> Risk:
    outcomes, planned = simulate(firm, plan, chances), by_year(firm, plan)
    minimum = minimum_income(firm).sum(axis=0) * (1 - 1e-9)
    totals = {
        case: {
            **_spread("profit", one.profit.sum(axis=1)),
            "profit_mean": one.profit.sum(axis=1).mean(),
            "profit_error": one.profit.sum(axis=1).std() / np.sqrt(chances.futures),
            "misses_minimum": (one.income < minimum).any(axis=1).mean(),
        }
        for case, one in outcomes.items()
    }
    short = pd.DataFrame(
        [(grade, str(practice)) for practice in firm.practices for grade in firm.grades], columns=["grade", "practice"]
    )
    short["planned"] = plan.headcount[:, :, -1].ravel()
    for case, one in outcomes.items():
        short[case] = one.short.sum(axis=0).ravel() / chances.futures
    short = short[short[list(CASES)].sum(axis=1) > 0].sort_values([TOPPED_UP, FIXED], ascending=False, kind="stable")
    cases = {case: _by_year(firm, one, minimum) for case, one in outcomes.items()}
    return Risk(chances, planned, cases, pd.DataFrame(totals).T, short.head(10), firm.whole_teams)


def _by_year(firm: Firm, outcomes: Outcomes, minimum: Floats) -> pd.DataFrame:
    columns = {
        **_spread("profit", outcomes.profit),
        **_spread("headcount", outcomes.headcount),
        "misses_minimum": (outcomes.income < minimum).mean(axis=0),
        "practices_under_minimum": outcomes.practices_under_minimum.mean(axis=0),
        "hired": outcomes.hired.mean(axis=0),
        "exits": outcomes.exits.mean(axis=0),
    }
    return pd.DataFrame(columns, pd.Index(firm.years, name="year"))


def _spread(name: str, values: Floats) -> dict[str, Floats]:
    return {f"{name}_{label}": np.percentile(values, percent, axis=0) for label, percent in PERCENTILES.items()}
