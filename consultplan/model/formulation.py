"""The model as a PuLP problem, one function for each rule. docs/model.md gives the same rules in words."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pulp
from numpy.typing import NDArray

from .arrays import Floats
from .caps import surely_receives
from .firm import Firm
from .flows import Rated
from .limits import Limit, LimitKind
from .moves import DISMISSED, HIRED, PROMOTED_IN, no_moves

Term = Any  # a PuLP variable, a PuLP expression or a number

# Makes "x − 1 < whole(x)" strict, at twenty times the solvers' tolerance.
STRICTLY = 2e-6


@dataclass
class Place:
    """One grade of one practice in one year."""

    at: tuple[int, int, int]
    name: str
    staff: Term  # last year's headcount, less the known leavers
    most_staff: float
    headcount: Term = 0
    hired: Term = 0  # as in all moves, these two include the transfers
    dismissed: Term = 0
    moved_in: Term = 0
    moved_out: Term = 0
    promoted_in: Term = 0
    promoted_out: Term = 0
    passed_over: Term = 0
    most_eligible: float = 0
    retired: Term = 0
    poor_performance: Term = 0
    turnover: Term = 0
    heads_sold: Term = (
        0  # hours sold ÷ hours per head, to keep every variable on the scale of people
    )
    overtime: Term = 0  # in heads too
    subcontracted: Term = 0
    short: Term = 0
    dismisses: Term = None
    may_hire: Term = None

    @property
    def moves(self) -> tuple[Term, Term, Term, Term]:
        return self.headcount, self.hired, self.dismissed, self.promoted_in

    def counted(self, move: int) -> Term:
        """Towards a limit."""
        transfers = {HIRED: self.moved_in, DISMISSED: self.moved_out}
        return (*self.moves, self.moved_in)[move] - transfers.get(move, 0)


class Model:
    """All plans of a firm whose headcounts stay within `caps`, with money counted in `money_unit`.

    The `relaxed` model is an LP that allows more: fractions of people, and both sides of each either-or rule.
    """

    def __init__(
        self, firm: Firm, caps: Floats, money_unit: float, relaxed: bool = False
    ) -> None:
        self.firm, self.caps, self.money_unit, self.relaxed = (
            firm,
            caps,
            money_unit,
            relaxed,
        )
        self.problem = pulp.LpProblem("workforce_plan", pulp.LpMaximize)
        self.receives = self.sure_arrivals()
        self.offsets = Rated._make(firm.offsets)
        self.grade_names = _identifiers(firm.grades)
        self.places: dict[tuple[int, int, int], Place] = {}
        self.pool_rows: list[str] = []  # by pool, grade and year
        for practice, name in enumerate(_identifiers(map(str, firm.practices))):
            for year in range(len(firm.years)):
                _define_year(self, practice, name, year)
        _define_transfers(self)
        _define_limits(self)
        self.problem.setObjective(
            pulp.lpSum(_profit(self, place) for place in self.places.values())
        )

    def sure_arrivals(self) -> NDArray[np.bool_]:
        return surely_receives(self.firm)

    def people(self, name: str, most: float | None = None) -> Term:
        kind = (
            pulp.LpInteger
            if self.firm.whole_people and not self.relaxed
            else pulp.LpContinuous
        )
        return self.problem.add_variable(name, 0, most, kind)

    def switch(self, name: str) -> Term:
        return self.problem.add_variable(name, 0, 1, pulp.LpInteger)

    def require(self, name: str, rule: Term) -> None:
        self.problem.addConstraint(rule, name)

    def whole(self, name: str, people: Term, offset: float) -> Term:
        """The count that a rate gives: rounded down for whole people."""
        if not self.firm.whole_people:
            return people
        people = pulp.lpSum([people])
        if not any(people.values()):
            return math.floor(people.constant + offset)
        count = self.people(name)
        self.require(f"{name}_at_most", count <= people + offset)
        self.require(f"{name}_at_least", count >= people + offset - 1 + STRICTLY)
        return count

    def charge(self, money: Term) -> None:
        self.problem.setObjective(self.problem.objective - money / self.money_unit)

    def squared(
        self, name: str, excesses: Iterable[Term], touch_points: Iterable[float]
    ) -> Term:
        """The square of the largest of `excesses` and zero, from below, exact at each touch point."""
        size, square = (
            self.problem.add_variable(f"{name}{end}", 0) for end in ("", "_squared")
        )
        for side, excess in enumerate(excesses):
            self.require(f"{name}_side_{side}", size >= excess)
        for index, point in enumerate(touch_points):
            self.require(
                f"{name}_tangent_{index}", square >= 2 * point * size - point**2
            )
        return square

    def solved_moves(self) -> Floats:
        moves = no_moves(*self.firm.shape)
        for (practice, grade, year), place in self.places.items():
            values = [pulp.value(term) or 0 for term in place.moves]
            # A switch that is off within the solver's tolerance still lets a sliver of a person through.
            if place.dismisses is not None and place.dismisses.value() > 0.5:
                values[HIRED] = 0
                values[PROMOTED_IN] *= self.firm.flexible_promotion
            elif place.dismisses is not None:
                values[DISMISSED] = 0
            if place.may_hire is not None and place.may_hire.value() < 0.5:
                values[HIRED] = 0
            moves[practice, :, grade, year] = values
        return moves


def _define_year(model: Model, practice: int, practice_name: str, year: int) -> None:
    firm, below, served = model.firm, None, None
    if firm.whole_teams:
        least = float(firm.least_fraction[practice, 0, year])
        served = model.problem.add_variable(
            f"served_{practice_name}_{firm.years[year]}", least, 1
        )
    for grade, grade_name in enumerate(model.grade_names):
        at, last_year = (practice, grade, year), (practice, grade, year - 1)
        opening, leaving = float(firm.opening[practice, grade]), float(firm.leaving[at])
        place = model.places[at] = Place(
            at,
            name=f"{practice_name}_{grade_name}_{firm.years[year]}",
            staff=(model.places[last_year].headcount if year else opening) - leaving,
            most_staff=max(
                (float(model.caps[last_year]) if year else opening) - leaving, 0
            ),
            promoted_in=below.promoted_out if below else 0,
        )
        _define_promotions(model, place)
        _define_exits(model, place)
        _define_headcount(model, place)
        _define_hours_sold(model, place, served)
        _define_cover(model, place)
        if not model.relaxed:
            _define_no_dismissal_beside_arrivals(model, place, below)
        if below and not model.relaxed and not firm.flexible_promotion:
            _define_no_hire_over_the_eligible(model, place, below)
        below = place


def _define_promotions(model: Model, place: Place) -> None:
    rate, offset = (
        float(model.firm.promotion_eligibility[place.at]),
        float(model.offsets.eligible[place.at]),
    )
    place.most_eligible = (
        math.floor(rate * place.most_staff + offset)
        if model.firm.whole_people
        else rate * place.most_staff
    )
    if not place.most_eligible:
        return
    eligible = place.promoted_out = model.whole(
        f"eligible_{place.name}", rate * place.staff, offset
    )
    if not model.firm.automatic_promotion:
        place.promoted_out = model.people(
            f"promoted_out_{place.name}", place.most_eligible
        )
        place.passed_over = eligible - place.promoted_out
        model.require(f"only_the_eligible_{place.name}", place.passed_over >= 0)


def _define_exits(model: Model, place: Place) -> None:
    firm, at = model.firm, place.at
    leaving = {
        "retired": float(firm.retirement[at]) * place.staff,
        "poor_performance": float(firm.poor_performance[at]) * place.staff,
        "turnover": float(firm.turnover[at]) * (place.staff - place.passed_over)
        + float(firm.passed_over_turnover[at]) * place.passed_over,
    }
    place.retired, place.poor_performance, place.turnover = (
        model.whole(
            f"{name}_{place.name}", people, float(getattr(model.offsets, name)[at])
        )
        for name, people in leaving.items()
    )


def _define_headcount(model: Model, place: Place) -> None:
    cap, allowed = float(model.caps[place.at]), model.firm.most_allowed
    place.headcount = model.people(f"headcount_{place.name}", cap)
    place.hired = model.people(
        f"hired_{place.name}", min(cap, allowed[HIRED][place.at])
    )
    most_dismissed = (
        0
        if model.receives[place.at]
        else min(place.most_staff, allowed[DISMISSED][place.at])
    )
    place.dismissed = model.people(f"dismissed_{place.name}", most_dismissed)
    leavers = [
        place.promoted_out,
        place.retired,
        place.turnover,
        place.poor_performance,
        place.dismissed,
    ]
    stayers = place.staff - pulp.lpSum(leavers)
    model.require(f"stayers_{place.name}", stayers >= 0)
    if model.firm.leaving[place.at]:
        model.require(
            f"known_leavers_{place.name}", place.staff + 0 * place.headcount >= 0
        )
    new = place.promoted_in + place.hired + float(model.firm.joining[place.at])
    model.require(f"balance_{place.name}", place.headcount == stayers + new)


def _define_hours_sold(model: Model, place: Place, served: Term) -> None:
    """A whole team's grades all sell the fraction `served` of their most."""
    fewest, most = (
        float(model.firm.min_heads[place.at]),
        float(model.firm.max_heads[place.at]),
    )
    if served is None:
        place.heads_sold = model.problem.add_variable(
            f"heads_sold_{place.name}", fewest, most
        )
    else:
        place.heads_sold = most * served


def _define_cover(model: Model, place: Place) -> None:
    firm, grade = model.firm, place.at[1]
    capacity = place.headcount - (
        float(firm.promotion_learning_loss[grade]) * place.promoted_in
        + float(firm.hiring_learning_loss[grade])
        * (place.hired + float(firm.joining[place.at]))
    )
    if share := float(firm.max_overtime[place.at]):
        place.overtime = model.problem.add_variable(f"overtime_{place.name}", 0)
        model.require(f"most_overtime_{place.name}", place.overtime <= share * capacity)
    if share := float(firm.max_subcontracted[place.at]):
        place.subcontracted = model.problem.add_variable(
            f"subcontracted_{place.name}", 0
        )
        model.require(
            f"most_subcontracted_{place.name}",
            place.subcontracted <= share * place.heads_sold,
        )
    if share := float(firm.max_short[place.at]):
        place.short = model.problem.add_variable(f"short_{place.name}", 0)
        model.require(
            f"most_short_{place.name}", place.short <= share * place.heads_sold
        )
        if least := float(firm.min_heads[place.at]):
            model.require(
                f"least_delivered_{place.name}", place.heads_sold - place.short >= least
            )
    cover = place.overtime + place.subcontracted + place.short
    model.require(f"capacity_{place.name}", place.heads_sold <= capacity + cover)


def _define_no_dismissal_beside_arrivals(
    model: Model, place: Place, below: Place | None
) -> None:
    if not place.dismissed.upBound:
        return
    place.dismisses = model.switch(f"dismisses_{place.name}")
    keeps = 1 - place.dismisses
    model.require(
        f"dismissal_switch_{place.name}",
        place.dismissed <= place.dismissed.upBound * place.dismisses,
    )
    model.require(
        f"no_hire_beside_dismissal_{place.name}",
        place.hired <= place.hired.upBound * keeps,
    )
    if below and below.most_eligible and not model.firm.flexible_promotion:
        model.require(
            f"no_promotion_beside_dismissal_{place.name}",
            below.most_eligible * keeps >= place.promoted_in,
        )


def _define_no_hire_over_the_eligible(model: Model, place: Place, below: Place) -> None:
    if (
        model.firm.automatic_promotion
        or not below.most_eligible
        or not place.hired.upBound
    ):
        return
    place.may_hire = model.switch(f"may_hire_{place.name}")
    model.require(
        f"hire_switch_{place.name}", place.hired <= place.hired.upBound * place.may_hire
    )
    model.require(
        f"eligible_first_{place.name}",
        below.passed_over <= below.most_eligible * (1 - place.may_hire),
    )


def _define_transfers(model: Model) -> None:
    """Some of the hires and dismissals may be transfers, as many of the one as of the other in each pool."""
    firm = model.firm
    for members, grade, year in product(
        firm.pools, range(len(firm.grades)), range(len(firm.years))
    ):
        places = [model.places[practice, grade, year] for practice in members]
        for place in places:
            if firm.may_transfer[HIRED][place.at]:
                place.moved_in = model.people(f"of_whom_transferred_in_{place.name}")
                model.require(
                    f"transfers_in_{place.name}", place.moved_in <= place.hired
                )
            if firm.may_transfer[DISMISSED][place.at]:
                place.moved_out = model.people(f"of_whom_transferred_out_{place.name}")
                model.require(
                    f"transfers_out_{place.name}", place.moved_out <= place.dismissed
                )
        if firm.may_transfer[HIRED, members, grade, year].any():
            model.pool_rows.append(name := f"pool_of_{places[0].name}")
            model.require(
                name, pulp.lpSum(one.moved_in - one.moved_out for one in places) == 0
            )


def limit_name(firm: Firm, index: int) -> str:
    return f"{firm.limits[index].kind.replace(' ', '_')}_{firm.years[firm.limits[index].year]}_{index}"


def _define_limits(model: Model) -> None:
    for index, limit in enumerate(model.firm.limits):
        weights = model.firm.limit_weights(limit)
        largest = float(weights.max()) or 1
        used = pulp.lpSum(
            factor
            * float(weights[p, g])
            / largest
            * model.places[p, g, year].counted(limit.move)
            for year, factor in limit.terms
            for p in limit.practices
            for g in limit.grades
        )
        name = limit_name(model.firm, index)
        used += (
            0 * model.places[0, 0, 0].headcount
        )  # a row needs a variable, and nobody may be free to transfer
        model.require(name, used <= model.firm.allowance(limit) / largest)
        if limit.kind == LimitKind.MIN_HIRES and not model.relaxed:
            _tighten_intake(model, limit, name)


def _tighten_intake(model: Model, limit: Limit, name: str) -> None:
    """Says nothing new of a plan. But a switch that is a sliver open now lets only a sliver of the intake count."""
    counted, amount = [], max(-model.firm.allowance(limit), 0)
    for place in (
        model.places[p, g, limit.year] for p in limit.practices for g in limit.grades
    ):
        switches = [] if place.may_hire is None else [place.may_hire]
        switches += [] if place.dismisses is None else [1 - place.dismisses]
        if not switches or place.hired.upBound <= amount:
            counted.append(place.hired)
            continue
        counted.append(part := model.problem.add_variable(f"{name}_of_{place.name}", 0))
        for index, most in enumerate(
            [place.hired, *(amount * one for one in switches)]
        ):
            model.require(f"{name}_of_{place.name}_{index}", part <= most)
    model.require(f"{name}_where_open", pulp.lpSum(counted) >= amount)


def _profit(model: Model, place: Place) -> Term:
    firm = model.firm
    at, hours = place.at, firm.hours_per_head[place.at]
    amounts = (
        (firm.income_per_head[at], place.heads_sold),
        (-firm.labour_cost[at], place.headcount),
        (-firm.promotion_cost[at], place.promoted_in),
        (-firm.hiring_cost[at], place.counted(HIRED) + float(firm.joining[at])),
        (-firm.transfer_cost[at], place.moved_in),
        (-firm.retirement_cost[at], place.retired),
        (-firm.dismissal_cost[at], place.counted(DISMISSED) + place.poor_performance),
        (-firm.overtime_cost[at] * hours, place.overtime),
        (-firm.subcontractor_cost[at] * hours, place.subcontracted),
        (-firm.short_loss[at] * hours, place.short),
    )
    return pulp.lpSum(
        float(each) / model.money_unit * people for each, people in amounts if each
    )


def define_pyramid(model: Model, seen: Sequence[Floats] = ()) -> None:
    """Charge the penalty through tangents: a ladder of them, and close around each discrepancy in `seen`."""
    firm, penalties = model.firm, []
    top = max(
        float(firm.opening.sum()), float(firm.max_heads.sum(axis=(0, 1)).max()), 10
    )
    ladder = 0.1 * 1.25 ** np.arange(math.ceil(math.log(top / 0.1, 1.25)))
    for year, year_name in enumerate(firm.years):
        by_grade = [
            pulp.lpSum(
                model.places[practice, grade, year].headcount
                for practice in range(len(firm.practices))
            )
            for grade in range(len(firm.grades))
        ]
        everyone = pulp.lpSum(by_grade)
        for grade in map(int, np.flatnonzero(firm.pyramid_penalty)):
            above = by_grade[grade] - float(firm.max_share[grade, year]) * everyone
            below = float(firm.min_share[grade, year]) * everyone - by_grade[grade]
            close = [
                outside[grade, year] * step
                for outside in seen
                for step in (0.95, 0.98, 1, 1.02, 1.05)
            ]
            points = sorted(
                {round(float(point), 6) for point in (*ladder, *close) if point > 1e-4}
            )
            square = model.squared(
                f"outside_band_{model.grade_names[grade]}_{year_name}",
                (above, below),
                points,
            )
            penalties.append(float(firm.pyramid_penalty[grade]) * square)
    model.charge(pulp.lpSum(penalties))


def _identifiers(names: Iterable[str]) -> list[str]:
    """Names that every solver's file format accepts, as close to the user's as that allows."""
    plain = [
        unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        for name in names
    ]
    plain = [
        "".join(word[0].upper() + word[1:] for word in re.findall("[A-Za-z0-9]+", n))[
            :26
        ]
        for n in plain
    ]
    uses = Counter(plain)
    return [
        name if name and uses[name] == 1 else f"{name}.{index + 1}"
        for index, name in enumerate(plain)
    ]
