"""A practice's LP relaxation gives caps on its headcounts, and the cost of its work."""

from __future__ import annotations

from dataclasses import replace

import highspy
import numpy as np

from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.formulation import Model
from ...model.moves import HEADCOUNT
from ..backends import highs
from ..backends.reply import SolverRequest
from ..clock import Clock
from .milp import priced_model
from .seam import Terms

_PRIMAL_SIMPLEX = 4
# These margins keep the solver's tolerances from making a cap too tight.
_MARGIN_IN_SALARIES = 1e-4
_MARGIN_AS_A_SHARE = 1e-6
_MARGIN_IN_PEOPLE = 1e-3


def tightened_caps(
    firm: Firm,
    terms: Terms,
    caps: Floats,
    *,
    floor: float,
    enough: Floats,
    clock: Clock,
) -> Floats:
    """Return headcounts that every plan within `caps` and worth `floor` stays within.

    They are [grade, year], and none is tightened below `enough`. It takes one LP for
    each place, each started from the last. Only HiGHS, in this process, is quick enough
    for that.
    """
    model = priced_model(firm, terms, caps, relaxed=True)
    least_value = floor / model.money_unit - _MARGIN_IN_SALARIES
    model.require("worth_enough", model.problem.objective >= least_value)
    model.problem.setObjective(0 * model.problem.objective)
    solver = highs.loaded(model.problem)
    solver.setOptionValue("presolve", "off")
    # Only the objective changes from one LP to the next.
    solver.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)

    most = caps[HEADCOUNT].copy()
    for (_, grade, year), place in model.places.items():
        if most[grade, year] <= enough[grade, year] or clock.expired:
            continue
        solver.changeColCost(place.headcount.index, -1.0)
        highs.run_lp(solver, clock)
        if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            highest = -solver.getInfo().objective_function_value
            cap = highest * (1 + _MARGIN_AS_A_SHARE) + _MARGIN_IN_PEOPLE
            most[grade, year] = min(most[grade, year], max(cap, enough[grade, year]))
        solver.changeColCost(place.headcount.index, 0.0)
    return np.asarray(firm.whole(most))


def marginal_costs(
    firm: Firm, terms: Terms, *, caps: Floats, clock: Clock
) -> Floats | None:
    """Return what one more head's work would cost, by [grade, year].

    That follows from the duals of the LP in FTE. Return None if the LP isn't solved.
    """
    model = priced_model(replace(firm, whole_people=False), terms, caps, relaxed=True)
    if not highs.solve(model.problem, SolverRequest(), clock).is_solved:
        return None
    costs = np.zeros(firm.shape[1:])
    for (p, g, t), place in model.places.items():
        capacity = _dual(model, f"capacity_{place.name}")
        bought = _dual(model, f"most_subcontracted_{place.name}")
        short = _dual(model, f"most_short_{place.name}")
        # More work also allows more subcontractors, and more of it to go undone.
        saved = (
            bought * firm.max_subcontracted[p, g, t] + short * firm.max_short[p, g, t]
        )
        costs[g, t] = (capacity - saved) * model.money_unit
    return costs


def _dual(model: Model, name: str) -> float:
    """Return the size of a row's dual, or zero if the model has no such row."""
    row = model.problem.get_constraint_by_name(name)
    return float(abs(getattr(row, "pi", 0)))
