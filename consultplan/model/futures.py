"""Plays a plan through many futures at once. Arrays are [future, practice, grade]."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from . import accounts
from .arrays import Floats, divide
from .firm import Firm
from .flows import (
    Known,
    People,
    Rated,
    Start,
    implied,
    one_year,
    over_the_years,
    promotions,
    with_transfers,
    with_work,
)
from .limits import Limit, LimitKind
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


def demand_factors(
    firm: Firm, futures: int, spreads: tuple[float, ...], random: Generator
) -> Floats:
    """[future, practice, year]: a firm-wide factor times each practice's own, which only moves work between them."""

    def lognormal(spread: float, practices: int) -> Floats:
        variance = np.log1p(spread**2)
        return random.lognormal(
            -variance / 2, np.sqrt(variance), (futures, practices, len(firm.years))
        )

    firm_wide, own = (
        lognormal(spreads[0], 1),
        lognormal(spreads[1], len(firm.practices)),
    )
    mean = divide(
        (own * firm.max_income).sum(axis=1, keepdims=True),
        firm.max_income.sum(axis=0),
        1,
    )
    return firm_wide * own / mean


def people_in_futures(
    firm: Firm, plan: Plan, futures: int, top_up: bool, random: Generator
) -> People:
    """[future, practice, grade, year]"""
    staff = np.tile(firm.opening, (futures, 1, 1))
    years: list[People] = []
    for year in range(len(firm.years)):
        last_hired = years[-1]["hired"] + years[-1]["known_joiners"] if years else staff
        years.append(_Year(firm, plan, year, top_up, random).played(staff, last_hired))
        staff = years[-1]["headcount"]
    return over_the_years(years)


def play_futures(
    firm: Firm, plan: Plan, demand: Floats, top_up: bool, random: Generator
) -> Outcomes:
    played = with_work(
        firm,
        people_in_futures(firm, plan, len(demand), top_up, random),
        demand[:, :, None],
    )
    needed = np.where(
        firm.min_hours > 0, firm.min_hours, plan.hours_sold - plan.short_hours
    )
    is_short = (played.capacity_hours < needed * firm.cover.need_at_second - 1e-6).any(
        axis=-1
    )
    income = played.income.sum(axis=2)
    parts = (
        accounts.profit(firm, played),
        played.income,
        played.headcount,
        played.hired,
        played.exits,
        (income < minimum_income(firm) * (1 - 1e-9))[:, :, None],
    )
    profit, *others = (np.einsum("fpgt->ft", part, dtype=float) for part in parts)
    return Outcomes._make(
        [
            profit - firm.overheads,
            *others,
            is_short.sum(axis=0, keepdims=True).astype(float),
        ]
    )


def likely_profits(
    firm: Firm, plan: Plan, futures: int, spreads: tuple[float, ...], seed: Any
) -> Floats:
    """[future, practice]: over all years, with hiring topped up. Each practice bears an equal part of the overheads.

    Demand is drawn first, so that plans meet the same.
    """
    random = np.random.default_rng(seed)
    demand = demand_factors(firm, futures, spreads, random)
    played = with_work(
        firm, people_in_futures(firm, plan, futures, True, random), demand[:, :, None]
    )
    return np.asarray(
        accounts.profit(firm, played).sum(axis=(2, 3))
        - firm.overheads.sum() / len(firm.practices)
    )


def minimum_income(firm: Firm) -> Floats:
    """[practice, year]. A team mix may add up to a little less than 100%, and the minimum with it."""
    return np.asarray(firm.min_income * firm.team_share.sum(axis=1))


def _draw(people: Floats, chance: Floats, random: Generator) -> Floats:
    """A fraction is one person who works part time."""
    if not chance.any():
        return np.zeros(people.shape)
    whole, chance = np.floor(people + 1e-9).clip(0), np.clip(chance, 0, 1)
    drawn, part = (
        np.asarray(random.binomial(whole.astype(np.int64), chance), float),
        (people - whole).clip(0),
    )
    return (
        drawn + part * (random.random(people.shape) < chance) if part.any() else drawn
    )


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
        firm, plan = self.firm, self.plan

        def planned(*columns: Floats) -> list[Floats]:
            return [
                np.tile(one[:, :, self.year], (len(staff), 1, 1)) for one in columns
            ]

        joining, leaving = planned(firm.joining, firm.leaving)
        known = Known(joining, np.minimum(leaving, staff))
        staff = staff - known.known_leavers
        counts = Rated._make(
            _fates(staff, list(implied(firm, self.year, 1, 0)), self.random)
        )
        target, hired, dismissed, wanted = planned(
            plan.headcount, plan.hired, plan.dismissed, plan.promoted_in
        )
        moved_in, moved_out = planned(plan.transferred_in, plan.transferred_out)
        growth, arriving, departing = (
            target - staff - joining,
            hired + moved_in,
            dismissed + moved_out,
        )
        promoted_in = self._promote(growth, counts, wanted, arriving, departing)
        step = partial(
            one_year, firm, self.year, Start(staff, known, counts), promoted_in
        )
        if self.top_up:
            vacancies = (
                growth + counts.exits + from_above(promoted_in, -1) - promoted_in
            )
            arriving, departing = (
                np.maximum(vacancies, 0),
                np.minimum(departing, np.maximum(-vacancies, 0)),
            )
        if firm.has_transfers:
            moved_in, moved_out = self._paired(
                with_transfers(step(arriving, departing), moved_in, moved_out)
            )
        # Whoever finds no place to move to stays.
        hired, dismissed = (
            arriving - moved_in if self.top_up else hired,
            np.minimum(departing - moved_out, dismissed),
        )
        for cap in self._limits_on(DISMISSED):
            dismissed = dismissed - self._shared_out(
                cap, self._sum(cap, dismissed) - cap.amount, dismissed
            )

        def with_hires(hired: Floats) -> People:
            return with_transfers(
                step(hired + moved_in, dismissed + moved_out), moved_in, moved_out
            )

        people = with_hires(hired)
        for limit in self._limits_on(HEADCOUNT, HIRED) if self.top_up else ():
            people = with_hires(self._hires_within(limit, people, last_hired))
        return people

    def _paired(self, people: People) -> tuple[Floats, Floats]:
        """Of the planned transfers that each side still wants, those that have both sides."""
        sides = people["transferred_in"], people["transferred_out"]
        for members in self.firm.pools:
            pairs = np.minimum(
                *(side[:, members].sum(axis=1, keepdims=True) for side in sides)
            )
            for side in sides:
                side[:, members] = np.diff(
                    np.minimum(side[:, members].cumsum(axis=1), pairs),
                    axis=1,
                    prepend=0,
                )
        return sides

    def _promote(
        self,
        growth: Floats,
        counts: Rated,
        wanted: Floats,
        hired: Floats,
        departing: Floats,
    ) -> Floats:
        """From the top, where the vacancies start. Changes `counts`, as the passed-over leave at their own rate."""
        firm, promoted_in = self.firm, wanted.copy()
        extra_turnover = (
            implied(firm, self.year, 1, 1).turnover
            - implied(firm, self.year, 1, 0).turnover
        )
        caps, promised = [], np.zeros(firm.opening.shape)
        for limit in self._limits_on(PROMOTED_IN):
            caps += [limit] if limit.is_cap else []
            promised = np.maximum(
                promised, firm.limit_weights(limit) * limit.is_minimum
            )
        vacancies = growth + counts.exits
        for grade in range(len(firm.grades) - 1, 0, -1):
            here, below = np.s_[..., grade], np.s_[..., grade - 1]
            # Nobody is promoted into a grade that is full, unless a minimum or the policy demands it.
            room = np.maximum(
                vacancies[here] + departing[here], wanted[here] * promised[here]
            )
            asked, hires = np.minimum(wanted[here], room), hired[here]
            if self.top_up:
                from_outside = (
                    hires if firm.flexible_promotion else 0
                )  # before it turns to more of the eligible
                asked, hires = (
                    np.maximum(asked, vacancies[here] - from_outside),
                    np.zeros(hires.shape),
                )
            promoted_in[here] = promotions(
                firm, self.year, counts.eligible[below], asked, hires
            )
            for (
                cap
            ) in caps:  # the grades below still count with their planned promotions
                in_this_grade = promoted_in * (np.arange(len(firm.grades)) == grade)
                promoted_in -= self._shared_out(
                    cap, self._sum(cap, promoted_in) - cap.amount, in_this_grade
                )
            differ = _draw(
                counts.eligible[below] - promoted_in[here],
                np.abs(extra_turnover[below]),
                self.random,
            )
            differ = np.where(
                extra_turnover[below] > 0,
                differ,
                -np.minimum(differ, counts.turnover[below]),
            )
            counts.turnover[below] += differ
            vacancies[below] += promoted_in[here] + differ
        return promoted_in

    def _hires_within(self, limit: Limit, people: People, last_hired: Floats) -> Floats:
        """Under a minimum they rise towards the plan's, and under a cap they fall."""
        hired = people["hired"]
        now = (
            hired + people["known_joiners"]
            if limit.move == HIRED
            else people["headcount"]
        )
        counted = {self.year: now, self.year - 1: last_hired}
        excess = (
            sum(by * self._sum(limit, counted[when]) for when, by in limit.terms)
            - limit.allowance
        )
        if limit.terms[0][1] > 0:
            return hired - self._shared_out(limit, np.asarray(excess), hired)
        may_hire = people["dismissed"] + people["transferred_out"] == 0
        lacking = np.maximum(self.plan.hired[:, :, self.year] - hired, 0) * may_hire
        return np.asarray(hired + self._shared_out(limit, np.asarray(excess), lacking))

    def _limits_on(self, *moves: int) -> list[Limit]:
        """Minimums first, so that the caps have the last word."""
        limits = (
            one
            for one in self.firm.limits
            if one.year == self.year and one.move in moves
        )
        return sorted(limits, key=lambda one: one.terms[0][1])

    def _sum(self, limit: Limit, people: Floats) -> Floats:
        return np.asarray((people * self.firm.limit_weights(limit)).sum(axis=(1, 2)))

    def _shared_out(self, limit: Limit, excess: Floats, movable: Floats) -> Floats:
        """Those who make up each future's excess, in proportion to those who can be moved."""
        share = np.clip(divide(excess, self._sum(limit, movable)), 0, 1)
        moved = (
            movable * (self.firm.limit_weights(limit) > 0) * share[:, None, None]
        ).reshape(len(movable), -1)
        if not self.firm.whole_people:
            return np.asarray(moved.reshape(movable.shape))
        if (
            limit.kind != LimitKind.MAX_LABOUR_COST
        ):  # rounding the running total moves nobody too many
            moved = np.diff(np.ceil(moved.cumsum(axis=1) - 1e-9), axis=1, prepend=0)
        return np.asarray(np.ceil(moved).reshape(movable.shape))
