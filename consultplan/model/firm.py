"""A firm holds one scenario's inputs as arrays, and what follows directly from them."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, divide
from .limits import Limit, LimitKind
from .moves import DISMISSED, HIRED, MOVE_COUNT, MOVED_IN
from .work import Cover, Curve, Sales, Shortfall

# Rounding down adds this first, so that 0.1 × 30 is three people whatever the last bit
# says.
ROUNDING_NUDGE = 0.00005
# No grade of one practice may grow beyond this. It keeps every bound finite, even where
# people cost nothing.
MOST_IN_A_GRADE = 100_000
# These fields of a firm hold limits.
LIMIT_FIELDS = ("limits", "own_plan", "waived_limits")
# Four counts follow from rates: poor performance, retirements, turnover, the eligible.
RATED_COUNTS = 4
# An hour that goes undone loses at least so many times its labour cost, so that running
# short is a last resort.
_SHORT_TIMES_COST = 1.5
_NOISE = 1e-9  # Less than this much of a person is only an error of rounding.


class Practice(NamedTuple):
    """A practice is one business line in one industry."""

    industry: str
    business_line: str

    def __str__(self) -> str:
        return f"{self.industry} / {self.business_line}"


def _by(axes: str) -> Any:
    """Declare an array by its axes: p is practice, g grade, t year and c count."""
    return field(metadata={"axes": axes})


def _optional_by(axes: str) -> Any:
    """Declare the array of a rule that is off, and all zeros, unless it is given."""
    return field(default=None, metadata={"axes": axes})


@dataclass(frozen=True, eq=False)
class Firm:
    """A firm is all that one scenario gives the model: staff, rates, money and limits.

    A place is one grade of one practice. Heads are work counted in fully productive
    people, not in hours. What is worked out from the fields is [practice, grade, year],
    unless it says otherwise.

    Fingerprints hash the names of the fields, so renaming one outdates stored plans.
    """

    # ---- Structure, rules and limits ----

    grades: tuple[str, ...]
    practices: tuple[Practice, ...]
    years: tuple[int, ...]
    automatic_promotion: bool
    whole_people: bool
    whole_teams: bool
    carries_remainders: bool
    look_ahead: int  # So many of the years are planned but not shown.
    limits: tuple[Limit, ...]

    # ---- Grades and the pyramid ----

    promotion_learning_loss: Floats = _by("g")
    hiring_learning_loss: Floats = _by("g")
    pyramid_penalty: Floats = _by("g")
    min_share: Floats = _by("gt")
    max_share: Floats = _by("gt")

    # ---- Today's staff, and demand ----

    opening: Floats = _by("pg")
    team_share: Floats = _by("pgt")
    # Incomes include growth. The price of an hour includes realisation and growth.
    min_income: Floats = _by("pt")
    max_income: Floats = _by("pt")
    price: Floats = _by("pgt")

    # ---- Rates and costs ----

    project_hours: Floats = _by("pgt")
    absence: Floats = _by("pgt")
    promotion_eligibility: Floats = _by("pgt")  # This is zero in the top grade.
    turnover: Floats = _by("pgt")
    passed_over_turnover: Floats = _by("pgt")
    retirement: Floats = _by("pgt")
    poor_performance: Floats = _by("pgt")
    labour_cost: Floats = _by("pgt")
    hiring_cost: Floats = _by("pgt")
    promotion_cost: Floats = _by("pgt")
    dismissal_cost: Floats = _by("pgt")
    retirement_cost: Floats = _by("pgt")
    max_overtime: Floats = _by("pgt")
    max_subcontracted: Floats = _by("pgt")
    overtime_cost: Floats = _by("pgt")
    subcontractor_cost: Floats = _by("pgt")
    # These are added to each count of `RatedCounts` before it is rounded down. Only a
    # search for carried remainders changes them.
    offsets: Floats = _by("cpgt")

    # ---- Rules that are off unless they are given ----

    # This leaves only one of the either-or rules: a grade doesn't both hire and
    # dismiss.
    flexible_promotion: bool = False
    # In so many years the firm carries out its parent's plan, or its own.
    held_years: int = 0
    # An own plan is typed numbers, the narrowest first. It may break the limits of its
    # years, which are therefore kept apart.
    own_plan: tuple[Limit, ...] = ()
    waived_limits: tuple[Limit, ...] = ()
    # This is zero unless work is sold by whole teams.
    max_short: Floats = _optional_by("pgt")
    staffing_level: Floats = _optional_by("pgt")  # This is zero where none is typed.
    # A firm that staffs for chance has two spreads of demand: firm-wide, and by
    # practice.
    spreads: tuple[float, ...] = ()
    # These two are the known moves.
    joining: Floats = _optional_by("pgt")
    leaving: Floats = _optional_by("pgt")
    # Practices with the same number, if it is above zero, may transfer people.
    pool: Floats = _optional_by("p")
    # This is 1 where a transfer cost is typed.
    takes_transfers: Floats = _optional_by("pgt")
    transfer_cost: Floats = _optional_by("pgt")

    # ---- What changes figures, but no decision ----

    overheads: Floats = _optional_by("t")
    working_hours: Floats = _optional_by("pgt")
    partners_share_profit: bool = False

    # ---- What only the firms that the search derives have ----

    # This scales each grade's most hours. Zero leaves them as they are.
    most_scaled_by: Floats = _optional_by("pgt")
    # These are summed over the held years, which count towards the tolerances of
    # carried remainders.
    earlier_rates: Floats = _optional_by("cpg")
    earlier_counts: Floats = _optional_by("cpg")

    def __post_init__(self) -> None:
        """Fill each optional array that wasn't given with zeros."""
        practices, grades, years = self.shape
        sizes = {"p": practices, "g": grades, "t": years, "c": RATED_COUNTS}
        for declared in fields(self):
            if getattr(self, declared.name) is None:
                shape = [sizes[axis] for axis in declared.metadata["axes"]]
                object.__setattr__(self, declared.name, np.zeros(shape))

    # ---- Sizes and units ----

    @property
    def shape(self) -> tuple[int, int, int]:
        """Return the numbers of practices, grades and years."""
        return len(self.practices), len(self.grades), len(self.years)

    @property
    def shown_years(self) -> int:
        """Return the number of years before the look-ahead years."""
        return len(self.years) - self.look_ahead

    @cached_property
    def typed_years(self) -> int:
        """Return the number of years that an own plan covers.

        Neither the promotion policy nor the either-or rules bind those years.
        """
        return max((typed.year + 1 for typed in self.own_plan), default=0)

    @property
    def has_use_for_a_parent(self) -> bool:
        """Return whether the firm takes offsets or decisions from a parent's plan."""
        return self.carries_remainders or self.held_years > 0

    @cached_property
    def money_unit(self) -> float:
        """Return about what a person costs. Solvers are most accurate in that unit."""
        for amounts in (self.labour_cost, self.income_per_head, self.hiring_cost):
            if mean := amounts.mean():
                return float(mean)
        return 1.0

    def whole(self, people: Floats) -> Floats:
        """Round people down, if the firm counts whole people."""
        return np.floor(people + ROUNDING_NUDGE) if self.whole_people else people

    def _rounded_up(self, people: Floats) -> Floats:
        """Round people up, if the firm counts whole people."""
        if not self.whole_people:
            return people
        return np.ceil(people - _NOISE) + 0.0  # Adding zero turns −0 into 0.

    # ---- Work and what it earns ----

    @cached_property
    def hours_per_head(self) -> Floats:
        """Return the hours that one fully productive person can sell in a year."""
        return self.project_hours * (1 - self.absence)

    @cached_property
    def income_per_head(self) -> Floats:
        """Return what one fully productive person can bill in a year."""
        return self.hours_per_head * self.price

    @cached_property
    def blended_price(self) -> Floats:
        """Return the mean price of an hour of the team mix, by [practice, 1, year]."""
        # Working from the lowest price makes it exact where all grades have one price.
        lowest = self.price.min(axis=1, keepdims=True)
        above = (self.team_share * (self.price - lowest)).sum(axis=1, keepdims=True)
        all_shares = self.team_share.sum(axis=1, keepdims=True)
        return np.asarray(lowest + divide(above, all_shares))

    @cached_property
    def min_hours(self) -> Floats:
        """Return the hours that each grade must deliver for the minimum income."""
        return self._hours_for(self.min_income)

    @cached_property
    def max_hours(self) -> Floats:
        """Return the most hours that each grade can sell."""
        hours = self._hours_for(self.max_income)
        scaled = np.maximum(self.most_scaled_by * hours, self.min_hours)
        return np.where(self.most_scaled_by > 0, scaled, hours)

    def _hours_for(self, income: Floats) -> Floats:
        """Return each grade's hours in an income that is [practice, year]."""
        return divide(income[:, None, :], self.blended_price) * self.team_share

    @cached_property
    def min_heads(self) -> Floats:
        """Return the minimum income as fully productive people."""
        return divide(self.min_hours, self.hours_per_head)

    @cached_property
    def max_heads(self) -> Floats:
        """Return the maximum income as fully productive people."""
        return divide(self.max_hours, self.hours_per_head)

    @cached_property
    def least_fraction(self) -> Floats:
        """Return the minimum income's share of the maximum, by [practice, 1, year]."""
        if self.most_scaled_by.any():
            # The grade whose most is nearest to its least decides.
            by_grade = divide(self.min_hours, self.max_hours)
            return np.asarray(np.minimum(by_grade.max(axis=1, keepdims=True), 1))
        return np.minimum(divide(self.min_income, self.max_income), 1)[:, None, :]

    @cached_property
    def short_loss(self) -> Floats:
        """Return the income that an hour loses by going undone."""
        candidates = [
            self.price,
            _SHORT_TIMES_COST * divide(self.labour_cost, self.hours_per_head),
            self.overtime_cost * (self.max_overtime > 0),
            self.subcontractor_cost * (self.max_subcontracted > 0),
        ]
        return np.asarray(np.max(candidates, axis=0))

    @cached_property
    def cover(self) -> Cover:
        """Return what can cover a shortage of staff, with its costs by the hour."""
        shares = Shortfall(self.max_overtime, self.max_subcontracted, self.max_short)
        rates = Shortfall(self.overtime_cost, self.subcontractor_cost, self.short_loss)
        return Cover.of(shares, rates)

    @cached_property
    def least_heads(self) -> Floats:
        """Return the fewest productive people who can deliver the minimum income.

        They use all the overtime and subcontractors that are allowed.
        """
        return self.min_heads * self.cover.need_at_second

    @cached_property
    def solo_income(self) -> Floats:
        """Return what a head's work is worth to a grade that sells alone.

        However a whole team's income is split among its grades, letting each sell
        alone bounds what the team earns. Split by cost, they all want the same work,
        so the bound is close.
        """
        if not self.whole_teams:
            return self.income_per_head
        # A little is added, so that a grade that costs nothing has a share too.
        cost = self.labour_cost + 1e-3 * self.money_unit
        team_income = (self.income_per_head * self.max_heads).sum(axis=1, keepdims=True)
        team_cost = (cost * self.max_heads).sum(axis=1, keepdims=True)
        return cost * divide(team_income, team_cost)

    @cached_property
    def curve(self) -> Curve:
        """Return what each grade earns alone, less cover, by its productive heads."""
        sales = Sales(
            least=self.min_heads, most=self.max_heads, delivered=self.min_heads
        )
        return Curve.of(self.cover.times(self.hours_per_head), self.solo_income, sales)

    @cached_property
    def corners(self) -> tuple[Floats, Floats]:
        """Return the allowed headcounts nearest to where `curve` bends, and earnings.

        Both are [corner, practice, grade, year].
        """
        heads = self.curve.starts
        if self.whole_people:
            heads = np.concatenate([np.floor(heads), np.ceil(heads)])
        heads = np.maximum(heads, self.fewest_needed)
        return heads, self.curve.at(heads)

    # ---- Transfers ----

    @cached_property
    def pools(self) -> list[NDArray[np.intp]]:
        """Return the practices of each pool that has more than one."""
        numbers = np.unique(self.pool[self.pool > 0])
        pools = [np.flatnonzero(self.pool == number) for number in numbers]
        return [members for members in pools if len(members) > 1]

    @cached_property
    def may_transfer(self) -> NDArray[np.bool_]:
        """Return where a hire or a dismissal could be a transfer.

        The axes are [move, practice, grade, year].
        """
        takes = self.takes_transfers > 0
        for limit in self.limits:
            if limit.move == MOVED_IN and limit.amount == 0:
                takes[:, :, limit.year] &= self.limit_weights(limit) == 0
        may_transfer = np.zeros((MOVE_COUNT, *self.shape), bool)
        for members in self.pools:
            may_transfer[HIRED, members] = takes[members]
            # People can depart if some other practice of the pool takes them.
            takers = takes[members].sum(axis=0)
            may_transfer[DISMISSED, members] = takers > takes[members]
        return may_transfer

    @cached_property
    def has_transfers(self) -> bool:
        """Return whether anyone at all could be transferred."""
        return bool(self.may_transfer.any())

    # ---- Limits, and what they mean for one place ----

    def limit_weights(self, limit: Limit) -> Floats:
        """Return how much of the limit one person uses, by [practice, grade]."""
        weights = np.zeros(self.shape[:2])
        weights[np.ix_(limit.practices, limit.grades)] = 1
        if limit.kind == LimitKind.MAX_LABOUR_COST:
            weights *= self.labour_cost[:, :, limit.year]
        return weights

    def allowance(self, limit: Limit) -> float:
        """Return what the limit leaves for decisions, after the known joiners."""
        if limit.move != HIRED or not self.joining.any():
            return limit.allowance
        joiners = np.einsum("pg,pgt->t", self.limit_weights(limit), self.joining)
        used = sum(factor * joiners[year] for year, factor in limit.terms)
        return float(limit.allowance - used)

    @cached_property
    def most_allowed(self) -> Floats:
        """Return what the limits allow one place if it had them to itself.

        The axes are [move, practice, grade, year].
        """
        most = np.full((MOVE_COUNT, *self.shape), float(MOST_IN_A_GRADE))
        for limit in self.limits:
            if not limit.is_cap or limit.move == MOVED_IN:
                continue
            weights = self.limit_weights(limit)
            # A move that could be a transfer isn't held by a cap on its own kind.
            is_held = (weights > 0) & ~self.may_transfer[limit.move, :, :, limit.year]
            alone = max(self.allowance(limit), 0) / weights[is_held]
            by_place = most[limit.move, :, :, limit.year]
            by_place[is_held] = np.minimum(by_place[is_held], alone)
        return np.floor(most + _NOISE) if self.whole_people else most

    @cached_property
    def least_allowed(self) -> Floats:
        """Return the minimums that are on one place alone.

        The axes are [move, practice, grade, year].
        """
        least = np.zeros((MOVE_COUNT, *self.shape))
        for limit in self.limits:
            if limit.is_minimum and len(limit.practices) == len(limit.grades) == 1:
                index = limit.move, limit.practices[0], limit.grades[0], limit.year
                least[index] = max(least[index], -self.allowance(limit))
        return self._rounded_up(least)

    @cached_property
    def intake_ceilings(self) -> Floats:
        """Return the hires with which a place alone meets each Min hires it is in."""
        ceilings = np.zeros(self.shape)
        for limit in self.limits:
            if limit.kind == LimitKind.MIN_HIRES:
                alone = self.limit_weights(limit) * -self.allowance(limit)
                so_far = ceilings[:, :, limit.year]
                ceilings[:, :, limit.year] = np.maximum(so_far, alone)
        return self._rounded_up(ceilings)

    @cached_property
    def fewest_needed(self) -> Floats:
        """Return the headcount below which a place has no plan.

        With fewer, the minimum income, a minimum of its own or its known moves fail.
        """
        for_the_income = self._rounded_up(self.curve.starts[0])
        # The hired and the promoted are there afterwards, but the dismissed aren't.
        for_its_minimums = np.delete(self.least_allowed, DISMISSED, axis=0).max(axis=0)
        after_the_end = np.zeros((*self.shape[:2], 1))
        about_to_leave = np.concatenate([self.leaving[:, :, 1:], after_the_end], axis=2)
        needs = [for_the_income, for_its_minimums, self.joining, about_to_leave]
        return np.asarray(np.max(needs, axis=0))

    # ---- Firms that are derived from this one ----

    def only(self, practice: int) -> Firm:
        """Return one practice as a firm of its own.

        It has no pyramid, each cap to itself, and no minimum that others share.
        """
        limits = [self._limit_for_only(practice, limit) for limit in self.limits]
        part = slice(practice, practice + 1)
        return replace(
            self,
            practices=self.practices[part],
            pyramid_penalty=np.zeros(len(self.grades)),
            limits=tuple(limit for limit in limits if limit and limit.grades),
            **self.sliced("p", part),
        )

    def _limit_for_only(self, practice: int, limit: Limit) -> Limit | None:
        """Return what the practice's moves must keep of a limit, or None if nothing."""
        is_its_own = limit.practices == (practice,)
        is_a_cap_on_it = limit.is_cap and practice in limit.practices
        if limit.move == MOVED_IN or not (is_its_own or is_a_cap_on_it):
            return None
        # Moves count transfers too, so a cap holds only for grades that can have none.
        may_transfer = self.may_transfer[limit.move, practice]
        without_transfers = tuple(
            grade
            for grade in limit.grades
            if not any(may_transfer[grade, year] for year, _ in limit.terms)
        )
        if limit.is_minimum or without_transfers == limit.grades:
            return replace(limit, practices=(0,))
        if limit.is_cap:
            return replace(limit, practices=(0,), grades=without_transfers)
        return None

    def with_practices(self, order: list[int]) -> Firm:
        """Return the same firm, with its practices in this order."""

        def renumbered(limit: Limit) -> Limit:
            positions = sorted(order.index(p) for p in limit.practices)
            return replace(limit, practices=tuple(positions))

        return replace(
            self,
            practices=tuple(self.practices[p] for p in order),
            limits=tuple(map(renumbered, self.limits)),
            own_plan=tuple(map(renumbered, self.own_plan)),
            waived_limits=tuple(map(renumbered, self.waived_limits)),
            **self.sliced("p", order),
        )

    def during(self, years: slice) -> Firm:
        """Return a firm with these years' rates and prices, for working out figures.

        It keeps today's staff, and has no limits. It keeps an own plan only if it
        starts with the first year.
        """
        changes = self.sliced("t", years)
        if years.start:
            changes.update(own_plan=(), waived_limits=())
        return replace(
            self, years=self.years[years], look_ahead=0, limits=(), **changes
        )

    @cached_property
    def shown(self) -> Firm:
        """Return the firm without its look-ahead years."""
        if not self.look_ahead:
            return self
        limits = tuple(limit for limit in self.limits if limit.year < self.shown_years)
        return replace(self.during(slice(self.shown_years)), limits=limits)

    @cached_property
    def free_ahead(self) -> Firm:
        """Return the firm with no Min income and no limits in its look-ahead years.

        That is the firm itself if those years have none.
        """
        is_shown = np.arange(len(self.years)) < self.shown_years
        min_income = self.min_income * is_shown
        has_limits_ahead = self.shown.limits != self.limits
        if not has_limits_ahead and np.array_equal(min_income, self.min_income):
            return self
        return replace(self, min_income=min_income, limits=self.shown.limits)

    def staffed_to(self, levels: Floats) -> Firm:
        """Return the firm that a plan is chosen for, with its most hours scaled."""
        if (levels == 1).all():
            return self
        return replace(self, most_scaled_by=levels)

    def sliced(self, axis: str, part: slice | list[int]) -> dict[str, Any]:
        """Return each array that has this axis, cut to a part of it, by field name.

        The axis is "p" for practices or "t" for years.
        """
        arrays = {}
        for declared in fields(self):
            axes = declared.metadata.get("axes", "")
            if axis in axes:
                index = tuple(part if name == axis else slice(None) for name in axes)
                arrays[declared.name] = getattr(self, declared.name)[index]
        return arrays


def dropping_remainders(shape: tuple[int, ...]) -> Floats:
    """Return the offsets that simply round down, for a firm of this shape."""
    return np.full((RATED_COUNTS, *shape), ROUNDING_NUDGE)
