"""Plays a plan through many futures at once. Arrays are [future, practice, grade]."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..model import accounts
from ..model.firm import LIMITED_MOVE, Firm, Floats, divide
from ..model.flows import hours_sold, implied, productive_heads
from ..model.moves import DISMISSED, HIRED
from ..model.plan import Plan


class Outcomes(NamedTuple):
    """By [future, year], but for `short`."""

    profit: Floats
    income: Floats
    headcount: Floats
    hired: Floats
    exits: Floats
    practices_under_minimum: Floats
    short: Floats  # [1, practice, grade]: the futures in which that place ever has too few hours


class _Year(NamedTuple):
    stayers: Floats
    promoted_in: Floats
    hired: Floats
    dismissed: Floats
    poor: Floats
    retired: Floats
    turnover: Floats


def demand_factors(firm: Firm, futures: int, spreads: tuple[float, float], random: Generator) -> Floats:
    """[future, practice, year]: lognormal with a mean of 1, firm-wide times each practice's own."""
    factors = np.ones((futures, *firm.max_income.shape))
    for spread, practices in zip(spreads, (1, len(firm.practices)), strict=True):
        variance = np.log1p(spread**2)
        factors *= random.lognormal(-variance / 2, np.sqrt(variance), (futures, practices, len(firm.years)))
    return factors


def play_futures(firm: Firm, plan: Plan, demand: Floats, top_up: bool, random: Generator) -> Outcomes:
    staff = _in_whole_people(firm.opening, len(demand), random)
    needed = np.where(firm.min_hours > 0, firm.min_hours, plan.hours_sold)
    ever_short, years = np.zeros(staff.shape, bool), []
    for year in range(len(firm.years)):
        moves = _move(firm, plan, year, staff, top_up, random)
        staff = moves.stayers + moves.promoted_in + moves.hired
        capacity = (
            productive_heads(firm, moves.stayers, moves.promoted_in, moves.hired) * firm.hours_per_head[:, :, year]
        )
        ever_short |= capacity < needed[:, :, year] - 1e-6
        sold = hours_sold(firm, year, capacity, demand[:, :, year, None])
        columns = staff, moves.hired, moves.promoted_in, moves.dismissed, moves.poor, moves.retired, moves.turnover
        this_year = firm.during(slice(year, year + 1)), Plan(*(one[..., None] for one in (*columns, sold, capacity)))
        income = accounts.income(*this_year).sum(axis=(2, 3))
        under = income < minimum_income(firm)[:, year] * (1 - 1e-9)
        parts = (
            accounts.profit(*this_year),
            income,
            staff,
            moves.hired,
            moves.poor + moves.retired + moves.turnover,
            under,
        )
        years.append([part.reshape(len(demand), -1).sum(axis=1) for part in parts])
    return Outcomes._make([*np.transpose(years, (1, 2, 0)), ever_short.sum(axis=0, keepdims=True).astype(float)])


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


def _move(firm: Firm, plan: Plan, year: int, staff: Floats, top_up: bool, random: Generator) -> _Year:
    rates = implied(firm, year, 1, 0)
    poor, retired, turnover, eligible = _fates(staff, list(rates), random)
    target, hired, dismissed, wanted = (
        _in_whole_people(one[:, :, year], len(staff), random)
        for one in (plan.headcount, plan.hired, plan.dismissed, plan.promoted_in)
    )
    remaining, promoted_in = staff - poor - retired - turnover, np.zeros(staff.shape)
    extra_turnover = implied(firm, year, 1, 1).turnover - rates.turnover
    for grade in range(len(firm.grades) - 1, 0, -1):  # from the top, where the vacancies start
        here, below = np.s_[..., grade], np.s_[..., grade - 1]
        # Nobody is hired over someone eligible.
        vacancies = target[here] - remaining[here] if top_up else np.where(hired[here] > 0, np.inf, 0)
        most = np.inf if firm.automatic_promotion else np.maximum(wanted[here], vacancies)
        promoted_in[here] = np.minimum(eligible[below], most)
        differ = _draw(eligible[below] - promoted_in[here], np.abs(extra_turnover[below]), random)
        differ = np.where(extra_turnover[below] > 0, differ, -np.minimum(differ, turnover[below]))
        turnover[below] += differ
        remaining[below] -= promoted_in[here] + differ
    if top_up:
        dismissed = np.minimum(dismissed, np.maximum(remaining - target, 0))
        hired = np.maximum(target - remaining - promoted_in, 0)
    dismissed = np.minimum(dismissed, remaining) * (promoted_in + hired == 0)
    if top_up:
        hired = _within_limits(firm, year, hired, remaining - dismissed + promoted_in)
    return _Year(remaining - dismissed, promoted_in, hired, dismissed, poor, retired, turnover)


def _within_limits(firm: Firm, year: int, hired: Floats, present: Floats) -> Floats:
    """Cut the hires under each limit in proportion until it holds."""
    for limit in (one for one in firm.limits if one.year == year and LIMITED_MOVE[one.kind] != DISMISSED):
        weights = firm.limit_weights(limit)
        taken = 0 if LIMITED_MOVE[limit.kind] == HIRED else (present * weights).sum(axis=(1, 2))
        share = np.clip(divide(np.zeros(len(hired)) + limit.cap - taken, (hired * weights).sum(axis=(1, 2)), 1), 0, 1)
        counted = weights > 0
        cut = hired[:, counted] * share[:, None]
        if limit.kind != "Max labour cost":  # rounding the running total loses no hire
            cut = np.diff(np.floor(cut.cumsum(axis=1) + 1e-9), axis=1, prepend=0)
        hired[:, counted] = np.floor(cut)
    return hired
