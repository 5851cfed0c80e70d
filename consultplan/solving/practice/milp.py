"""One practice as a MILP: for FTE, for practices too large for the path search, and where Numba can't load."""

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
from ..backends.reply import Request
from ..backends.solvers import Solver
from ..clock import Clock
from .seam import CHARGE_OFFSETS, Effort, HeadcountCharge, PracticePlans, Subsidy, Terms


@dataclass(frozen=True)
class MilpSearch:
    firm: Firm
    solver: Solver

    def best_plans(
        self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock
    ) -> PracticePlans:
        firm = self.firm
        if terms.room:
            firm = replace(
                firm,
                limits=(*terms.room, *(one for one in firm.limits if not one.is_cap)),
            )
        looks_easy = (
            firm.whole_teams
            and not firm.whole_people
            and firm.labour_cost.size <= tuning.EASY_PLACES
        )
        request = Request(
            effort.tolerance / firm.money_unit,
            tuning.PRACTICE_NODES[effort.depth],
            looks_easy=looks_easy,
        )
        return _solved(
            priced_model(firm, terms, caps), terms, floor, self.solver, request, clock
        )


def _solved(
    model: Model,
    terms: Terms,
    floor: float,
    solver: Solver,
    request: Request,
    clock: Clock,
) -> PracticePlans:
    firm, reply = model.firm, solver.solve(model.problem, request, clock)
    moves, values = no_moves(0, *firm.shape[1:]), np.empty(0)
    if reply.has_solution:
        plan = play(firm, model.solved_moves())
        value = terms.profit_weight * profit(firm, plan).sum() - terms.charges(
            plan.moves
        )
        if value[0] > floor and not broken_rules(firm, plan):
            moves, values = plan.moves, value
    return PracticePlans(
        max(reply.bound * firm.money_unit, floor, *values), moves, values
    )


def priced_model(
    firm: Firm, terms: Terms, caps: Floats, relaxed: bool = False
) -> Model:
    model = Model(firm, caps[HEADCOUNT][None], firm.money_unit, relaxed)
    model.problem.setObjective(terms.profit_weight * model.problem.objective)
    charges = []
    for (_, grade, year), place in model.places.items():
        for move in (HEADCOUNT, HIRED, DISMISSED):
            people = place.moves[move]
            people.upBound = min(people.upBound, float(caps[move, grade, year]))
            charges.append((people, float(terms.prices[move, grade, year])))
    model.charge(pulp.LpAffineExpression(charges))
    _define_the_other_moves(model, terms, caps)
    if terms.subsidy:
        _define_subsidy(model, terms.subsidy)
    if terms.charge:
        _define_charge(model, terms.charge)
    return model


def _define_the_other_moves(model: Model, terms: Terms, caps: Floats) -> None:
    """Promotions, which needn't be a variable of their own, and the floors."""
    floors, charges = terms.floors_of(model.firm), []
    for (_, grade, year), place in model.places.items():
        moves = [pulp.lpSum([one]) for one in place.moves]
        for move in np.flatnonzero(floors[:, grade, year]):
            model.require(
                f"floor_{move}_{place.name}",
                moves[move] >= float(floors[move, grade, year]),
            )
        if (most := float(caps[PROMOTED_IN, grade, year])) < place.headcount.upBound:
            model.require(f"most_promoted_{place.name}", moves[PROMOTED_IN] <= most)
        if price := float(terms.prices[PROMOTED_IN, grade, year]):
            charges.append(price * moves[PROMOTED_IN])
    if charges:
        model.charge(pulp.lpSum(charges))


def _define_subsidy(model: Model, subsidy: Subsidy) -> None:
    paid = []
    for (_, grade, year), place in model.places.items():
        if rate := float(subsidy.rate[grade, year]):
            counted = model.problem.add_variable(
                f"subsidised_{place.name}", 0, float(subsidy.ceiling[grade, year])
            )
            model.require(f"subsidy_{place.name}", counted <= place.hired)
            paid.append(rate * counted)
    model.charge(-pulp.lpSum(paid))


def _define_charge(model: Model, charge: HeadcountCharge) -> None:
    charges = []
    for (_, grade, year), place in model.places.items():
        points, values = (
            charge.centre[grade, year] + CHARGE_OFFSETS,
            charge.charges[grade, year],
        )
        slopes = np.diff(values) / np.diff(points)
        within = np.flatnonzero(
            (points[1:] >= 0) & (points[:-1] <= place.headcount.upBound)
        )
        paid = model.problem.add_variable(f"charge_{place.name}")
        for k in within[np.unique(slopes[within].round(3), return_index=True)[1]]:
            line = float(values[k]) + float(slopes[k]) * (
                place.headcount - float(points[k])
            )
            model.require(f"charge_{place.name}_{k}", paid >= line / model.money_unit)
        charges.append(model.money_unit * paid)
    model.charge(pulp.lpSum(charges))
