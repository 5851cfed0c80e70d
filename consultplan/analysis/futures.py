"""Plays a plan through many futures at once. Arrays are [future, practice, grade]."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..model import accounts
from ..model.arrays import Floats, divide
from ..model.firm import Firm
from ..model.flows import implied, with_work
from ..model.limits import LABOUR_BUDGET
from ..model.moves import HEADCOUNT, HIRED, PROMOTED_IN
from ..model.plan import PEOPLE_COLUMNS, Plan


class Outcomes(NamedTuple):
    """By [future, year], but for `short`."""

    profit: Floats
    income: Floats
    headcount: Floats
    hired: Floats
    exits: Floats
    practices_under_minimum: Floats
    short: Floats  # [1, practice, grade]: the futures in which that place ever has too few hours


Draw = dict[str, Floats]  # one year's people, by the plan's columns


def demand_factors(firm: Firm, futures: int, spreads: tuple[float, float], random: Generator) -> Floats:
    """[future, practice, year]: lognormal with a mean of 1, firm-wide times each practice's own."""
    factors = np.ones((futures, *firm.max_income.shape))
    for spread, practices in zip(spreads, (1, len(firm.practices)), strict=True):
        variance = np.log1p(spread**2)
        factors *= random.lognormal(-variance / 2, np.sqrt(variance), (futures, practices, len(firm.years)))
    return factors


def play_futures(firm: Firm, plan: Plan, demand: Floats, top_up: bool, random: Generator) -> Outcomes:
    staff = _in_whole_people(firm.opening, len(demand), random)
    years: list[Draw] = []
    for year in range(len(firm.years)):
        people = _move(firm, plan, year, staff, top_up, random)
        if top_up:
            _keep_limits(firm, plan, year, people, years[-1]["hired"] if years else staff)
        years.append(people)
        staff = people["headcount"]
    played = with_work(
        firm, {name: np.stack([one[name] for one in years], -1) for name in years[0]}, demand[:, :, None]
    )
    needed = np.where(firm.min_hours > 0, firm.min_hours, plan.hours_sold)
    is_short = (played.capacity_hours < needed * firm.cover.least_need - 1e-6).any(axis=-1)
    income = played.income.sum(axis=2)
    parts = (
        accounts.profit(firm, played),
        played.income,
        played.headcount,
        played.hired,
        played.exits,
        (income < minimum_income(firm) * (1 - 1e-9))[:, :, None],
    )
    by_year = (np.einsum("fpgt->ft", part, dtype=float) for part in parts)
    return Outcomes._make([*by_year, is_short.sum(axis=0, keepdims=True).astype(float)])


def minimum_income(firm: Firm) -> Floats:
    """[practice, year]. A team mix may add up to a little less than 100%, and the minimum with it."""
    return np.asarray(firm.min_income * firm.team_share.sum(axis=1, keepdims=True))


def _in_whole_people(people: Floats, futures: int, random: Generator) -> Floats:
    """An FTE plan's 2.3 people are 3 in 30% of the futures."""
    return (
        np.floor(people + random.random((futures, *people.shape)))
        if (people % 1).any()
        else np.tile(people, (futures, 1, 1))
    )


def _draw(people: Floats, chance: Floats, random: Generator) -> Floats:
    if not chance.any():
        return np.zeros(people.shape)
    return np.asarray(random.binomial(people.astype(np.int64), np.clip(chance, 0, 1)), float)


def _fates(staff: Floats, rates: list[Floats], random: Generator) -> list[Floats]:
    """Each person meets at most one of these fates, each at exactly its rate."""
    fates, chance_left = [], np.ones(rates[0].shape)
    for rate in rates:
        fates.append(_draw(staff, divide(rate, chance_left), random))
        staff, chance_left = staff - fates[-1], chance_left - rate
    return fates


def _move(firm: Firm, plan: Plan, year: int, staff: Floats, top_up: bool, random: Generator) -> Draw:
    rates = implied(firm, year, 1, 0)
    poor, retired, turnover, eligible = _fates(staff, list(rates), random)
    target, hired, dismissed, wanted = (
        _in_whole_people(one[:, :, year], len(staff), random)
        for one in (plan.headcount, plan.hired, plan.dismissed, plan.promoted_in)
    )
    remaining, promoted_in = staff - poor - retired - turnover, np.zeros(staff.shape)
    extra_turnover = implied(firm, year, 1, 1).turnover - rates.turnover
    rationed = _under_a_cap(firm, year, PROMOTED_IN)
    for grade in range(len(firm.grades) - 1, 0, -1):  # from the top, where the vacancies start
        here, below = np.s_[..., grade], np.s_[..., grade - 1]
        # Nobody is hired over someone eligible.
        vacancies = target[here] - remaining[here] if top_up else np.where(hired[here] > 0, np.inf, 0)
        most = np.inf if firm.automatic_promotion else np.maximum(wanted[here], np.where(rationed[here], 0, vacancies))
        promoted_in[here] = np.minimum(eligible[below], most)
        differ = _draw(eligible[below] - promoted_in[here], np.abs(extra_turnover[below]), random)
        differ = np.where(extra_turnover[below] > 0, differ, -np.minimum(differ, turnover[below]))
        turnover[below] += differ
        remaining[below] -= promoted_in[here] + differ
    if top_up:
        dismissed = np.minimum(dismissed, np.maximum(remaining - target, 0))
        hired = np.maximum(target - remaining - promoted_in, 0)
    dismissed = np.minimum(dismissed, remaining) * (promoted_in + hired == 0)
    people = (
        remaining - dismissed + promoted_in + hired,
        hired,
        promoted_in,
        dismissed,
        poor,
        retired,
        turnover,
        eligible,
    )
    return dict(zip(PEOPLE_COLUMNS, people, strict=True))


def _under_a_cap(firm: Firm, year: int, move: int) -> NDArray[np.bool_]:
    caps = (one for one in firm.limits if (one.year, one.move, one.is_cap) == (year, move, True))
    return np.asarray(sum(map(firm.limit_weights, caps), np.zeros(firm.shape[:2])) > 0)


def _keep_limits(firm: Firm, plan: Plan, year: int, people: Draw, last_hired: Floats) -> None:
    """Raise the hires under each minimum towards the plan's, then cut those under each cap, in proportion."""
    limits = [one for one in firm.limits if one.year == year and one.move in (HEADCOUNT, HIRED)]
    for limit in sorted(limits, key=lambda one: one.terms[0][1]):
        weights, hired = firm.limit_weights(limit), people["hired"]
        counted = {year: hired if limit.move == HIRED else people["headcount"], year - 1: last_hired}
        excess = sum(by * (counted[when] * weights).sum(axis=(1, 2)) for when, by in limit.terms) - limit.allowance
        sign = limit.terms[0][1]
        movable = (
            hired if sign > 0 else np.maximum(np.ceil(plan.hired[:, :, year]) - hired, 0) * (people["dismissed"] == 0)
        )
        share = np.clip(divide(np.asarray(excess), (movable * weights).sum(axis=(1, 2))), 0, 1)
        moved = (movable * (weights > 0) * share[:, None, None]).reshape(len(hired), -1)
        if limit.kind != LABOUR_BUDGET:  # rounding the running total moves nobody too many
            moved = np.diff(np.ceil(moved.cumsum(axis=1) - 1e-9), axis=1, prepend=0)
        for name in ("hired", "headcount"):
            people[name] = people[name] - sign * np.ceil(moved).reshape(hired.shape)
