"""How a plan's profit varies when people and income follow chance, not their rates."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from .. import schema
from ..inputs.loading import Scenario
from ..model import accounts
from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.futures import Outcomes, demand_factors, play_futures
from ..model.plan import Plan
from ..parallel import core_count
from ..solving import Solution
from .totals import StaffingGain

LOW_PERCENTILE = 10
HIGH_PERCENTILE = 90
# With this many, each end of the range has a standard error of about 3% of its width.
RANGE_FUTURES = 400
_PLACES_AT_ONCE = 120_000  # futures × practices × grades in a batch, to bound memory
_MOST_THREADS = 8


class Hiring(Enum):
    """The firm hires in one of these ways when a future strays from the plan."""

    KEPT_FIXED = auto()
    TOPPED_UP = auto()


@dataclass(frozen=True)
class Chances:
    """These settings say which futures are played. Workbooks store their `repr`."""

    futures: int = 5000
    seed: int = 1
    firm_spread: float = 0.05
    practice_spread: float = 0.1


def chances_of(scenario: Scenario) -> Chances:
    """Return the chances that a scenario's settings give."""
    settings = scenario.settings
    return Chances(
        futures=int(settings.number(schema.FUTURES)),
        seed=int(settings.number(schema.RANDOM_SEED)),
        firm_spread=settings.number(schema.FIRM_INCOME_SPREAD),
        practice_spread=settings.number(schema.PRACTICE_INCOME_SPREAD),
    )


class Playable(NamedTuple):
    """This is all that it takes to play a plan through the futures."""

    firm: Firm
    plan: Plan
    chances: Chances
    plain: Plan | None = None  # the plan for the forecast, if this has staffing levels

    @classmethod
    def of(cls, scenario: Scenario, solution: Solution) -> Playable:
        """Take the years shown of a scenario and its solution."""
        assert solution.plan is not None
        plain = solution.forecast_plan(scenario.firm)
        return cls(
            firm=scenario.as_lived.shown,
            plan=solution.plan.shown(scenario.firm),
            chances=chances_of(scenario),
            plain=plain.shown(scenario.firm) if plain else None,
        )


class Outlook(NamedTuple):
    """This is a plan's likely range. Each list has the years, and then their sum."""

    low: list[float]
    high: list[float]
    mean: list[float]  # the plan's profit, unless it has staffing levels
    moved: float  # how much the futures were raised by, to lie around the forecast
    staffing_gain: StaffingGain | None  # only with staffing levels


def simulate(
    firm: Firm, plan: Plan, chances: Chances, cases: Sequence[Hiring] = tuple(Hiring)
) -> dict[Hiring, Outcomes]:
    """Play the plan through the same futures under each way of hiring.

    Each batch has its own seed, so the answer doesn't depend on the number of cores.
    """
    batch_size = max(_PLACES_AT_ONCE // firm.opening.size, 1)
    starts = range(0, chances.futures, batch_size)
    sizes = [min(batch_size, chances.futures - start) for start in starts]
    seeds = np.random.SeedSequence(chances.seed).spawn(len(sizes))
    spreads = (chances.firm_spread, chances.practice_spread)

    def play_batch(size: int, seed: np.random.SeedSequence) -> dict[Hiring, Outcomes]:
        random = np.random.default_rng(seed)
        demand = demand_factors(firm, size, spreads, random)
        return {
            case: play_futures(firm, plan, demand, case is Hiring.TOPPED_UP, random)
            for case in cases
        }

    with ThreadPoolExecutor(min(core_count(), _MOST_THREADS)) as workers:
        batches = list(workers.map(play_batch, sizes, seeds))
    return {case: _joined([batch[case] for batch in batches]) for case in cases}


def _joined(batches: list[Outcomes]) -> Outcomes:
    by_field = zip(*batches, strict=True)
    return Outcomes._make(np.concatenate(parts) for parts in by_field)


def outlook(
    firm: Firm, plan: Plan, chances: Chances, plain: Plan | None = None
) -> Outlook:
    """Return the plan's likely range, with hiring topped up.

    `plain` is the plan for the forecast, where this one has staffing levels. Typed
    hours and incomes are averages, which already hold ordinary bad luck. So each
    year's futures are moved until the plain plan's average its profit.
    """
    profit = _planned_profit(firm, plan)
    futures = _profit_in_futures(firm, plan, chances)
    plain_profit = _planned_profit(firm, plain) if plain else profit
    plain_futures = _profit_in_futures(firm, plain, chances) if plain else futures

    moved = plain_profit - plain_futures.mean(axis=0)
    mean_gain = futures.mean(axis=0) - plain_futures.mean(axis=0)
    low = np.percentile(futures, LOW_PERCENTILE, axis=0) + moved
    high = np.percentile(futures, HIGH_PERCENTILE, axis=0) + moved

    staffing_gain = None
    if plain:
        plain_low = np.percentile(plain_futures[:, -1], LOW_PERCENTILE)
        staffing_gain = StaffingGain(
            on_average=float(mean_gain[-1]),
            in_a_bad_future=float(low[-1] - moved[-1] - plain_low),
            cost_if_the_forecast_holds=float(plain_profit[-1] - profit[-1]),
        )
    # The forecast is itself a likely future, though a few bad ones or lean staffing
    # may leave it beyond the others.
    return Outlook(
        low=np.minimum(low, profit).tolist(),
        high=np.maximum(high, profit).tolist(),
        mean=(plain_profit + mean_gain).tolist(),
        moved=float(moved[-1]),
        staffing_gain=staffing_gain,
    )


def _planned_profit(firm: Firm, plan: Plan) -> Floats:
    before_overheads = accounts.profit(firm, plan).sum(axis=(0, 1))
    return _with_total(before_overheads - firm.overheads)


def _profit_in_futures(firm: Firm, plan: Plan, chances: Chances) -> Floats:
    few = replace(chances, futures=RANGE_FUTURES)
    outcomes = simulate(firm, plan, few, [Hiring.TOPPED_UP])
    return _with_total(outcomes[Hiring.TOPPED_UP].profit)


def _with_total(by_year: Floats) -> Floats:
    return np.concatenate([by_year, by_year.sum(axis=-1, keepdims=True)], axis=-1)
