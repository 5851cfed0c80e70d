"""The firm's LP, its disjunctions and its rounding; and branching where prices leave a gap."""

from dataclasses import replace

import pytest

from consultplan import schema
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.loading import load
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
from ..support.solving import best_of
from ..support.tabs import ROOT

CLOCK = Clock.lasting(3600)


def with_an_intake(seed):
    rules = [
        "cover",
        "offsets",
        *(["flexible"] if seed % 3 == 0 else []),
        *(["teams"] if seed % 4 == 0 else []),
    ]
    firm = with_rules(
        random_firm(
            seed, 2, 3, 3, size=5, pyramid_penalty=0 * random_firm(0).pyramid_penalty
        ),
        seed,
        rules,
    )
    return with_limit(firm, "Min hires", 7, grades=(0,))


@pytest.mark.parametrize("seed", range(8))
def test_branching_closes_what_prices_leave_and_the_lps_bound_holds(seed, monkeypatch):
    firm = with_an_intake(seed)
    optimum = best_of(firm, "single").objective
    monkeypatch.setattr(tuning, "SMALL_FIRM", 0)
    monkeypatch.setattr(tuning, "TINY_FIRM", 0)
    monkeypatch.setattr(stages, "close_gap", None)
    found = best_of(firm)
    assert found.objective - 0.5 <= optimum <= found.bound + 0.5 and found.gap < 0.01
    assert relaxed_bound(firm, CLOCK) >= optimum


@pytest.mark.parametrize(
    ("name", "change", "policy", "best_in_fte", "in_whole_people"),
    [
        (
            "up-or-out",
            Change(schema.MAX_INCOME, 0.85, True),
            "Restricted",
            447.3e6,
            0.93 * 412.1e6,
        ),  # the best known
        (
            "up-or-out",
            Change(schema.MAX_INCOME, 0.85, True),
            "Flexible",
            452.9e6,
            0.93 * 452.9e6,
        ),
        (
            "advisory",
            Change(schema.MIN_HIRES, 201.0, part=Slice("Analyst")),
            "Flexible",
            469.1e6,
            0.97 * 469.1e6,
        ),
    ],
)
def test_the_relaxation_gives_a_good_plan_in_fte_and_in_whole_people(
    name, change, policy, best_in_fte, in_whole_people
):
    inputs = load(ROOT / "benchmarks/firms" / name)
    changes = [
        change,
        Change(schema.PROMOTION_POLICY, policy),
        Change(schema.REMAINDERS, "Dropped"),
    ]
    firm = inputs.variant(inputs.scenarios["Base"], "", changes).firm
    relaxation, in_fte = Relaxation(firm, CLOCK), replace(firm, whole_people=False)
    relaxation.improve(0, CLOCK)
    assert (
        broken_rules(in_fte, relaxation.plan) == []
        and objective(in_fte, relaxation.plan) > 0.998 * best_in_fte
    )
    whole = play(firm, relaxation.moves_for(firm, CLOCK))
    assert broken_rules(firm, whole) == [] and objective(firm, whole) > in_whole_people


@pytest.mark.parametrize("seed", range(3))
def test_a_response_hires_no_more_towards_a_minimum_for_its_price(seed):
    firm = with_an_intake(seed)
    best = best_of(firm)
    generation = ColumnGeneration(firm, HIGHS, None)
    generation.centre[generation.coupling.limits] = 5 * firm.money_unit
    pick = Pick(generation, generation.stock(best.plan))
    fresh = ColumnGeneration(firm, HIGHS, None).subproblems[
        0
    ]  # which doesn't know the best plan
    pick.respond(fresh, Effort(0, 1), CLOCK, forced=True)
    assert pick.score == pytest.approx(best.objective)


@pytest.mark.parametrize(
    ("policy", "bound"), [("Restricted", 327.95e6), ("Flexible", 333.9e6)]
)
def test_many_practices_under_one_intake_start_from_a_good_plan_in_fte(policy, bound):
    inputs = load(EXAMPLES / "office-teams")
    changes = [
        Change(schema.MIN_HIRES, 243.0, part=Slice("Analyst")),
        Change(schema.PROMOTION_POLICY, policy),
    ]
    firm = inputs.variant(
        inputs.scenarios["Base"], "", [*changes, Change(schema.ROUNDING, "FTE")]
    ).firm
    plan = Relaxation(firm, CLOCK).plan
    assert broken_rules(firm, plan) == [] and objective(firm, plan) > 0.99 * bound
