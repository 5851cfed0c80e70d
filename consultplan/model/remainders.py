"""Carried remainders make whole people follow the rates over time.

Each count is rounded down after an offset is added. This module chooses the offsets.
Rates, counts and offsets are [count, practice, grade, year], where the counts are those
of `flows.RatedCounts`. A rate here is the number of people before rounding.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats
from .firm import ROUNDING_NUDGE, Firm
from .flows import ALL_YEARS, implied, implied_by
from .plan import Plan, staff_at_risk


class Tolerance(NamedTuple):
    """Over the years shown, counts may be this far from their rates.

    That is a share of the rates, or so many people if that is more.
    """

    share: float
    people: float

    def allowed(self, rates: Floats) -> Floats:
        """Return by how many people a count may differ from these rates."""
        return np.asarray(np.maximum(self.share * rates, self.people))

    def exceeded_by(self, rates: Floats, counts: Floats) -> Floats:
        """Return by how many people the counts are further off than is allowed."""
        excess = np.abs(counts - rates) - self.allowed(rates) + _SLIVER
        return np.asarray(np.maximum(excess, 0))


FIRM_TOLERANCE = Tolerance(share=0.01, people=2.0)
GRADE_TOLERANCE = Tolerance(share=0.02, people=2.0)
PLACE_TOLERANCE = Tolerance(share=0.0, people=2.5)

# A count that is beyond this share of its tolerance is mended, before the next search
# takes it over the edge.
_NEAR_THE_EDGE = 0.8
# Mending goes on to this share of the tolerance, as the next search undoes some of it.
_AIM = 0.4
_SLIVER = 1e-6  # A count that is this close to its tolerance is taken as beyond it.
_LEAST_REMAINDER = 1e-3  # A smaller remainder doesn't let a count round the other way.
_TIE_DECIMALS = 9  # Claims are rounded, so that their last bits don't break ties.
# These pick the three kinds of exit, and the eligible, from the counts.
_EXITS = slice(-1)
_ELIGIBLE = slice(-1, None)


def counts_of(plan: Plan) -> Floats:
    """Return the plan's counts that follow from rates."""
    return np.stack([plan.poor_performance, plan.retired, plan.turnover, plan.eligible])


def off_the_rates(firm: Firm, plan: Plan) -> float:
    """Return by how many people the plan's counts are beyond their tolerances."""
    rates_by_year = np.array(implied_by(firm, plan))
    rates = _shown(firm, firm.earlier_rates, rates_by_year).sum(axis=-1)
    counts = _shown(firm, firm.earlier_counts, counts_of(plan)).sum(axis=-1)
    exit_rates = rates[_EXITS].sum(axis=0)
    exits = counts[_EXITS].sum(axis=0)

    in_places = PLACE_TOLERANCE.exceeded_by(exit_rates, exits)
    in_the_firm = FIRM_TOLERANCE.exceeded_by(exit_rates.sum(), exits.sum())
    in_grades = GRADE_TOLERANCE.exceeded_by(exit_rates.sum(axis=0), exits.sum(axis=0))
    of_the_eligible = FIRM_TOLERANCE.exceeded_by(
        rates[_ELIGIBLE].sum(), counts[_ELIGIBLE].sum()
    )
    return float(in_places.sum() + in_the_firm + in_grades.sum() + of_the_eligible)


def centred(counts: Floats, rates: Floats) -> Floats:
    """Return offsets that round the rates to these counts.

    They are as far as can be from the next rounding step, so that a search gains
    little by steering. They are in thousandths and nudged, so that no rate puts a
    count within a solver's tolerance of a step.
    """
    offsets = np.clip(counts - rates + 0.5, 0, 0.999)
    return np.asarray(offsets.round(3) + ROUNDING_NUDGE)


def offsets_for(firm: Firm, guide: Plan) -> Floats:
    """Return offsets under which a plan with the guide's headcounts follows the rates.

    Each count gets the whole part of its rate. The remainders add up to so many more
    people, who go where most is owed.
    """
    rates = np.array(implied_by(firm, guide))
    counts = np.floor(rates + ROUNDING_NUDGE)
    room = _room(firm, guide, counts)
    owed = np.zeros(rates.shape[:3])
    for year in range(len(firm.years)):
        remainders = (rates - counts)[..., year]
        owed += remainders
        for part in (_EXITS, _ELIGIBLE):  # The exits have the first call on the room.
            is_open = remainders[part] > _LEAST_REMAINDER
            extra = _handed_out(owed[part], is_open, room[:, :, year])
            counts[part, :, :, year] += extra
            owed[part] -= extra
    return centred(counts, rates)


def _handed_out(owed: Floats, is_open: NDArray[np.bool_], room: Floats) -> Floats:
    """Return one year's extra people by [count, practice, grade], using up `room`.

    They are shared among grades, then counts, then practices. Each count of a place
    gets one at most, and only if it `is_open`.
    """
    extra = np.zeros(owed.shape)
    space = np.minimum(is_open.sum(axis=0), np.maximum(room, 0)).sum(axis=0)
    by_grade = _shares(round(owed.sum()), owed.sum(axis=(0, 1)), space)
    for grade, for_the_grade in enumerate(by_grade):
        owed_here = owed[:, :, grade]
        is_free = is_open[:, :, grade] & (room[:, grade] > 0)
        by_count = _shares(for_the_grade, owed_here.sum(axis=1), is_free.sum(axis=1))
        for count, people in enumerate(by_count):
            owed_to_the_place = (owed_here - extra[:, :, grade]).sum(axis=0)
            claims = (owed_here[count] + owed_to_the_place).round(_TIE_DECIMALS)
            candidates = np.flatnonzero(is_free[count] & (room[:, grade] > 0))
            strongest_first = np.argsort(-claims[candidates], kind="stable")
            chosen = candidates[strongest_first[:people]]
            extra[count, chosen, grade] = 1
            room[chosen, grade] -= 1
    return extra


def _shares(people: int, owed: Floats, space: Floats) -> list[int]:
    """Share out people by largest remainders.

    Each person in turn goes where most is still owed, and there is space.
    """
    shares = np.clip(np.floor(owed) - 1, 0, space)
    while shares.sum() < min(people, space.sum()):
        claims = np.where(shares < space, owed - shares, -np.inf)
        shares[claims.round(_TIE_DECIMALS).argmax()] += 1
    return [int(share) for share in shares]


def mended_offsets(firm: Firm, plan: Plan) -> Floats:
    """Return the firm's offsets, mended to bring the plan well within its tolerances.

    As few as possible are changed. A search steers round exits that cost it, and would
    do so afresh if all offsets were chosen again.
    """
    rates = np.array(implied_by(firm, plan))
    before = counts_of(plan)
    no_room = np.full(firm.opening.shape, -np.inf)  # Held years can't change.
    mender = _Mender(
        counts=_shown(firm, firm.earlier_counts, before),
        rates=_shown(firm, firm.earlier_rates, rates),
        room=_shown(firm, no_room, _room(firm, plan, before)),
    )

    error = (mender.counts - mender.rates)[_EXITS].sum(axis=(0, 3))
    for p, g in np.argwhere(np.abs(error) > PLACE_TOLERANCE.people - _SLIVER):
        mender.mend(np.s_[_EXITS, p : p + 1, g : g + 1], PLACE_TOLERANCE)
    for g in range(len(firm.grades)):
        mender.mend(np.s_[_EXITS, :, g : g + 1], GRADE_TOLERANCE)
    for part in (_EXITS, _ELIGIBLE):
        mender.mend(np.s_[part, :, :], FIRM_TOLERANCE)

    in_years_shown = mender.counts[..., 1:]
    in_years_ahead = before[..., firm.shown_years :]
    counts = np.concatenate([in_years_shown, in_years_ahead], axis=-1)
    return np.where(counts == before, firm.offsets, centred(counts, rates))


@dataclass
class _Mender:
    """A mender changes its counts in place, towards their rates."""

    counts: Floats
    rates: Floats
    room: Floats  # This is [practice, grade, year].

    def mend(self, part: tuple[slice, slice, slice], tolerance: Tolerance) -> None:
        """Bring the sum of a part, [count, practice, grade], well within a tolerance.

        One count after another is rounded the other way, where its place and its grade
        are furthest out.
        """
        counts = self.counts[part]
        rates = self.rates[part]
        room = self.room[part[1:]]
        allowed = float(tolerance.allowed(rates.sum()))
        error = float((counts - rates).sum())
        if abs(error) <= _NEAR_THE_EDGE * allowed:
            return

        step = -np.sign(error)
        grade_rates = rates.sum(axis=(0, 1, 3), keepdims=True)
        grade_allowed = GRADE_TOLERANCE.allowed(grade_rates)
        for _ in range(round(abs(error) - _AIM * allowed)):
            owed = step * (rates - counts)
            by_place = owed.sum(axis=(0, 3), keepdims=True)
            by_grade = by_place.sum(axis=1, keepdims=True) / grade_allowed
            can_change = (owed > _LEAST_REMAINDER) & (room >= step)
            claims = np.where(can_change, owed + by_place + by_grade, -np.inf)
            claims = claims.round(_TIE_DECIMALS)
            if claims.max() > -np.inf:
                strongest = np.unravel_index(claims.argmax(), claims.shape)
                counts[strongest] += step
                room[strongest[1:]] -= step


def _shown(firm: Firm, earlier: Floats, by_year: Floats) -> Floats:
    """Return the years shown, after one `earlier` year that stands for any held."""
    shown = by_year[..., : firm.shown_years]
    return np.concatenate([earlier[..., None], shown], axis=-1)


def _room(firm: Firm, plan: Plan, counts: Floats) -> Floats:
    """Return the people who are in none of the counts, by [practice, grade, year].

    The passed-over who leave are in two counts, so they are added back.
    """
    passed_over = plan.eligible - plan.promoted_out
    extra_turnover = implied(firm, ALL_YEARS, staff=0, passed_over=passed_over).turnover
    staff = np.rint(staff_at_risk(firm, plan))
    return np.asarray(staff + np.rint(extra_turnover).clip(0) - counts.sum(axis=0))
