"""This module looks for other offsets, where one set of them has no plan.

It solves the whole model with each count free to round either way.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pulp
from numpy.typing import NDArray

from ..model.arrays import Floats
from ..model.caps import likely_caps
from ..model.firm import Firm
from ..model.flows import RatedCounts
from ..model.formulation import Model, Term
from ..model.guesses import first_guess
from ..model.moves import HEADCOUNT
from ..model.remainders import FIRM_TOLERANCE, GRADE_TOLERANCE, PLACE_TOLERANCE, centred
from . import tuning
from .backends.reply import ReplyStatus, SolverRequest
from .backends.solvers import HIGHS
from .clock import Clock

# A count may be so far from its rate. A plan needs offsets, which come in thousandths.
_FURTHEST_IN_A_PLAN = 0.998
_FURTHEST_IN_A_PROOF = 1 - 1e-5
_NODES_FOR_A_PROOF = 10 * tuning.FEW_NODES
_ELIGIBLE = RatedCounts._fields.index("eligible")


class OffsetsAndMoves(NamedTuple):
    """These are a firm with new offsets, and the moves of a plan under them."""

    firm: Firm
    moves: Floats


class _Count(NamedTuple):
    """A count is a whole number of people, beside what its rate gives unrounded."""

    people: Term
    by_rate: Term


class _Group(NamedTuple):
    """The counts of a group must together keep a tolerance."""

    name: str
    tolerance: tuple[float, float]  # a share of the rates, and a number of people


class _AnyOffsets(Model):
    """In this model each count may round either way, up to `furthest` from its rate.

    The counts keep their tolerances, and it looks for as few people as will do.
    """

    def __init__(
        self, firm: Firm, caps: Floats, *, furthest: float, is_proof: bool
    ) -> None:
        self._furthest = furthest
        self._counts_by_name: dict[str, _Count] = {}
        # Until the model is built, allow the most that any offsets could make eligible.
        highest_offsets = np.full(firm.offsets.shape, 1 - 1e-9)
        super().__init__(replace(firm, offsets=highest_offsets), caps, firm.money_unit)
        self._require_tolerances(is_proof)
        headcount = pulp.lpSum(place.headcount for place in self.places.values())
        self.problem.setObjective(-headcount)

    def sure_arrivals(self) -> NDArray[np.bool_]:
        """Count on no arrivals, as those depend on the offsets."""
        return np.zeros(self.firm.shape, bool)

    def whole(self, name: str, people: Term, offset: float) -> Term:
        """Return a count near what the rate gives, whatever the offset."""
        by_rate = pulp.lpSum([people])
        if not by_rate.constant and not any(by_rate.values()):
            return 0
        count = self.people(name)
        self._counts_by_name[name] = _Count(count, by_rate)
        self.require(f"{name}_at_most", count <= by_rate + self._furthest)
        self.require(f"{name}_at_least", count >= by_rate - self._furthest)
        return count

    def counts(self) -> dict[tuple[int, int, int, int], _Count]:
        """Return the counts that may not be zero, by [kind, practice, grade, year]."""
        counts = {}
        for (p, g, t), place in self.places.items():
            for kind, kind_name in enumerate(RatedCounts._fields):
                name = f"{kind_name}_{place.name}"
                if name in self._counts_by_name:
                    counts[kind, p, g, t] = self._counts_by_name[name]
        return counts

    def _require_tolerances(self, is_proof: bool) -> None:
        """Keep each group's counts near their rates.

        A tolerance is a share of the rates, or so many people if that is more. A plan
        keeps to the people, and a proof allows the sum of the two.
        """
        nothing = 0 * self.places[0, 0, 0].headcount  # A row needs a variable.
        for index, (group, counts) in enumerate(self._counts_by_group().items()):
            counted = pulp.lpSum(count.people for count in counts)
            by_rates = pulp.lpSum(count.by_rate for count in counts)
            share, people = group.tolerance
            allowed = people + share * by_rates if is_proof else people - 1e-3
            for side, sign in enumerate((1, -1)):
                excess = sign * (counted - by_rates) + nothing
                self.require(f"tolerance_{index}_{side}", excess <= allowed)

    def _counts_by_group(self) -> dict[_Group, list[_Count]]:
        """Group the counts of the years shown, and of any held years before them."""
        firm = self.firm
        groups = defaultdict(list)
        for (kind, p, g, t), count in self.counts().items():
            if t < firm.shown_years:
                for group in _groups_of(kind, p, g):
                    groups[group].append(count)
        for (kind, p, g), by_rate in np.ndenumerate(firm.earlier_rates):
            if by_rate:
                count = _Count(float(firm.earlier_counts[kind, p, g]), float(by_rate))
                for group in _groups_of(kind, p, g):
                    groups[group].append(count)
        return groups


def _groups_of(kind: int, practice: int, grade: int) -> list[_Group]:
    if kind == _ELIGIBLE:
        return [_Group("the firm's eligible", FIRM_TOLERANCE)]
    return [
        _Group("the firm's exits", FIRM_TOLERANCE),
        _Group(f"exits of grade {grade}", GRADE_TOLERANCE),
        _Group(f"exits of grade {grade} in practice {practice}", PLACE_TOLERANCE),
    ]


def offsets_with_a_plan(firm: Firm, clock: Clock) -> OffsetsAndMoves | None:
    """Find a plan whose counts keep their tolerances, or return None.

    The firm's offsets are changed only where that plan needs others.
    """
    caps = 2 * likely_caps(firm, first_guess(firm).headcount)
    model = _AnyOffsets(firm, caps, furthest=_FURTHEST_IN_A_PLAN, is_proof=False)
    reply = HIGHS.solve(model.problem, SolverRequest(gap=math.inf), clock)
    if not reply.has_solution:
        return None

    counted = np.zeros(firm.offsets.shape)
    by_rates = np.zeros(firm.offsets.shape)
    for position, count in model.counts().items():
        counted[position] = round(count.people.value())
        by_rates[position] = count.by_rate.value()
    can_stay = np.floor(by_rates + firm.offsets) == counted
    offsets = np.where(can_stay, firm.offsets, centred(counted, by_rates))
    return OffsetsAndMoves(replace(firm, offsets=offsets), model.solved_moves())


def no_offsets_have_a_plan(firm: Firm, clock: Clock) -> bool:
    """Tell whether the firm is proved to have no plan, however its people leave.

    As this is a proof, it allows any headcount.
    """
    caps = firm.most_allowed[HEADCOUNT]
    model = _AnyOffsets(firm, caps, furthest=_FURTHEST_IN_A_PROOF, is_proof=True)
    request = SolverRequest(gap=math.inf, nodes=_NODES_FOR_A_PROOF)
    reply = HIGHS.solve(model.problem, request, clock)
    return reply.status is ReplyStatus.INFEASIBLE
