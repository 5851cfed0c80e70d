"""The rules are written with these: places, and a draft that makes their variables."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pulp
from numpy.typing import NDArray

from ..arrays import Floats
from ..caps import surely_receives
from ..firm import Firm
from ..flows import RatedCounts
from ..moves import DISMISSED, HIRED, MOVED_IN

# A term is a PuLP variable, a PuLP expression or a number.
Term = Any

# This makes "x − 1 < whole(x)" strict. It is twenty times the solvers' tolerance.
STRICTLY = 2e-6
_LONGEST_IDENTIFIER = 26


@dataclass
class Place:
    """A place has the terms of one grade of one practice in one year."""

    index: tuple[int, int, int]  # practice, grade and year
    name: str
    staff: Term  # This is last year's headcount, less the known leavers.
    most_staff: float
    headcount: Term = 0
    # As in all moves, the hired and the dismissed include the transfers.
    hired: Term = 0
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
    # Work is in heads, which are hours ÷ hours per head. That keeps every variable on
    # the scale of people.
    heads_sold: Term = 0
    overtime: Term = 0
    subcontracted: Term = 0
    short: Term = 0
    # These are the switches of the either-or rules, or None where none is needed.
    dismisses: Term = None
    may_hire: Term = None

    @property
    def moves(self) -> tuple[Term, Term, Term, Term]:
        """Return the place's moves, in the order of their indices."""
        return self.headcount, self.hired, self.dismissed, self.promoted_in

    def counted(self, move: int) -> Term:
        """Return a move as limits count it, where transfers are a move of their own."""
        people = self.moved_in if move == MOVED_IN else self.moves[move]
        transfers = {HIRED: self.moved_in, DISMISSED: self.moved_out}
        return people - transfers.get(move, 0)


class ModelDraft:
    """A draft is a firm's problem before its rules are in. `Model` puts them in."""

    def __init__(
        self, firm: Firm, caps: Floats, money_unit: float, relaxed: bool
    ) -> None:
        self.firm = firm
        self.caps = caps
        self.money_unit = money_unit
        self.relaxed = relaxed
        self.problem = pulp.LpProblem("workforce_plan", pulp.LpMaximize)
        self.receives = self.sure_arrivals()
        self.offsets = RatedCounts._make(firm.offsets)
        self.practice_names = _identifiers(map(str, firm.practices))
        self.grade_names = _identifiers(firm.grades)
        self.places: dict[tuple[int, int, int], Place] = {}
        # These name the rows that balance transfers, by pool, grade and year.
        self.pool_rows: list[str] = []

    def sure_arrivals(self) -> NDArray[np.bool_]:
        """Return where someone arrives whatever is decided, so nobody is dismissed."""
        return surely_receives(self.firm)

    def people(self, name: str, most: float | None = None) -> Term:
        """Add a variable for a number of people, which is whole if it must be."""
        is_whole = self.firm.whole_people and not self.relaxed
        kind = pulp.LpInteger if is_whole else pulp.LpContinuous
        return self.problem.add_variable(name, lowBound=0, upBound=most, cat=kind)

    def amount(self, name: str, least: float = 0, most: float | None = None) -> Term:
        """Add a variable that needn't be whole."""
        return self.problem.add_variable(name, lowBound=least, upBound=most)

    def switch(self, name: str) -> Term:
        """Add a variable that is 0 or 1."""
        return self.problem.add_variable(
            name, lowBound=0, upBound=1, cat=pulp.LpInteger
        )

    def require(self, name: str, rule: Term) -> None:
        """Add a row that every plan must keep."""
        self.problem.addConstraint(rule, name)

    def whole(self, name: str, people: Term, offset: float) -> Term:
        """Return the count that a rate gives, rounded down if people are whole."""
        if not self.firm.whole_people:
            return people
        people = pulp.lpSum([people])
        if not any(people.values()):  # It has no variable, so it is known already.
            return math.floor(people.constant + offset)
        count = self.people(name)
        self.require(f"{name}_at_most", count <= people + offset)
        self.require(f"{name}_at_least", count >= people + offset - 1 + STRICTLY)
        return count

    def charge(self, money: Term) -> None:
        """Take money, in the firm's own currency, off the objective."""
        self.problem.setObjective(self.problem.objective - money / self.money_unit)

    def squared(
        self, name: str, excesses: Iterable[Term], touch_points: Iterable[float]
    ) -> Term:
        """Return a variable for the square of the largest of `excesses` and zero.

        Tangents hold it from below, so it is exact only at each touch point.
        """
        size = self.amount(name)
        square = self.amount(f"{name}_squared")
        for side, excess in enumerate(excesses):
            self.require(f"{name}_side_{side}", size >= excess)
        for index, point in enumerate(touch_points):
            tangent = 2 * point * size - point**2
            self.require(f"{name}_tangent_{index}", square >= tangent)
        return square


def _identifiers(names: Iterable[str]) -> list[str]:
    """Return names that every solver's file format accepts, close to the user's own.

    One that would be empty, or the same as another, is numbered.
    """
    plain_names = [_plain(name) for name in names]
    uses = Counter(plain_names)
    return [
        name if name and uses[name] == 1 else f"{name}.{number}"
        for number, name in enumerate(plain_names, start=1)
    ]


def _plain(name: str) -> str:
    """Return a name in ASCII letters and digits: "Café staff" becomes "CafeStaff"."""
    in_ascii = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = re.findall("[A-Za-z0-9]+", in_ascii)
    joined = "".join(word[0].upper() + word[1:] for word in words)
    return joined[:_LONGEST_IDENTIFIER]
