"""One practice as a MILP: for FTE, for practices too large for the path search, and where Numba can't load."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pulp

from ...model.firm import DISMISSED, HEADCOUNT, HIRED, Firm, Floats
from ...model.formulation import Model
from ...model.plan import play, profit
from ...model.verifier import broken_rules
from ..backends.reply import Request
from ..backends.solvers import HIGHS, Solver
from ..clock import Clock
from .seam import PULL_OFFSETS, Effort, Found, Pull, Terms

_NODES = (50, 300, 2_000, 10_000)  # by depth
_SAME = 1e-7  # of a salary: as close as an LP's value comes to its plan's


@dataclass(frozen=True)
class MilpSearch:
    firm: Firm
    solver: Solver

    def best_plans(self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock) -> Found:
        firm = replace(self.firm, limits=terms.room) if terms.room else self.firm
        request = Request(effort.tolerance / firm.money_unit, _NODES[effort.depth])
        if not firm.whole_people:
            # In FTE the LP's answer usually keeps the either-or rules anyway, and HiGHS needs no process for it.
            found = _solved(priced_model(firm, terms, caps, relaxed=True), terms, floor, HIGHS, request, clock)
            if found.bound <= max([floor, *found.values]) + max(effort.tolerance, _SAME * firm.money_unit):
                return found
        return _solved(priced_model(firm, terms, caps), terms, floor, self.solver, request, clock)


def _solved(model: Model, terms: Terms, floor: float, solver: Solver, request: Request, clock: Clock) -> Found:
    firm, answer = model.firm, solver.solve(model.problem, request, clock)
    moves, values = np.empty((0, 4, *firm.shape[1:])), np.empty(0)
    if answer.has_solution:
        plan = play(firm, model.solved_moves())
        value = terms.profit_weight * profit(firm, plan).sum() - terms.charges(plan.moves)
        if value[0] > floor and not broken_rules(firm, plan):
            moves, values = plan.moves, value
    return Found(max(answer.bound * firm.money_unit, floor, *values), moves, values)


def priced_model(firm: Firm, terms: Terms, caps: Floats, relaxed: bool = False) -> Model:
    model = Model(firm, caps[HEADCOUNT][None], firm.money_unit, relaxed)
    model.problem.setObjective(terms.profit_weight * model.problem.objective)
    charges = []
    for (_, grade, year), place in model.places.items():
        for move in (HEADCOUNT, HIRED, DISMISSED):
            people = place.moves[move]
            people.upBound = min(people.upBound, float(caps[move, grade, year]))
            charges.append((people, float(terms.prices[move, grade, year])))
    model.charge(pulp.LpAffineExpression(charges))
    if terms.pull:
        _define_pull(model, terms.pull)
    return model


def _define_pull(model: Model, pull: Pull) -> None:
    charges = []
    for (_, grade, year), place in model.places.items():
        points, values = pull.centre[grade, year] + PULL_OFFSETS, pull.charges[grade, year]
        slopes = np.diff(values) / np.diff(points)
        within = np.flatnonzero((points[1:] >= 0) & (points[:-1] <= place.headcount.upBound))
        charge = model.problem.add_variable(f"pull_{place.name}")
        for k in within[np.unique(slopes[within].round(3), return_index=True)[1]]:
            line = float(values[k]) + float(slopes[k]) * (place.headcount - float(points[k]))
            model.require(f"pull_{place.name}_{k}", charge >= line / model.money_unit)
        charges.append(model.money_unit * charge)
    model.charge(pulp.lpSum(charges))
