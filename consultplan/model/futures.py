"""A plan is played through many futures at once, with demand and leavers by chance.

A firm either keeps to the plan's hires, or tops them up to the plan's headcount.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from . import accounts
from .arrays import Floats, divide
from .firm import Firm
from .flows import People, over_the_years, with_work
from .future_year import FutureYear
from .plan import Plan


class Outcomes(NamedTuple):
    """These are the firm's totals by [future, year], except for `short`."""

    profit: Floats
    income: Floats
    headcount: Floats
    hired: Floats
    exits: Floats
    practices_under_minimum: Floats
    # By [1, practice, grade], this counts the futures in which that place ever has too
    # few hours.
    short: Floats


def demand_factors(
    firm: Firm, futures: int, spreads: tuple[float, ...], random: Generator
) -> Floats:
    """Draw the factors on demand, by [future, practice, year].

    Each is a firm-wide factor times the practice's own, which only moves work between
    practices. `spreads` has the spread of the one, and then of the other.
    """

    def lognormal(spread: float, practices: int) -> Floats:
        variance = np.log1p(spread**2)
        shape = (futures, practices, len(firm.years))
        return random.lognormal(-variance / 2, np.sqrt(variance), shape)

    firm_wide = lognormal(spreads[0], practices=1)
    by_practice = lognormal(spreads[1], practices=len(firm.practices))
    total = (by_practice * firm.max_income).sum(axis=1, keepdims=True)
    mean = divide(total, firm.max_income.sum(axis=0), otherwise=1)
    return firm_wide * by_practice / mean


def people_in_futures(
    firm: Firm, plan: Plan, futures: int, top_up: bool, random: Generator
) -> People:
    """Draw the people of each future, by [future, practice, grade, year]."""
    headcount = np.tile(firm.opening, (futures, 1, 1))
    last_hired = headcount  # No limit of the first year looks at this.
    years = []
    for year in range(len(firm.years)):
        future_year = FutureYear(
            firm, plan, year=year, futures=futures, top_up=top_up, random=random
        )
        people = future_year.played(headcount, last_hired)
        years.append(people)
        headcount = people["headcount"]
        last_hired = people["hired"] + people["known_joiners"]
    return over_the_years(years)


def play_futures(
    firm: Firm, plan: Plan, demand: Floats, top_up: bool, random: Generator
) -> Outcomes:
    """Play the plan in one future for each row of `demand`, and return the totals."""
    people = people_in_futures(
        firm, plan, futures=len(demand), top_up=top_up, random=random
    )
    played = with_work(firm, people, demand[:, :, None])

    # A place with no minimum is short if it can't do the work that the plan has it do.
    planned_hours = plan.hours_sold - plan.short_hours
    needed_hours = np.where(firm.min_hours > 0, firm.min_hours, planned_hours)
    needed_capacity = needed_hours * firm.cover.need_at_second
    is_ever_short = (played.capacity_hours < needed_capacity - 1e-6).any(axis=-1)
    is_under_minimum = played.income.sum(axis=2) < minimum_income(firm) * (1 - 1e-9)
    return Outcomes(
        profit=_firm_total(accounts.profit(firm, played)) - firm.overheads,
        income=_firm_total(played.income),
        headcount=_firm_total(played.headcount),
        hired=_firm_total(played.hired),
        exits=_firm_total(played.exits),
        practices_under_minimum=_firm_total(is_under_minimum[:, :, None]),
        short=is_ever_short.sum(axis=0, keepdims=True).astype(float),
    )


def _firm_total(by_place: Floats) -> Floats:
    """Sum [future, practice, grade, year] over the practices and the grades."""
    return np.asarray(np.einsum("fpgt->ft", by_place, dtype=float))


def likely_profits(
    firm: Firm, plan: Plan, futures: int, spreads: tuple[float, ...], seed: Any
) -> Floats:
    """Draw the profit of all years, with hiring topped up, by [future, practice].

    Each practice bears an equal part of the overheads. Demand is drawn first, so that
    different plans meet the same demand under one seed.
    """
    random = np.random.default_rng(seed)
    demand = demand_factors(firm, futures, spreads=spreads, random=random)
    people = people_in_futures(firm, plan, futures=futures, top_up=True, random=random)
    played = with_work(firm, people, demand[:, :, None])
    overheads_each = firm.overheads.sum() / len(firm.practices)
    return np.asarray(accounts.profit(firm, played).sum(axis=(2, 3)) - overheads_each)


def minimum_income(firm: Firm) -> Floats:
    """Return the income that each practice must reach, by [practice, year].

    A team mix may add up to a little less than 100%, and the minimum with it.
    """
    return np.asarray(firm.min_income * firm.team_share.sum(axis=1))
