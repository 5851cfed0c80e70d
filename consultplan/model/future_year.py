"""In one year of many futures, people leave by chance and the firm reacts.

Arrays are [future, practice, grade].
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .arrays import Floats, divide
from .firm import Firm
from .flows import (
    KnownMoves,
    People,
    RatedCounts,
    YearStart,
    implied,
    one_year,
    promotions,
    with_transfers,
)
from .limits import Limit, LimitKind
from .moves import DISMISSED, HEADCOUNT, HIRED, PROMOTED_IN
from .plan import Plan, from_above

_NOISE = 1e-9  # Less than this much of a person is only an error of rounding.


@dataclass(frozen=True)
class FutureYear:
    """This is what the firm decides in one year of each future.

    It follows the plan as far as it can. With `top_up`, it changes its hires so as to
    reach the plan's headcount. The rules that it then meets are the plans' own.
    """

    firm: Firm
    plan: Plan
    year: int
    futures: int
    top_up: bool
    random: Generator

    def played(self, headcount: Floats, last_hired: Floats) -> People:
        """Return this year's people, from last year's headcount and hires."""
        start = self._start(headcount)
        hired = self._planned(self.plan.hired)
        dismissed = self._planned(self.plan.dismissed)
        moved_in = self._planned(self.plan.transferred_in)
        moved_out = self._planned(self.plan.transferred_out)
        arriving = hired + moved_in
        departing = dismissed + moved_out

        target = self._planned(self.plan.headcount)
        growth = target - start.staff - start.known.known_joiners
        promoted_in = self._promote(
            growth, start.counts, arriving=arriving, departing=departing
        )
        if self.top_up:
            promoted_out = from_above(promoted_in, axis=-1)
            vacancies = growth + start.counts.exits + promoted_out - promoted_in
            arriving = np.maximum(vacancies, 0)
            departing = np.minimum(departing, np.maximum(-vacancies, 0))

        def step(arriving: Floats, departing: Floats) -> People:
            return one_year(
                self.firm,
                self.year,
                start=start,
                promoted_in=promoted_in,
                hired=arriving,
                dismissed=departing,
            )

        if self.firm.has_transfers:
            unpaired = with_transfers(step(arriving, departing), moved_in, moved_out)
            moved_in, moved_out = self._paired_transfers(unpaired)
        if self.top_up:
            hired = arriving - moved_in
        # Whoever finds no place to move to stays, and isn't dismissed instead.
        dismissed = np.minimum(departing - moved_out, dismissed)
        dismissed = self._dismissals_within_caps(dismissed)

        def with_hires(hired: Floats) -> People:
            people = step(hired + moved_in, dismissed + moved_out)
            return with_transfers(people, moved_in, moved_out)

        people = with_hires(hired)
        if self.top_up:
            for limit in self._limits_on(HEADCOUNT, HIRED):
                people = with_hires(self._hires_within(limit, people, last_hired))
        return people

    def _planned(self, column: Floats) -> Floats:
        """Return this year of a column, with a copy for each future."""
        return np.tile(column[:, :, self.year], (self.futures, 1, 1))

    def _start(self, headcount: Floats) -> YearStart:
        """Let the known leavers go, and draw who else leaves and who is eligible."""
        known = KnownMoves(
            known_joiners=self._planned(self.firm.joining),
            known_leavers=np.minimum(self._planned(self.firm.leaving), headcount),
        )
        staff = headcount - known.known_leavers
        chances = implied(self.firm, self.year, staff=1, passed_over=0)
        counts = RatedCounts._make(_fates(staff, chances, self.random))
        return YearStart(staff, known, counts)

    # ---- Promotions ----

    def _promote(
        self, growth: Floats, counts: RatedCounts, arriving: Floats, departing: Floats
    ) -> Floats:
        """Return the promotions into each grade, for the plan's `growth` in headcount.

        It works down from the top, where the vacancies start. It changes `counts`, as
        the passed-over leave at their own rate.
        """
        firm = self.firm
        planned = self._planned(self.plan.promoted_in)
        promised = planned * self._is_under_a_minimum_on_promotions()
        promoted_in = planned.copy()
        vacancies = growth + counts.exits
        for grade in range(len(firm.grades) - 1, 0, -1):
            here = np.s_[..., grade]
            below = np.s_[..., grade - 1]
            # Nobody is promoted into a grade that is full, unless a minimum or the
            # policy demands it.
            room = np.maximum(vacancies[here] + departing[here], promised[here])
            wanted = np.minimum(planned[here], room)
            hired = arriving[here]
            if self.top_up:
                # A flexible firm makes its planned hires before it turns to more of
                # the eligible.
                from_outside = hired if firm.flexible_promotion else 0
                wanted = np.maximum(wanted, vacancies[here] - from_outside)
                hired = np.zeros(hired.shape)
            eligible = counts.eligible[below]
            promoted_in[here] = promotions(
                firm, self.year, eligible=eligible, wanted=wanted, hired=hired
            )
            self._cut_promotions_to_caps(promoted_in, grade)

            passed_over = eligible - promoted_in[here]
            more_leavers = self._extra_turnover(grade - 1, passed_over, counts)
            counts.turnover[below] += more_leavers
            vacancies[below] += promoted_in[here] + more_leavers
        return promoted_in

    def _is_under_a_minimum_on_promotions(self) -> Floats:
        """Return 1 where a minimum counts the promotions, by [practice, grade]."""
        is_counted = np.zeros(self.firm.opening.shape)
        for limit in self._limits_on(PROMOTED_IN):
            if limit.is_minimum:
                is_counted = np.maximum(is_counted, self.firm.limit_weights(limit))
        return is_counted

    def _cut_promotions_to_caps(self, promoted_in: Floats, grade: int) -> None:
        """Cut the promotions into one grade, in place, until the caps are kept.

        The grades below still count with their planned promotions.
        """
        is_this_grade = np.arange(len(self.firm.grades)) == grade
        for limit in self._limits_on(PROMOTED_IN):
            if limit.is_cap:
                excess = self._sum(limit, promoted_in) - limit.amount
                movable = promoted_in * is_this_grade
                promoted_in -= self._shared_out(limit, excess, movable)

    def _extra_turnover(
        self, grade: int, passed_over: Floats, counts: RatedCounts
    ) -> Floats:
        """Draw how many more leave a grade for being passed over, [future, practice].

        It is negative where the passed-over leave at a lower rate than the others.
        """
        usual_rate = self.firm.turnover[:, grade, self.year]
        extra_rate = self.firm.passed_over_turnover[:, grade, self.year] - usual_rate
        drawn = _draw(passed_over, np.abs(extra_rate), self.random)
        staying_after_all = np.minimum(drawn, counts.turnover[..., grade])
        return np.where(extra_rate > 0, drawn, -staying_after_all)

    # ---- Transfers, dismissals and hires ----

    def _paired_transfers(self, people: People) -> tuple[Floats, Floats]:
        """Return the arrivals and departures of the transfers that have both sides.

        `people` has the planned transfers that each side still wants, and is changed.
        """
        moved_in = people["transferred_in"]
        moved_out = people["transferred_out"]
        for members in self.firm.pools:
            arrivals = moved_in[:, members].sum(axis=1, keepdims=True)
            departures = moved_out[:, members].sum(axis=1, keepdims=True)
            pairs = np.minimum(arrivals, departures)
            for side in (moved_in, moved_out):
                # The practices take their part in turn, until no pair is left.
                taken = np.minimum(side[:, members].cumsum(axis=1), pairs)
                side[:, members] = np.diff(taken, axis=1, prepend=0)
        return moved_in, moved_out

    def _dismissals_within_caps(self, dismissed: Floats) -> Floats:
        caps = [limit for limit in self._limits_on(DISMISSED) if limit.is_cap]
        for cap in caps:
            excess = self._sum(cap, dismissed) - cap.amount
            dismissed = dismissed - self._shared_out(cap, excess, dismissed)
        return dismissed

    def _hires_within(self, limit: Limit, people: People, last_hired: Floats) -> Floats:
        """Return the hires, changed to keep a limit on hires or on headcount.

        Under a cap they fall. Under a minimum they rise towards the plan's.
        """
        hired = people["hired"]
        counted = {self.year - 1: last_hired}
        if limit.move == HIRED:
            counted[self.year] = hired + people["known_joiners"]
        else:
            counted[self.year] = people["headcount"]
        used = sum(factor * self._sum(limit, counted[t]) for t, factor in limit.terms)
        excess = np.asarray(used - limit.allowance)

        if _holds_down(limit):
            return hired - self._shared_out(limit, excess, hired)
        may_hire = people["dismissed"] + people["transferred_out"] == 0
        lacking = np.maximum(self.plan.hired[:, :, self.year] - hired, 0) * may_hire
        return np.asarray(hired + self._shared_out(limit, excess, lacking))

    # ---- Limits ----

    def _limits_on(self, *moves: int) -> list[Limit]:
        """Return the year's limits on these moves.

        Minimums come first, so that the caps have the last word.
        """
        limits = [
            limit
            for limit in self.firm.limits
            if limit.year == self.year and limit.move in moves
        ]
        return sorted(limits, key=_holds_down)

    def _sum(self, limit: Limit, people: Floats) -> Floats:
        """Return how much of a limit these people use, in each future."""
        return np.asarray((people * self.firm.limit_weights(limit)).sum(axis=(1, 2)))

    def _shared_out(self, limit: Limit, excess: Floats, movable: Floats) -> Floats:
        """Return the people who make up each future's excess over a limit.

        They are taken from each place in proportion to those who can be moved.
        """
        share = np.clip(divide(excess, self._sum(limit, movable)), 0, 1)
        is_counted = self.firm.limit_weights(limit) > 0
        moved = (movable * is_counted * share[:, None, None]).reshape(len(movable), -1)
        if self.firm.whole_people:
            if limit.kind != LimitKind.MAX_LABOUR_COST:
                # Rounding the running total moves nobody too many.
                running_total = np.ceil(moved.cumsum(axis=1) - _NOISE)
                moved = np.diff(running_total, axis=1, prepend=0)
            moved = np.ceil(moved)
        return np.asarray(moved.reshape(movable.shape))


def _holds_down(limit: Limit) -> bool:
    """Return whether a limit keeps its own year's sum down, rather than up."""
    _, factor = limit.terms[0]
    return factor > 0


def _fates(staff: Floats, chances: Sequence[Floats], random: Generator) -> list[Floats]:
    """Draw how many people meet each fate.

    Each person meets at most one of the fates, and each at exactly its chance.
    """
    fates = []
    chance_left = np.ones(chances[0].shape)
    for chance in chances:
        drawn = _draw(staff, divide(chance, chance_left), random)
        fates.append(drawn)
        staff = staff - drawn
        chance_left = chance_left - chance
    return fates


def _draw(people: Floats, chance: Floats, random: Generator) -> Floats:
    """Draw how many of the people meet a chance.

    A fraction of a person is one person who works part time.
    """
    if not chance.any():
        return np.zeros(people.shape)
    chance = np.clip(chance, 0, 1)
    full_time = np.floor(people + _NOISE).clip(0)
    part_time = (people - full_time).clip(0)
    drawn = np.asarray(random.binomial(full_time.astype(np.int64), chance), float)
    if part_time.any():
        drawn = drawn + part_time * (random.random(people.shape) < chance)
    return drawn
