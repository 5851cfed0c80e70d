"""One scenario's firm as arrays. What is worked out from them is [practice, grade, year] unless it says otherwise."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, divide
from .limits import Limit, LimitKind
from .moves import DISMISSED, HIRED, MOVE_COUNT, MOVED_IN
from .work import Cover, Curve, Sales

# Rounding down adds this first, so that 0.1 × 30 is three people whatever the last bit says.
ROUNDING_NUDGE = 0.00005
# No grade of one practice may grow beyond this. It keeps every bound finite, even where people cost nothing.
MOST_IN_A_GRADE = 100_000
_SHORT_TIMES_COST = 1.5  # what an hour that goes undone loses at least, so that running short is a last resort
LIMIT_FIELDS = ("limits", "own_plan", "waived_limits")
RATED_COUNTS = 4  # poor performance, retirements, turnover and the eligible


class Practice(NamedTuple):
    industry: str
    business_line: str

    def __str__(self) -> str:
        return f"{self.industry} / {self.business_line}"


def _by(axes: str) -> Any:
    """An array whose axes are these: p for practice, g for grade, t for year and c for count."""
    return field(metadata={"axes": axes})


def _optional_by(axes: str) -> Any:
    """The same for a rule that is off unless it is given: then the array is all zeros."""
    return field(default=None, metadata={"axes": axes})


@dataclass(frozen=True, eq=False)
class Firm:
    grades: tuple[str, ...]
    practices: tuple[Practice, ...]
    years: tuple[int, ...]
    automatic_promotion: bool
    whole_people: bool
    whole_teams: bool
    carries_remainders: bool
    look_ahead: int  # how many of the years are planned but not shown
    limits: tuple[Limit, ...]

    promotion_learning_loss: Floats = _by("g")
    hiring_learning_loss: Floats = _by("g")
    pyramid_penalty: Floats = _by("g")
    min_share: Floats = _by("gt")
    max_share: Floats = _by("gt")

    opening: Floats = _by("pg")
    team_share: Floats = _by("pgt")
    min_income: Floats = _by("pt")  # growth included
    max_income: Floats = _by("pt")
    price: Floats = _by("pgt")  # of an hour, realisation and growth included

    project_hours: Floats = _by("pgt")
    absence: Floats = _by("pgt")
    promotion_eligibility: Floats = _by("pgt")  # zero in the top grade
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
    # Added before rounding each count of `flows.Rated` down. Only a search for carried remainders changes them.
    offsets: Floats = _by("cpgt")
    # Of the two either-or rules only this is left: a grade doesn't both hire and dismiss.
    flexible_promotion: bool = False
    held_years: int = 0  # in which the firm carries out its parent's plan, or its own
    own_plan: tuple[Limit, ...] = ()  # typed numbers, the narrowest first
    waived_limits: tuple[
        Limit, ...
    ] = ()  # those of the own plan's years, which it may break
    max_short: Floats = _optional_by("pgt")  # zero unless work is sold by whole teams
    staffing_level: Floats = _optional_by("pgt")  # zero where none is typed
    spreads: tuple[
        float, ...
    ] = ()  # of demand, firm-wide and by practice, if the firm staffs for chance
    joining: Floats = _optional_by("pgt")  # known moves
    leaving: Floats = _optional_by("pgt")
    pool: Floats = _optional_by(
        "p"
    )  # practices with the same number, above zero, may transfer people
    takes_transfers: Floats = _optional_by("pgt")  # 1 where a transfer cost is typed
    transfer_cost: Floats = _optional_by("pgt")
    # These change figures, and no decision.
    overheads: Floats = _optional_by("t")
    working_hours: Floats = _optional_by("pgt")
    partners_share_profit: bool = False
    # What only the firms that the search derives have.
    most_scaled_by: Floats = _optional_by(
        "pgt"
    )  # each grade's most hours; zero leaves them as they are
    earlier_rates: Floats = _optional_by(
        "cpg"
    )  # summed over held years, which count towards the tolerances
    earlier_counts: Floats = _optional_by("cpg")

    def __post_init__(self) -> None:
        sizes = dict(zip("pgtc", (*self.shape, RATED_COUNTS), strict=True))
        for one in (one for one in fields(self) if getattr(self, one.name) is None):
            object.__setattr__(
                self, one.name, np.zeros([sizes[axis] for axis in one.metadata["axes"]])
            )

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.practices), len(self.grades), len(self.years)

    @cached_property
    def hours_per_head(self) -> Floats:
        return self.project_hours * (1 - self.absence)

    @cached_property
    def income_per_head(self) -> Floats:
        return self.hours_per_head * self.price

    @cached_property
    def blended_price(self) -> Floats:
        """[practice, 1, year]. Written so that it is exact where all grades have one price."""
        share, lowest = self.team_share, self.price.min(axis=1, keepdims=True)
        above = (share * (self.price - lowest)).sum(axis=1, keepdims=True)
        return np.asarray(lowest + divide(above, share.sum(axis=1, keepdims=True)))

    @cached_property
    def min_hours(self) -> Floats:
        return self._hours_for(self.min_income)

    @cached_property
    def max_hours(self) -> Floats:
        hours = self._hours_for(self.max_income)
        return np.where(
            self.most_scaled_by > 0,
            np.maximum(self.most_scaled_by * hours, self.min_hours),
            hours,
        )

    @cached_property
    def min_heads(self) -> Floats:
        """The minimum income as fully productive people."""
        return divide(self.min_hours, self.hours_per_head)

    @cached_property
    def max_heads(self) -> Floats:
        return divide(self.max_hours, self.hours_per_head)

    @cached_property
    def least_fraction(self) -> Floats:
        """[practice, 1, year]: the minimum income as a share of the maximum."""
        if (
            self.most_scaled_by.any()
        ):  # then the grade whose most is nearest its least decides
            return np.asarray(
                np.minimum(
                    divide(self.min_hours, self.max_hours).max(axis=1, keepdims=True), 1
                )
            )
        return np.minimum(divide(self.min_income, self.max_income), 1)[:, None, :]

    @cached_property
    def short_loss(self) -> Floats:
        """The income that an hour loses by going undone."""
        own = _SHORT_TIMES_COST * divide(self.labour_cost, self.hours_per_head)
        cover = (
            self.overtime_cost * (self.max_overtime > 0),
            self.subcontractor_cost * (self.max_subcontracted > 0),
        )
        return np.asarray(np.max([self.price, own, *cover], axis=0))

    @cached_property
    def cover(self) -> Cover:
        """By the hour."""
        shares = self.max_overtime, self.max_subcontracted, self.max_short
        return Cover.of(
            shares, (self.overtime_cost, self.subcontractor_cost, self.short_loss)
        )

    @cached_property
    def least_heads(self) -> Floats:
        """The productive people who deliver the minimum income, with all the overtime and subcontractors allowed."""
        return self.min_heads * self.cover.need_at_second

    @cached_property
    def solo_income(self) -> Floats:
        """What a head's work is worth to a grade that sells alone.

        However a whole team's income is split among its grades, letting each sell alone bounds what the team earns.
        Split by cost, they all want the same work, so the bound is close.
        """
        if not self.whole_teams:
            return self.income_per_head
        cost = self.labour_cost + 1e-3 * self.money_unit
        income, costs = (
            (one * self.max_heads).sum(axis=1, keepdims=True)
            for one in (self.income_per_head, cost)
        )
        return cost * divide(income, costs)

    @cached_property
    def curve(self) -> Curve:
        """By productive heads."""
        sales = Sales(self.min_heads, self.max_heads, self.min_heads)
        return Curve.of(self.cover.times(self.hours_per_head), self.solo_income, sales)

    @cached_property
    def money_unit(self) -> float:
        """About what a person costs: solvers are most accurate with money counted in these."""
        return float(
            self.labour_cost.mean()
            or self.income_per_head.mean()
            or self.hiring_cost.mean()
            or 1
        )

    @cached_property
    def pools(self) -> list[NDArray[np.intp]]:
        """The practices of each."""
        found = (
            np.flatnonzero(self.pool == number)
            for number in np.unique(self.pool[self.pool > 0])
        )
        return [members for members in found if len(members) > 1]

    @cached_property
    def may_transfer(self) -> NDArray[np.bool_]:
        """[move, practice, grade, year]: where a hire or a dismissal could be a transfer."""
        may, takes = np.zeros((MOVE_COUNT, *self.shape), bool), self.takes_transfers > 0
        for limit in (
            one for one in self.limits if one.move == MOVED_IN and not one.amount
        ):
            takes[:, :, limit.year] &= self.limit_weights(limit) == 0
        for members in self.pools:
            may[HIRED, members] = takes[members]
            may[DISMISSED, members] = takes[members].sum(axis=0) > takes[members]
        return may

    @cached_property
    def has_transfers(self) -> bool:
        return bool(self.may_transfer.any())

    @cached_property
    def most_allowed(self) -> Floats:
        """[move, practice, grade, year]: what the limits allow one place if it had them to itself."""
        most = np.full((MOVE_COUNT, *self.shape), float(MOST_IN_A_GRADE))
        for limit in (
            one for one in self.limits if one.is_cap and one.move != MOVED_IN
        ):
            weights = self.limit_weights(limit)
            place = most[limit.move, :, :, limit.year]
            counted = (weights > 0) & ~self.may_transfer[limit.move, :, :, limit.year]
            place[counted] = np.minimum(
                place[counted], max(self.allowance(limit), 0) / weights[counted]
            )
        return np.floor(most + 1e-9) if self.whole_people else most

    @cached_property
    def least_allowed(self) -> Floats:
        """[move, practice, grade, year]: the minimums that are on one place alone."""
        least = np.zeros((MOVE_COUNT, *self.shape))
        for limit in self.limits:
            if limit.is_minimum and len(limit.practices) == len(limit.grades) == 1:
                at = limit.move, limit.practices[0], limit.grades[0], limit.year
                least[at] = max(least[at], -self.allowance(limit))
        return np.ceil(least - 1e-9) + 0.0 if self.whole_people else least

    @cached_property
    def intake_ceilings(self) -> Floats:
        """The hires with which one place alone would meet every minimum on hires that it counts towards."""
        ceilings = np.zeros(self.shape)
        for limit in (one for one in self.limits if one.kind == LimitKind.MIN_HIRES):
            ceilings[:, :, limit.year] = np.maximum(
                ceilings[:, :, limit.year],
                self.limit_weights(limit) * -self.allowance(limit),
            )
        return np.ceil(ceilings - 1e-9) + 0.0 if self.whole_people else ceilings

    @cached_property
    def fewest_needed(self) -> Floats:
        """The headcount below which the minimum income, a minimum of that place's own or its known moves fail."""
        fewest = (
            np.ceil(self.curve.starts[0] - 1e-9) + 0.0
            if self.whole_people
            else self.curve.starts[0]
        )
        about_to_leave = np.concatenate(
            [self.leaving[:, :, 1:], np.zeros((*self.shape[:2], 1))], axis=2
        )
        return np.asarray(
            np.max(
                [fewest, self.least_allowed.max(axis=0), self.joining, about_to_leave],
                axis=0,
            )
        )

    @cached_property
    def corners(self) -> tuple[Floats, Floats]:
        """The allowed headcounts nearest to where `curve` bends, and what they earn."""
        starts = self.curve.starts
        heads = (
            np.concatenate([np.floor(starts), np.ceil(starts)])
            if self.whole_people
            else starts
        )
        heads = np.maximum(heads, self.fewest_needed)
        return heads, self.curve.at(heads)

    def limit_weights(self, limit: Limit) -> Floats:
        """[practice, grade]: how much of the limit one person uses."""
        weights = np.zeros(self.shape[:2])
        weights[np.ix_(limit.practices, limit.grades)] = 1
        if limit.kind == LimitKind.MAX_LABOUR_COST:
            weights *= self.labour_cost[:, :, limit.year]
        return weights

    def allowance(self, limit: Limit) -> float:
        """What the limit leaves for decisions, after the known joiners."""
        if limit.move != HIRED or not self.joining.any():
            return limit.allowance
        known = np.einsum("pg,pgt->t", self.limit_weights(limit), self.joining)
        return float(
            limit.allowance - sum(factor * known[year] for year, factor in limit.terms)
        )

    def whole(self, people: Floats) -> Floats:
        return np.floor(people + ROUNDING_NUDGE) if self.whole_people else people

    def only(self, practice: int) -> Firm:
        """One practice as a firm of its own: no pyramid, each cap to itself, and no minimum that others share."""
        own = (
            one
            for one in self.limits
            if one.practices == (practice,)
            or (one.is_cap and practice in one.practices)
        )
        limits = (
            self._for_the_moves_of(practice, one) for one in own if one.move != MOVED_IN
        )
        return replace(
            self,
            practices=self.practices[practice : practice + 1],
            pyramid_penalty=np.zeros(len(self.grades)),
            limits=tuple(one for one in limits if one.grades),
            **self.sliced("p", slice(practice, practice + 1)),
        )

    def _for_the_moves_of(self, practice: int, limit: Limit) -> Limit:
        """Moves count transfers too, so a cap holds only for the grades that can have none."""
        may = self.may_transfer[limit.move, practice]
        kept = tuple(
            grade
            for grade in limit.grades
            if not any(may[grade, year] for year, _ in limit.terms)
        )
        if limit.is_minimum or kept == limit.grades:
            return replace(limit, practices=(0,))
        return replace(limit, practices=(0,), grades=kept if limit.is_cap else ())

    def with_practices(self, order: list[int]) -> Firm:
        """The same firm, with its practices in this order."""

        def moved(limits: tuple[Limit, ...]) -> tuple[Limit, ...]:
            return tuple(
                replace(one, practices=tuple(sorted(map(order.index, one.practices))))
                for one in limits
            )

        changes: dict[str, Any] = {
            name: moved(getattr(self, name)) for name in LIMIT_FIELDS
        } | self.sliced("p", order)
        return replace(
            self, practices=tuple(self.practices[p] for p in order), **changes
        )

    def during(self, years: slice) -> Firm:
        """These years' rates and prices, for working out figures. It keeps today's staff, and has no limits."""
        none: dict[str, Any] = dict.fromkeys(
            LIMIT_FIELDS if years.start else ["limits"], ()
        )
        return replace(
            self,
            years=self.years[years],
            look_ahead=0,
            **none,
            **self.sliced("t", years),
        )

    @cached_property
    def typed_years(self) -> int:
        """Those of an own plan. Neither the promotion policy nor the either-or rules bind them."""
        return max((one.year + 1 for one in self.own_plan), default=0)

    @property
    def shown_years(self) -> int:
        return len(self.years) - self.look_ahead

    @cached_property
    def shown(self) -> Firm:
        """Without the look-ahead years."""
        if not self.look_ahead:
            return self
        limits = tuple(one for one in self.limits if one.year < self.shown_years)
        return replace(self.during(slice(self.shown_years)), limits=limits)

    @cached_property
    def free_ahead(self) -> Firm:
        """With no Min income and no limits in the look-ahead years. The firm itself if they have none."""
        min_income = self.min_income * (np.arange(len(self.years)) < self.shown_years)
        if self.shown.limits == self.limits and np.array_equal(
            min_income, self.min_income
        ):
            return self
        return replace(self, min_income=min_income, limits=self.shown.limits)

    @property
    def has_use_for_a_parent(self) -> bool:
        return self.carries_remainders or self.held_years > 0

    def staffed_to(self, levels: Floats) -> Firm:
        """As the plan is chosen: with each grade's most hours scaled."""
        return self if (levels == 1).all() else replace(self, most_scaled_by=levels)

    def sliced(self, axis: str, part: slice | list[int]) -> dict[str, Any]:
        axes = {one.name: one.metadata.get("axes", "") for one in fields(self)}
        return {
            name: getattr(self, name)[
                tuple(part if one == axis else slice(None) for one in own)
            ]
            for name, own in axes.items()
            if axis in own
        }

    def _hours_for(self, income: Floats) -> Floats:
        return divide(income[:, None, :], self.blended_price) * self.team_share


def dropping_remainders(shape: tuple[int, ...]) -> Floats:
    """The offsets that simply round down."""
    return np.full((RATED_COUNTS, *shape), ROUNDING_NUDGE)
