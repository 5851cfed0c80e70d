"""This module writes the whole model as a file for another solver."""

from __future__ import annotations

import math

import pulp

from ...model.accounts import objective, outside_band
from ...model.caps import proven_caps
from ...model.firm import Firm
from ...model.flows import play
from ...model.formulation import Model, define_pyramid
from ...model.guesses import first_guess
from ...model.held_years import years_after
from ...model.plan import Plan
from ...model.verifier import broken_rules
from ...system.folders import scratch_folder


def model_file(firm: Firm, suffix: str, followed: Plan | None = None) -> bytes:
    """Return the contents of an .lp or an .mps file, with money in the user's currency.

    An .lp file maximises. An .mps file, which can't say so, minimises the negative.
    Years in which the firm has `followed` a plan that was given are left out, and what
    they earn is a constant.
    """
    overheads = float(firm.overheads.sum())
    earned = 0.0
    if followed and firm.held_years:
        early_firm = firm.during(slice(firm.held_years))
        held_plan = play(early_firm, followed.first(firm.held_years).decisions)
        earned = objective(early_firm, held_plan)
        firm = years_after(firm, held_plan)
    problem = _model_in_currency(firm).problem

    # The formats disagree on constants, so the costs that no decision changes get a
    # variable that is fixed at 1.
    constant = problem.objective.constant
    unit = problem.add_variable("fixed_costs", 1, 1)
    fixed_part = (constant + earned - overheads) * unit
    problem.setObjective(problem.objective - constant + fixed_part)

    with scratch_folder() as folder:
        path = folder / f"model{suffix}"
        if suffix == ".lp":
            problem.writeLP(str(path), max_length=255)
        else:
            problem.writeMPS(str(path), mpsSense=pulp.LpMinimize)
        return path.read_bytes()


def _model_in_currency(firm: Firm) -> Model:
    """Build the model within the caps that a first guess at a plan proves."""
    guess = first_guess(firm)
    worth = -math.inf if broken_rules(firm, guess) else objective(firm, guess)
    model = Model(firm, proven_caps(firm, worth), money_unit=1.0)
    define_pyramid(model, [outside_band(firm, guess.headcount.sum(axis=0))])
    return model
