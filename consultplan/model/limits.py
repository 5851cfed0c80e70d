"""Limits on sums of moves. Each is one linear row: its terms add up to at most its allowance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .moves import DISMISSED, HEADCOUNT, HIRED, MOVED_IN, PROMOTED_IN

LABOUR_BUDGET, HIRING_CHANGE, INTAKE = (
    "Max labour cost",
    "Max hiring change",
    "Min hires",
)


class LimitKind(NamedTuple):
    move: int
    is_minimum: bool
    phrase: str  # for an amount of it


KINDS = {
    "Max hires": LimitKind(HIRED, False, "{} hires"),
    "Max dismissals": LimitKind(DISMISSED, False, "{} dismissals"),
    "Max headcount": LimitKind(HEADCOUNT, False, "a headcount of {}"),
    LABOUR_BUDGET: LimitKind(HEADCOUNT, False, "a labour cost of {}"),
    INTAKE: LimitKind(HIRED, True, "only {} hires"),
    "Min headcount": LimitKind(HEADCOUNT, True, "a headcount of only {}"),
    "Min promotions": LimitKind(PROMOTED_IN, True, "only {} promotions"),
    "Max promotions": LimitKind(PROMOTED_IN, False, "{} promotions"),
    HIRING_CHANGE: LimitKind(HIRED, False, "a hiring change of {}"),
    "Max transfers": LimitKind(MOVED_IN, False, "{} transfers"),
}
# A number of an own plan is a sum of moves too, and is held as a Limit of one of these kinds.
OWN_MOVES = {"Promotions": PROMOTED_IN, "Dismissals": DISMISSED, "Hires": HIRED}


@dataclass(frozen=True)
class Limit:
    """On a sum over some practices and grades, in one year. Members are positions, not names."""

    kind: str
    practices: tuple[int, ...]
    grades: tuple[int, ...]
    year: int
    amount: float  # as typed: people, money, or the share by which hires may change
    scope: str = "the whole firm"
    source: str = ""
    on_falls: bool = (
        False  # a hiring change is two limits: one on rises, and one on falls
    )
    stands_for: tuple[Limit, float] | None = (
        None  # a hiring change from a year that is settled, and that year's hires
    )

    @property
    def move(self) -> int:
        return OWN_MOVES[self.kind] if self.kind in OWN_MOVES else KINDS[self.kind].move

    @property
    def is_minimum(self) -> bool:
        return KINDS[self.kind].is_minimum

    @property
    def is_cap(self) -> bool:
        """Then each of its places, and each practice, must keep it even alone."""
        return not self.is_minimum and self.kind != HIRING_CHANGE

    @property
    def counts_people(self) -> bool:
        return self.kind not in (LABOUR_BUDGET, HIRING_CHANGE)

    @property
    def terms(self) -> tuple[tuple[int, float], ...]:
        """Years, each with the factor on its sum."""
        if self.kind != HIRING_CHANGE:
            return ((self.year, -1.0 if self.is_minimum else 1.0),)
        sign = -1.0 if self.on_falls else 1.0
        return (self.year, sign), (self.year - 1, -sign - self.amount)

    @property
    def allowance(self) -> float:
        return (
            1.0
            if self.kind == HIRING_CHANGE
            else -self.amount
            if self.is_minimum
            else self.amount
        )
