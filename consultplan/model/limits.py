"""Limits on sums of moves.

Each limit is one linear row: its terms add up to at most its allowance.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from .moves import DISMISSED, HEADCOUNT, HIRED, MOVED_IN, PROMOTED_IN


class LimitKind(StrEnum):
    """A kind says what a limit sums, and from which side it holds the sum.

    Each value is the heading of a column on the Limits tab or the Own plan tab.
    """

    MAX_HIRES = "Max hires"
    MAX_DISMISSALS = "Max dismissals"
    MAX_HEADCOUNT = "Max headcount"
    MAX_LABOUR_COST = "Max labour cost"
    MIN_HIRES = "Min hires"
    MIN_HEADCOUNT = "Min headcount"
    MIN_PROMOTIONS = "Min promotions"
    MAX_PROMOTIONS = "Max promotions"
    MAX_HIRING_CHANGE = "Max hiring change"
    MAX_TRANSFERS = "Max transfers"
    # A number of an own plan is a sum of moves too, so it is held as a limit.
    OWN_PROMOTIONS = "Promotions"
    OWN_DISMISSALS = "Dismissals"
    OWN_HIRES = "Hires"

    @property
    def move(self) -> int:
        """Return the index of the move that is summed."""
        return _TRAITS[self].move

    @property
    def is_minimum(self) -> bool:
        """Return whether the sum must reach the amount, rather than stay within it."""
        return _TRAITS[self].is_minimum

    def phrase(self, amount: str) -> str:
        """Return the words for an amount of this kind, such as "only 12 hires"."""
        return _TRAITS[self].phrase.format(amount)


class _Traits(NamedTuple):
    move: int
    phrase: str
    is_minimum: bool = False


_TRAITS = {
    LimitKind.MAX_HIRES: _Traits(HIRED, "{} hires"),
    LimitKind.MAX_DISMISSALS: _Traits(DISMISSED, "{} dismissals"),
    LimitKind.MAX_HEADCOUNT: _Traits(HEADCOUNT, "a headcount of {}"),
    LimitKind.MAX_LABOUR_COST: _Traits(HEADCOUNT, "a labour cost of {}"),
    LimitKind.MIN_HIRES: _Traits(HIRED, "only {} hires", is_minimum=True),
    LimitKind.MIN_HEADCOUNT: _Traits(
        HEADCOUNT, "a headcount of only {}", is_minimum=True
    ),
    LimitKind.MIN_PROMOTIONS: _Traits(
        PROMOTED_IN, "only {} promotions", is_minimum=True
    ),
    LimitKind.MAX_PROMOTIONS: _Traits(PROMOTED_IN, "{} promotions"),
    LimitKind.MAX_HIRING_CHANGE: _Traits(HIRED, "a hiring change of {}"),
    LimitKind.MAX_TRANSFERS: _Traits(MOVED_IN, "{} transfers"),
    LimitKind.OWN_PROMOTIONS: _Traits(PROMOTED_IN, "{} promotions"),
    LimitKind.OWN_DISMISSALS: _Traits(DISMISSED, "{} dismissals"),
    LimitKind.OWN_HIRES: _Traits(HIRED, "{} hires"),
}

# An own plan's numbers are applied in this order.
OWN_PLAN_KINDS = (
    LimitKind.OWN_PROMOTIONS,
    LimitKind.OWN_DISMISSALS,
    LimitKind.OWN_HIRES,
)
LIMITS_TAB_KINDS = tuple(kind for kind in LimitKind if kind not in OWN_PLAN_KINDS)


@dataclass(frozen=True)
class Limit:
    """A limit holds a sum of moves over some practices and grades, in one year.

    The practices, the grades and the year are positions in the firm, not names.
    """

    kind: LimitKind
    practices: tuple[int, ...]
    grades: tuple[int, ...]
    year: int
    # This is as typed: people, money, or the share by which hires may change.
    amount: float
    # These say in words whom the limit is for, and where it was typed.
    scope: str = "the whole firm"
    source: str = ""
    # A hiring change is two limits: one on rises, and one on falls.
    on_falls: bool = False
    # A hiring change from a year that is settled becomes a plain cap or minimum. This
    # is then the hiring change itself, with the hires of the settled year.
    stands_for: tuple[Limit, float] | None = None

    @property
    def move(self) -> int:
        """Return the index of the move that is summed."""
        return self.kind.move

    @property
    def is_minimum(self) -> bool:
        """Return whether the sum must reach the amount, rather than stay within it."""
        return self.kind.is_minimum

    @property
    def is_cap(self) -> bool:
        """Return whether this is a plain maximum.

        Each of a cap's places, and each of its practices, must keep it even alone.
        """
        return not self.is_minimum and self.kind != LimitKind.MAX_HIRING_CHANGE

    @property
    def counts_people(self) -> bool:
        """Return whether the amount is a number of people, not money or a share."""
        return self.kind not in (LimitKind.MAX_LABOUR_COST, LimitKind.MAX_HIRING_CHANGE)

    @property
    def terms(self) -> tuple[tuple[int, float], ...]:
        """Return the row's left side: years, each with the factor on its sum."""
        if self.kind == LimitKind.MAX_HIRING_CHANGE:
            sign = -1.0 if self.on_falls else 1.0
            return (self.year, sign), (self.year - 1, -sign - self.amount)
        sign = -1.0 if self.is_minimum else 1.0
        return ((self.year, sign),)

    @property
    def allowance(self) -> float:
        """Return the row's right side: the most that the terms may add up to."""
        if self.kind == LimitKind.MAX_HIRING_CHANGE:
            return 1.0  # Hires may change by their share, plus one person.
        return -self.amount if self.is_minimum else self.amount
