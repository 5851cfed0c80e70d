"""A plan: what a firm's decisions lead to, and what that is worth."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from .firm import LIMITED_MOVE, Firm, Floats, Limit, divide
from .moves import DISMISSED, HIRED, PROMOTED_IN, no_moves


@dataclass(frozen=True, eq=False)
class Plan:
    """People and hours, indexed [practice, grade, year]."""

    headcount: Floats
    hired: Floats
    promoted_in: Floats
    dismissed: Floats
    poor_performance: Floats
    retired: Floats
    turnover: Floats
    hours_sold: Floats
    capacity_hours: Floats

    @property
    def moves(self) -> Floats:
        """[practice, move, grade, year]: the compact form in which searches pass plans around."""
        return np.stack([self.headcount, self.hired, self.dismissed, self.promoted_in], axis=1)

    @property
    def promoted_out(self) -> Floats:
        return from_above(self.promoted_in)

    def only(self, practice: int) -> Plan:
        return Plan(*(getattr(self, name)[practice : practice + 1] for name in PLAN_COLUMNS))


PLAN_COLUMNS = tuple(field.name for field in fields(Plan))


def from_above(by_grade: Floats) -> Floats:
    """Each grade's neighbour above, on the second axis; zero for the top grade."""
    return np.concatenate([by_grade[:, 1:], np.zeros_like(by_grade[:, :1])], axis=1)


def from_below(by_grade: Floats) -> Floats:
    return np.concatenate([np.zeros_like(by_grade[:, :1]), by_grade[:, :-1]], axis=1)


def opening_headcount(firm: Firm, plan: Plan) -> Floats:
    return np.concatenate([firm.opening[:, :, None], plan.headcount[:, :, :-1]], axis=2)


def exits(firm: Firm, year: int, staff: Floats, passed_over: Floats) -> tuple[Floats, Floats, Floats]:
    """Poor performers, retirements and turnover, by [practice, grade]."""
    leaving = firm.turnover[:, :, year] * (staff - passed_over) + firm.passed_over_turnover[:, :, year] * passed_over
    return (
        firm.whole(firm.poor_performance[:, :, year] * staff),
        firm.whole(firm.retirement[:, :, year] * staff),
        firm.whole(leaving),
    )


def productive_heads(firm: Firm, stayers: Floats, promoted_in: Floats, hired: Floats) -> Floats:
    """Full-time equivalents after learning losses; the last axis is the grade."""
    return stayers + promoted_in * (1 - firm.promotion_learning_loss) + hired * (1 - firm.hiring_learning_loss)


def play(firm: Firm, moves: Floats) -> Plan:
    """Carry out the decisions in `moves`, so that balances are exact whatever a solver's tolerances were."""
    moves = np.rint(moves) + 0.0 if firm.whole_people else np.where(moves < 1e-7, 0.0, moves)
    staff, years = firm.opening, []
    for year in range(len(firm.years)):
        hired, dismissed = moves[:, HIRED, :, year], moves[:, DISMISSED, :, year]
        eligible = firm.whole(firm.promotion_eligibility[:, :, year] * staff)
        wanted = from_above(moves[:, PROMOTED_IN, :, year])
        everyone = firm.automatic_promotion | (from_above(hired) > 0) | (wanted > eligible - 1e-7)
        promoted_out = np.where(everyone, eligible, wanted)
        promoted_in = from_below(promoted_out)
        poor, retired, turnover = exits(firm, year, staff, eligible - promoted_out)
        remaining = staff - promoted_out - poor - retired - turnover
        dismissed = np.where(dismissed > remaining - 1e-7, np.maximum(remaining, 0), dismissed)
        stayers = remaining - dismissed
        staff = stayers + promoted_in + hired
        capacity = productive_heads(firm, stayers, promoted_in, hired) * firm.hours_per_head[:, :, year]
        sold = np.minimum(capacity, firm.max_hours[:, :, year])
        years.append((staff, hired, promoted_in, dismissed, poor, retired, turnover, sold, capacity))
    return Plan(*(np.stack(column, axis=2) for column in zip(*years, strict=True)))


def rule_of_thumb(firm: Firm) -> Plan:
    """Promote all the eligible, dismiss nobody and hire up to demand: a first plan that ignores limits."""
    moves = no_moves(*firm.shape)
    moves[:, PROMOTED_IN] = np.inf
    for year in range(len(firm.years)):
        needed, wanted = _hires_for_income(firm, play(firm, moves), year)
        moves[:, HIRED, :, year] = np.maximum(needed, wanted)
    return play(firm, moves)


def following(firm: Firm, guide: Plan) -> Plan:
    """A plan that stays close to the headcounts of one made under other rounding."""
    moves = np.zeros(guide.moves.shape)
    moves[:, PROMOTED_IN] = np.where(guide.hired > 0, np.inf, guide.promoted_in)
    for year in range(len(firm.years)):
        for _ in firm.grades:  # hiring into a grade promotes all below, which may then have to hire too
            plan = play(firm, moves)
            lacking = np.rint(guide.headcount - plan.headcount)[:, :, year] * (guide.hired[:, :, year] > 0)
            moves[:, HIRED, :, year] += np.maximum(_hires_for_income(firm, plan, year)[0], lacking)
        plan = play(firm, moves)
        spare = np.floor(plan.headcount - np.maximum(guide.headcount, firm.min_heads))
        may_dismiss = (guide.dismissed > 0) & (plan.hired + plan.promoted_in == 0)
        moves[:, DISMISSED, :, year] = (np.maximum(spare, 0) * may_dismiss)[:, :, year]
    return play(firm, moves)


def _hires_for_income(firm: Firm, plan: Plan, year: int) -> tuple[Floats, Floats]:
    """How many more it takes to reach the minimum, and how many more the maximum has work for."""
    have = divide(plan.capacity_hours, firm.hours_per_head)[:, :, year]
    needed, wanted = (
        divide(np.maximum(heads[:, :, year] - have, 0), 1 - firm.hiring_learning_loss)
        for heads in (firm.min_heads, firm.max_heads)
    )
    return (np.ceil(needed - 1e-9), np.floor(wanted)) if firm.whole_people else (needed, wanted)


def income(firm: Firm, plan: Plan) -> Floats:
    return plan.hours_sold * firm.price_per_hour[:, None, :]


def costs(firm: Firm, plan: Plan) -> dict[str, Floats]:
    return {
        "labour_cost": firm.labour_cost * plan.headcount,
        "hiring_cost": firm.hiring_cost * plan.hired,
        "promotion_cost": firm.promotion_cost * plan.promoted_in,
        "dismissal_cost": firm.dismissal_cost * (plan.dismissed + plan.poor_performance),
        "retirement_cost": firm.retirement_cost * plan.retired,
    }


def profit(firm: Firm, plan: Plan) -> Floats:
    return income(firm, plan) - sum(costs(firm, plan).values())


def band_excess(firm: Firm, by_grade: Floats) -> tuple[Floats, Floats]:
    """People above and below the pyramid's band (negative inside it), for headcounts [..., grade, year]."""
    everyone = by_grade.sum(axis=-2, keepdims=True)
    return by_grade - firm.max_share * everyone, firm.min_share * everyone - by_grade


def outside_band(firm: Firm, by_grade: Floats) -> Floats:
    return np.maximum(np.maximum(*band_excess(firm, by_grade)), 0)


def penalty(firm: Firm, by_grade: Floats) -> Floats:
    return firm.pyramid_penalty[:, None] * outside_band(firm, by_grade) ** 2


def objective(firm: Firm, plan: Plan) -> float:
    return float(profit(firm, plan).sum() - penalty(firm, plan.headcount.sum(axis=0)).sum())


def limit_use(firm: Firm, plan: Plan, limit: Limit) -> Floats:
    """How much of the limit each practice uses."""
    counted = plan.moves[:, LIMITED_MOVE[limit.kind], :, limit.year]
    return np.asarray((firm.limit_weights(limit) * counted).sum(axis=1))
