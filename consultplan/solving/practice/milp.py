"""One practice is solved as a MILP where the path search can't serve.

That is in FTE, where its tables would be too large, and where Numba can't load.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pulp

from ...model.accounts import profit
from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.flows import play
from ...model.formulation import Model
from ...model.moves import DISMISSED, HEADCOUNT, HIRED, PROMOTED_IN, no_moves
from ...model.verifier import broken_rules
from .. import tuning
from ..backends.reply import SolverRequest
from ..backends.solvers import Solver
from ..clock import Clock
from .seam import CHARGE_OFFSETS, Effort, HeadcountCharge, PracticePlans, Subsidy, Terms


@dataclass(frozen=True)
class MilpSearch:
    """This search hands a practice's model to a solver, and finds one plan at most."""

    firm: Firm
    solver: Solver

    def best_plans(
        self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock
    ) -> PracticePlans:
        """Find a plan worth more than `floor` whose moves stay within `caps`."""
        firm = self.firm
        if terms.room:
            not_caps = [limit for limit in firm.limits if not limit.is_cap]
            firm = replace(firm, limits=(*terms.room, *not_caps))
        model = priced_model(firm, terms, caps)
        reply = self.solver.solve(model.problem, _request(firm, effort), clock)

        moves = no_moves(0, *firm.shape[1:])
        values = np.empty(0)
        if reply.has_solution:
            plan = play(model.firm, model.solved_moves())
            earned = terms.profit_weight * profit(model.firm, plan).sum()
            value = earned - terms.charges(plan.moves)
            if value[0] > floor and not broken_rules(model.firm, plan):
                moves = plan.moves
                values = value
        bound = max(reply.bound * model.firm.money_unit, floor, *values)
        return PracticePlans(bound, moves, values)


def _request(firm: Firm, effort: Effort) -> SolverRequest:
    is_small = firm.labour_cost.size <= tuning.EASY_PLACES
    return SolverRequest(
        gap=effort.tolerance / firm.money_unit,
        nodes=tuning.PRACTICE_NODES[effort.depth],
        looks_easy=firm.whole_teams and not firm.whole_people and is_small,
    )


def priced_model(
    firm: Firm, terms: Terms, caps: Floats, *, relaxed: bool = False
) -> Model:
    """Return the model of one practice on these terms, within `caps`."""
    model = Model(firm, caps[HEADCOUNT][None], firm.money_unit, relaxed=relaxed)
    model.problem.setObjective(terms.profit_weight * model.problem.objective)
    charges = []
    for (_, grade, year), place in model.places.items():
        for move in (HEADCOUNT, HIRED, DISMISSED):
            people = place.moves[move]
            people.upBound = min(people.upBound, float(caps[move, grade, year]))
            charges.append((people, float(terms.prices[move, grade, year])))
    model.charge(pulp.LpAffineExpression(charges))
    _define_floors_and_promotions(model, terms, caps)
    if terms.subsidy:
        _define_subsidy(model, terms.subsidy)
    if terms.charge:
        _define_charge(model, terms.charge)
    return model


def _define_floors_and_promotions(model: Model, terms: Terms, caps: Floats) -> None:
    """Add the floors, and the caps and prices of promotions.

    These are rows and not bounds, as promotions needn't be a variable of their own.
    """
    floors = terms.floors_of(model.firm)
    charges = []
    for (_, grade, year), place in model.places.items():
        moves = [pulp.lpSum([people]) for people in place.moves]
        for move in np.flatnonzero(floors[:, grade, year]):
            least = float(floors[move, grade, year])
            model.require(f"floor_{move}_{place.name}", moves[move] >= least)
        most = float(caps[PROMOTED_IN, grade, year])
        if most < place.headcount.upBound:
            model.require(f"most_promoted_{place.name}", moves[PROMOTED_IN] <= most)
        if price := float(terms.prices[PROMOTED_IN, grade, year]):
            charges.append(price * moves[PROMOTED_IN])
    if charges:
        model.charge(pulp.lpSum(charges))


def _define_subsidy(model: Model, subsidy: Subsidy) -> None:
    paid = []
    for (_, grade, year), place in model.places.items():
        if rate := float(subsidy.rate[grade, year]):
            ceiling = float(subsidy.ceiling[grade, year])
            counted = model.problem.add_variable(f"subsidised_{place.name}", 0, ceiling)
            model.require(f"subsidy_{place.name}", counted <= place.hired)
            paid.append(rate * counted)
    model.charge(-pulp.lpSum(paid))


def _define_charge(model: Model, charge: HeadcountCharge) -> None:
    """Make each place pay at least the line of every piece of its convex charge."""
    charges = []
    for (_, grade, year), place in model.places.items():
        points = charge.centre[grade, year] + CHARGE_OFFSETS
        values = charge.charges[grade, year]
        slopes = np.diff(values) / np.diff(points)
        can_be_reached = (points[1:] >= 0) & (points[:-1] <= place.headcount.upBound)
        pieces = np.flatnonzero(can_be_reached)
        # Pieces with the same slope lie on one line, so the first stands for them all.
        _, firsts = np.unique(slopes[pieces].round(3), return_index=True)
        paid = model.problem.add_variable(f"charge_{place.name}")
        for piece in pieces[firsts]:
            beyond = place.headcount - float(points[piece])
            line = float(values[piece]) + float(slopes[piece]) * beyond
            name = f"charge_{place.name}_{piece}"
            model.require(name, paid >= line / model.money_unit)
        charges.append(model.money_unit * paid)
    model.charge(pulp.lpSum(charges))
