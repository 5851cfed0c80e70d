"""What a practice's LP relaxation tells the other searches: caps on its headcounts, and the cost of its work."""

from __future__ import annotations

from dataclasses import replace

import highspy
import numpy as np

from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.moves import HEADCOUNT
from ..backends import highs
from ..backends.reply import Request
from ..clock import Clock
from .milp import priced_model
from .seam import Terms


def tightened_caps(
    firm: Firm, terms: Terms, caps: Floats, floor: float, enough: Floats, clock: Clock
) -> Floats:
    """Headcounts that every plan within `caps` and worth at least `floor` keeps. None goes below `enough`.

    One LP for each place, each started from the last: only HiGHS, in this process, is quick enough for that.
    """
    model = priced_model(firm, terms, caps, relaxed=True)
    model.require(
        "worth_enough", model.problem.objective >= floor / model.money_unit - 1e-4
    )
    model.problem.setObjective(0 * model.problem.objective)
    solver = highs.loaded(model.problem)
    solver.setOptionValue("presolve", "off")
    solver.setOptionValue("simplex_strategy", 4)  # primal: only the objective changes
    most = caps[HEADCOUNT].copy()
    for (_, grade, year), place in model.places.items():
        if most[grade, year] <= enough[grade, year] or clock.expired:
            continue
        solver.changeColCost(place.headcount.index, -1.0)
        highs.run_lp(solver, clock)
        if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            found = max(
                -solver.getInfo().objective_function_value * (1 + 1e-6) + 1e-3,
                enough[grade, year],
            )
            most[grade, year] = min(most[grade, year], found)
        solver.changeColCost(place.headcount.index, 0.0)
    return np.asarray(firm.whole(most))


def marginal_costs(
    firm: Firm, terms: Terms, caps: Floats, clock: Clock
) -> Floats | None:
    """[grade, year]: what one more head's work would cost each grade, from the duals of the LP in FTE."""
    model = priced_model(replace(firm, whole_people=False), terms, caps, relaxed=True)
    if not highs.solve(model.problem, Request(), clock).is_solved:
        return None
    costs = np.zeros(firm.shape[1:])
    for (_, grade, year), place in model.places.items():
        capacity, bought, short = (
            abs(
                getattr(
                    model.problem.get_constraint_by_name(f"{rule}_{place.name}"),
                    "pi",
                    0,
                )
            )
            for rule in ("capacity", "most_subcontracted", "most_short")
        )
        saved = (
            bought * firm.max_subcontracted[place.at] + short * firm.max_short[place.at]
        )
        costs[grade, year] = (capacity - saved) * model.money_unit
    return costs
