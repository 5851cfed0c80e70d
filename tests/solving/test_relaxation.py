"""The firm's LP gives good plans, and branching closes the gap that prices leave."""

from dataclasses import replace

import numpy as np
import pytest

from consultplan import schema
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.scenarios import Change
from consultplan.inputs.structure import Slice
from consultplan.model.accounts import objective
from consultplan.model.flows import play
from consultplan.model.verifier import broken_rules
from consultplan.solving import HIGHS, stages, tuning
from consultplan.solving.clock import Clock
from consultplan.solving.decomposition.column_generation import ColumnGeneration
from consultplan.solving.decomposition.picking import Pick
from consultplan.solving.practice.seam import Effort
from consultplan.solving.relaxation import Relaxation, relaxed_bound

from ..support.random_firms import random_firm, with_limit, with_rules
from ..support.solving import best_of, changed_firm
from ..support.tabs import ROOT

CLOCK = Clock.lasting(3600)
LESS_DEMAND = Change(schema.MAX_INCOME, 0.85, multiplies=True)


def with_an_intake(seed):
    """Return a random firm with no pyramid, that must hire seven juniors a year."""
    rules = ["cover", "offsets"]
    if seed % 3 == 0:
        rules.append("flexible")
    if seed % 4 == 0:
        rules.append("teams")
    firm = random_firm(
        seed, practices=2, grades=3, years=3, size=5, pyramid_penalty=np.zeros(3)
    )
    return with_limit(with_rules(firm, seed, rules), "Min hires", 7, grades=(0,))


@pytest.mark.parametrize("seed", range(8))
def test_branching_closes_what_prices_leave_and_the_lps_bound_holds(seed, monkeypatch):
    firm = with_an_intake(seed)
    optimum = best_of(firm, "single").objective
    # The whole model mustn't help.
    monkeypatch.setattr(tuning, "SMALL_FIRM_PLACES", 0)
    monkeypatch.setattr(tuning, "TINY_FIRM_PLACES", 0)
    monkeypatch.setattr(stages, "close_gap", None)

    best = best_of(firm)
    lp_bound = relaxed_bound(firm, CLOCK)

    assert best.objective - 0.5 <= optimum <= best.bound + 0.5
    assert best.gap < 0.01
    assert lp_bound >= optimum


@pytest.mark.parametrize(
    ("name", "change", "policy", "best_in_fte", "least_in_whole_people"),
    [
        # The best known in whole people is 412.1e6.
        ("up-or-out", LESS_DEMAND, "Restricted", 447.3e6, 0.93 * 412.1e6),
        ("up-or-out", LESS_DEMAND, "Flexible", 452.9e6, 0.93 * 452.9e6),
        (
            "advisory",
            Change(schema.MIN_HIRES, 201.0, part=Slice("Analyst")),
            "Flexible",
            469.1e6,
            0.97 * 469.1e6,
        ),
    ],
    ids=["less demand, restricted", "less demand, flexible", "an intake"],
)
def test_the_relaxation_gives_a_good_plan_in_fte_and_in_whole_people(
    name, change, policy, best_in_fte, least_in_whole_people
):
    firm = changed_firm(
        ROOT / "benchmarks/firms" / name,
        change,
        Change(schema.PROMOTION_POLICY, policy),
        Change(schema.REMAINDERS, "Dropped"),
    )
    in_fte = replace(firm, whole_people=False)

    relaxation = Relaxation(firm, CLOCK)
    relaxation.improve(0, CLOCK)
    rounded = play(firm, relaxation.moves_for(firm, CLOCK))

    assert broken_rules(in_fte, relaxation.plan) == []
    assert objective(in_fte, relaxation.plan) > 0.998 * best_in_fte
    assert broken_rules(firm, rounded) == []
    assert objective(firm, rounded) > least_in_whole_people


@pytest.mark.parametrize("seed", range(3))
def test_a_response_hires_no_more_towards_a_minimum_for_its_price(seed):
    firm = with_an_intake(seed)
    best = best_of(firm)
    generation = ColumnGeneration(firm, HIGHS, workers=None)
    generation.centre[generation.coupling.limits] = 5 * firm.money_unit
    pick = Pick(generation, generation.stock(best.plan))
    # This practice doesn't know the best plan.
    fresh = ColumnGeneration(firm, HIGHS, workers=None).subproblems[0]

    pick.respond(fresh, Effort(tolerance=0, depth=1), CLOCK, forced=True)

    assert pick.score == pytest.approx(best.objective)


@pytest.mark.parametrize(
    ("policy", "bound"), [("Restricted", 327.95e6), ("Flexible", 333.9e6)]
)
def test_many_practices_under_one_intake_start_from_a_good_plan_in_fte(policy, bound):
    firm = changed_firm(
        EXAMPLES / "office-teams",
        Change(schema.MIN_HIRES, 243.0, part=Slice("Analyst")),
        Change(schema.PROMOTION_POLICY, policy),
        Change(schema.ROUNDING, "FTE"),
    )

    plan = Relaxation(firm, CLOCK).plan

    assert broken_rules(firm, plan) == []
    assert objective(firm, plan) > 0.99 * bound
