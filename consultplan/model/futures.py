"""Plays a plan through many futures at once. Arrays are [future, practice, grade]."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from . import accounts
from .arrays import Floats, divide
from .firm import Firm
from .flows import People, Rated, implied, one_year, over_the_years, promotions, with_work
from .limits import LABOUR_BUDGET, Limit
from .moves import DISMISSED, HEADCOUNT, HIRED, PROMOTED_IN
from .plan import Plan, from_above


class Outcomes(NamedTuple):
    """By [future, year], but for `short`."""

    profit: Floats
    income: Floats
    headcount: Floats
    hired: Floats
    exits: Floats
    practices_under_minimum: Floats
    short: Floats  # [1, practice, grade]: the futures in which that place ever has too few hours


def demand_factors(firm: Firm, futures: int, spreads: tuple[float, ...], random: Generator) -> Floats:
    """[future, practice, year]: lognormal with a mean of 1, firm-wide times each practice's own."""
    factors = np.ones((futures, *firm.max_income.shape))
    for spread, practices in zip(spreads, (1, len(firm.practices)), strict=True):
        variance = np.log1p(spread**2)
        factors *= random.lognormal(-variance / 2, np.sqrt(variance), (futures, practices, len(firm.years)))
    return factors


def people_in_futures(firm: Firm, plan: Plan, futures: int, top_up: bool, random: Generator) -> People:
    """[future, practice, grade, year]"""
    staff = _in_whole_people(firm.opening, futures, random)
    years: list[People] = []
    for year in range(len(firm.years)):
        last_hired = years[-1]["hired"] if years else staff
        years.append(_Year(firm, plan, year, top_up, random).played(staff, last_hired))
        staff = years[-1]["headcount"]
    return over_the_years(years)


def play_futures(firm: Firm, plan: Plan, demand: Floats, top_up: bool, random: Generator) -> Outcomes:
    played = with_work(firm, people_in_futures(firm, plan, len(demand), top_up, random), demand[:, :, None])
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


def likely_profits(firm: Firm, plan: Plan, futures: int, spreads: tuple[float, ...], seed: Any) -> Floats:
    """[future, practice]: over all years, with hiring topped up. Demand is drawn first, so that plans meet the same."""
    random = np.random.default_rng(seed)
    demand = demand_factors(firm, futures, spreads, random)
    played = with_work(firm, people_in_futures(firm, plan, futures, True, random), demand[:, :, None])
    return np.asarray(accounts.profit(firm, played).sum(axis=(2, 3)))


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


@dataclass(frozen=True)
class _Year:
    """What the firm decides in one year of each future. The rules that it then meets are the plans' own."""

    firm: Firm
    plan: Plan
    year: int
    top_up: bool
    random: Generator

    def played(self, staff: Floats, last_hired: Floats) -> People:
        plan = self.plan
        counts = Rated._make(_fates(staff, list(implied(self.firm, self.year, 1, 0)), self.random))
        target, hired, dismissed, wanted = (
            _in_whole_people(one[:, :, self.year], len(staff), self.random)
            for one in (plan.headcount, plan.hired, plan.dismissed, plan.promoted_in)
        )
        promoted_in = self._promote(target - staff, counts, wanted, hired)
        if self.top_up:
            vacancies = target - staff + counts.exits + from_above(promoted_in, -1) - promoted_in
            hired, dismissed = np.maximum(vacancies, 0), np.minimum(dismissed, np.maximum(-vacancies, 0))
        for cap in self._limits_on(DISMISSED):
            dismissed = dismissed - self._shared_out(cap, self._sum(cap, dismissed) - cap.amount, dismissed)
        people = one_year(self.firm, staff, counts, promoted_in, hired, dismissed)
        for limit in self._limits_on(HEADCOUNT, HIRED) if self.top_up else ():
            people = one_year(
                self.firm, staff, counts, promoted_in, self._hires_within(limit, people, last_hired), dismissed
            )
        return people

    def _promote(self, growth: Floats, counts: Rated, wanted: Floats, hired: Floats) -> Floats:
        """From the top, where the vacancies start. Changes `counts`, as the passed-over leave at their own rate."""
        firm, promoted_in = self.firm, wanted.copy()
        extra_turnover = implied(firm, self.year, 1, 1).turnover - implied(firm, self.year, 1, 0).turnover
        caps = [one for one in self._limits_on(PROMOTED_IN) if one.is_cap]
        vacancies = growth + counts.exits
        for grade in range(len(firm.grades) - 1, 0, -1):
            here, below = np.s_[..., grade], np.s_[..., grade - 1]
            asked, hires = wanted[here], hired[here]
            if self.top_up:
                from_outside = hires if firm.flexible_promotion else 0  # before it turns to more of the eligible
                asked, hires = np.maximum(asked, vacancies[here] - from_outside), np.zeros(hires.shape)
            promoted_in[here] = promotions(firm, counts.eligible[below], asked, hires)
            for cap in caps:  # the grades below still count with their planned promotions
                in_this_grade = promoted_in * (np.arange(len(firm.grades)) == grade)
                promoted_in -= self._shared_out(cap, self._sum(cap, promoted_in) - cap.amount, in_this_grade)
            differ = _draw(counts.eligible[below] - promoted_in[here], np.abs(extra_turnover[below]), self.random)
            differ = np.where(extra_turnover[below] > 0, differ, -np.minimum(differ, counts.turnover[below]))
            counts.turnover[below] += differ
            vacancies[below] += promoted_in[here] + differ
        return promoted_in

    def _hires_within(self, limit: Limit, people: People, last_hired: Floats) -> Floats:
        """Under a minimum they rise towards the plan's, and under a cap they fall."""
        hired = people["hired"]
        counted = {self.year: hired if limit.move == HIRED else people["headcount"], self.year - 1: last_hired}
        excess = sum(by * self._sum(limit, counted[when]) for when, by in limit.terms) - limit.allowance
        if limit.terms[0][1] > 0:
            return hired - self._shared_out(limit, np.asarray(excess), hired)
        lacking = np.maximum(np.ceil(self.plan.hired[:, :, self.year]) - hired, 0) * (people["dismissed"] == 0)
        return np.asarray(hired + self._shared_out(limit, np.asarray(excess), lacking))

    def _limits_on(self, *moves: int) -> list[Limit]:
        """Minimums first, so that the caps have the last word."""
        limits = (one for one in self.firm.limits if one.year == self.year and one.move in moves)
        return sorted(limits, key=lambda one: one.terms[0][1])

    def _sum(self, limit: Limit, people: Floats) -> Floats:
        return np.asarray((people * self.firm.limit_weights(limit)).sum(axis=(1, 2)))

    def _shared_out(self, limit: Limit, excess: Floats, movable: Floats) -> Floats:
        """Whole people who make up each future's excess, in proportion to those who can be moved."""
        share = np.clip(divide(excess, self._sum(limit, movable)), 0, 1)
        moved = (movable * (self.firm.limit_weights(limit) > 0) * share[:, None, None]).reshape(len(movable), -1)
        if limit.kind != LABOUR_BUDGET:  # rounding the running total moves nobody too many
            moved = np.diff(np.ceil(moved.cumsum(axis=1) - 1e-9), axis=1, prepend=0)
        return np.asarray(np.ceil(moved).reshape(movable.shape))
