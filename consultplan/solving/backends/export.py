"""The whole model as a file for another solver."""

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
    """In the user's currency. An .lp file maximises; an .mps file, which can't say so, minimises the negative.

    Years in which the firm has `followed` a plan that was given are left out, and what they earn is a constant.
    """
    earned, overheads = 0.0, float(firm.overheads.sum())
    if followed and firm.held_years:
        early = firm.during(slice(firm.held_years))
        held = play(early, followed.first(firm.held_years).decisions)
        firm, earned = years_after(firm, held), objective(early, held)
    first = first_guess(firm)
    worth = -math.inf if broken_rules(firm, first) else objective(firm, first)
    model = Model(firm, proven_caps(firm, worth), 1.0)
    define_pyramid(model, [outside_band(firm, first.headcount.sum(axis=0))])
    # The formats disagree on constants, so the costs that no decision changes get a variable fixed at 1.
    worth_of = model.problem.objective
    fixed = (worth_of.constant + earned - overheads) * model.problem.add_variable(
        "fixed_costs", 1, 1
    )
    model.problem.setObjective(worth_of - worth_of.constant + fixed)
    with scratch_folder() as folder:
        path = folder / f"model{suffix}"
        if suffix == ".lp":
            model.problem.writeLP(str(path), max_length=255)
        else:
            model.problem.writeMPS(str(path), mpsSense=pulp.LpMinimize)
        return path.read_bytes()
