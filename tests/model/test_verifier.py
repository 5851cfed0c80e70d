import ast
import inspect
from dataclasses import fields, replace
from types import SimpleNamespace

import numpy as np
import pytest

from consultplan.model import verifier
from consultplan.model.accounts import objective
from consultplan.model.flows import play
from consultplan.model.guesses import first_guess
from consultplan.model.moves import DISMISSED, HIRED, MOVED_IN, MOVED_OUT, PROMOTED_IN
from consultplan.model.plan import PLAN_COLUMNS
from consultplan.model.verifier import broken_rules

from ..support.random_firms import random_firm, with_limit, with_rules
from ..support.tabs import base_firm, small_firm

FIRM = base_firm(small_firm())
PLAN = first_guess(FIRM)
JUNIOR, SENIOR = (
    (0, 0, 1),
    (0, 1, 1),
)  # in the last year, so that nothing follows from a change


def nudged(plan, at, **changes):
    arrays = {name: getattr(plan, name).copy() for name in changes}
    for name, change in changes.items():
        arrays[name][at] += change
    return replace(plan, **arrays)


def rules_broken(firm, plan):
    return {line.rpartition(": ")[2] for line in broken_rules(firm, plan)}


def test_a_valid_plan_passes_with_its_own_objective_and_no_other():
    assert broken_rules(FIRM, PLAN, objective(FIRM, PLAN)) == []
    assert "is worth" in broken_rules(FIRM, PLAN, objective(FIRM, PLAN) + 1)[0]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("column", PLAN_COLUMNS)
def test_any_one_figure_changed_is_caught(seed, column):
    firm = with_rules(
        random_firm(seed, whole_people=seed % 4 > 0),
        seed,
        ["cover", "teams"][: seed % 3],
    )
    plan = first_guess(firm)
    at = tuple(np.random.default_rng(seed).integers(firm.shape))
    assert broken_rules(firm, plan) == []
    assert broken_rules(
        firm, nudged(plan, at, **{column: 1e6 if "hours" in column else 1})
    )


@pytest.mark.parametrize(
    ("firm", "rule"),
    [
        (
            replace(FIRM, retirement=FIRM.retirement + 0.1),
            "retirements follow the rate",
        ),
        (
            replace(FIRM, poor_performance=FIRM.poor_performance + 0.1),
            "poor performance follows the rate",
        ),
        (replace(FIRM, turnover=FIRM.turnover + 0.1), "turnover follows the rates"),
        (replace(FIRM, whole_teams=True), "work is sold by whole teams"),
        (replace(FIRM, offsets=FIRM.offsets - 0.1), "an offset is less than a person"),
        (replace(FIRM, min_income=FIRM.max_income), "the minimum income is met"),
        (replace(FIRM, max_income=FIRM.min_income), "the maximum income is kept"),
        (replace(FIRM, absence=FIRM.absence - 0.1), "capacity follows from the people"),
    ],
)
def test_a_plan_for_other_inputs_breaks_just_that_rule(firm, rule):
    assert rules_broken(firm, PLAN) == {rule}


def test_promoting_more_than_the_eligible():
    firm = replace(FIRM, promotion_eligibility=FIRM.promotion_eligibility / 2)
    assert rules_broken(firm, PLAN) == {
        "only the eligible are promoted",
        "the eligible follow the rate",
    }


@pytest.mark.parametrize(
    ("count", "rule"),
    [(2, "turnover follows the rates"), (3, "the eligible follow the rate")],
)
def test_counts_follow_their_offsets_exactly(count, rule):
    offsets = FIRM.offsets.copy()
    offsets[count] = 0.9
    carried = replace(FIRM, offsets=offsets, carries_remainders=True)
    assert (
        rule in rules_broken(carried, PLAN)
        and rules_broken(carried, first_guess(carried)) == set()
    )


@pytest.mark.parametrize(
    ("less", "rule"),
    [
        ("max_overtime", "overtime is within its share"),
        ("max_subcontracted", "subcontracting is within its share"),
        ("overtime_cost", "is worth"),
        ("subcontractor_cost", "is worth"),
    ],
)
def test_cover_stays_within_its_shares_and_is_paid_for(less, rule):
    cover = {
        "max_overtime": 0.05,
        "max_subcontracted": 0.05,
        "overtime_cost": 50,
        "subcontractor_cost": 60,
    }
    firm = replace(
        FIRM,
        max_income=2 * FIRM.max_income,
        **{k: np.full(FIRM.shape, v) for k, v in cover.items()},
    )
    plan = play(firm, PLAN.moves)
    assert broken_rules(firm, plan, objective(firm, plan)) == []
    assert (
        rule
        in broken_rules(
            replace(firm, **{less: 0.9 * getattr(firm, less)}),
            plan,
            objective(firm, plan),
        )[0]
    )


def test_a_rate_card_sets_income_and_the_most_hours():
    dearer = replace(FIRM, price=FIRM.price * [[1], [2]])
    assert rules_broken(dearer, PLAN) == {
        "income is the hours at their price",
        "the maximum income is kept",
    }


def test_minimums_promotions_and_the_hiring_change():
    sums = {
        "hires": PLAN.hired,
        "headcount": PLAN.headcount,
        "promotions": PLAN.promoted_in,
    }
    for kind, beyond in (
        ("Min hires", 1),
        ("Min headcount", 1),
        ("Min promotions", 1),
        ("Max promotions", -1),
    ):
        used = sums[kind[4:]][1, :, 0].sum()
        assert (
            broken_rules(with_limit(FIRM, kind, used, practices=(1,), years=[0]), PLAN)
            == []
        )
        assert (
            kind
            in broken_rules(
                with_limit(FIRM, kind, used + beyond, practices=(1,), years=[0]), PLAN
            )[0]
        )
    for extra in ((9, 0), (0, 9)):
        moves = PLAN.moves
        moves[0, HIRED, 0] += extra
        plan = play(FIRM, moves)
        first, second = plan.hired.sum(axis=(0, 1))
        share = (abs(second - first) - 1) / first
        assert broken_rules(with_limit(FIRM, "Max hiring change", share), plan) == []
        assert broken_rules(with_limit(FIRM, "Max hiring change", share - 0.01), plan)


def test_dismissing_beside_an_arrival():
    plan = nudged(
        PLAN,
        JUNIOR,
        hired=1,
        dismissed=1,
        capacity_hours=-300,
        hours_sold=-300,
        income=-30_000,
    )
    assert rules_broken(FIRM, plan) == {"a grade that takes people in dismisses nobody"}
    assert rules_broken(replace(FIRM, flexible_promotion=True), plan) == {
        "a grade that hires dismisses nobody"
    }


def test_passing_someone_over():
    firm, moves = replace(FIRM, min_income=0 * FIRM.min_income), PLAN.moves
    moves[0, [HIRED, PROMOTED_IN], 1, 1] = 0
    passed_over = play(firm, moves)
    assert rules_broken(firm, passed_over) == set()
    assert rules_broken(replace(firm, automatic_promotion=True), passed_over) == {
        "automatic promotion passes nobody over"
    }
    hiring = nudged(passed_over, SENIOR, hired=1, headcount=1, capacity_hours=1350)
    assert rules_broken(firm, hiring) == {"nobody is hired over someone eligible"}
    assert rules_broken(replace(firm, flexible_promotion=True), hiring) == set()


def test_fractions_negatives_and_too_many_leavers():
    half = nudged(PLAN, JUNIOR, hired=0.5, headcount=0.5, capacity_hours=600)
    assert rules_broken(FIRM, half) == {"people are whole"}
    assert "decisions are not negative" in rules_broken(
        FIRM, nudged(PLAN, JUNIOR, dismissed=-1)
    )
    assert "no more leave than there are" in rules_broken(
        FIRM, nudged(PLAN, JUNIOR, dismissed=99)
    )
    assert "hours sold fit the capacity" in rules_broken(
        FIRM, nudged(PLAN, JUNIOR, hours_sold=5000)
    )


@pytest.mark.parametrize(
    "kind", ["Max hires", "Max dismissals", "Max headcount", "Max labour cost"]
)
def test_each_limit_holds_up_to_its_cap_and_no_further(kind):
    firm, moves = replace(FIRM, min_income=0 * FIRM.min_income), PLAN.moves
    moves[1, [HIRED, DISMISSED], 0, 0] = 0, 2
    plan = play(firm, moves)
    counted = {
        "Max hires": plan.hired,
        "Max dismissals": plan.dismissed,
        "Max headcount": plan.headcount,
    }
    used = counted.get(kind, plan.headcount * firm.labour_cost)[:, :, 0].sum()
    assert broken_rules(with_limit(firm, kind, used, years=[0]), plan) == []
    assert kind in broken_rules(with_limit(firm, kind, used - 1, years=[0]), plan)[0]


def test_it_shares_no_code_with_the_rest():
    """No import of ours but for type checking, and nothing that Firm or Plan work out."""
    tree = ast.parse(inspect.getsource(verifier))
    tree.body = [
        node
        for node in tree.body
        if not ast.unparse(node).startswith("if TYPE_CHECKING")
    ]
    imports = [
        ast.unparse(node)
        for node in ast.walk(tree)
        if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    assert {line.split()[1] for line in imports} == {
        "__future__",
        "math",
        "collections.abc",
        "typing",
        "numpy",
    }
    firm = with_limit(FIRM, "Max hires", 99)
    typed = [
        SimpleNamespace(
            **{field.name: getattr(one, field.name) for field in fields(one)}
        )
        for one in (firm, PLAN)
    ]
    assert broken_rules(*typed, objective(FIRM, PLAN)) == []


MOVING = replace(
    FIRM,
    pool=np.ones(2),
    takes_transfers=np.ones(FIRM.shape),
    min_income=0 * FIRM.min_income,
)


def with_a_transfer(firm, arrivals=1):
    decisions = 0 * PLAN.decisions
    (
        decisions[0, [DISMISSED, MOVED_OUT], 0, 1],
        decisions[1, [HIRED, MOVED_IN], 0, 1],
    ) = 1, arrivals
    return play(firm, decisions)


@pytest.mark.parametrize(
    ("change", "arrivals", "rules"),
    [
        ({}, 1, set()),
        ({}, 2, {"as many arrive in a pool as depart"}),
        ({"pool": np.array([1.0, 2.0])}, 1, {"as many arrive in a pool as depart"}),
        ({"pool": np.zeros(2)}, 1, {"only a practice in a pool has transfers"}),
        (
            {"takes_transfers": np.zeros(FIRM.shape)},
            1,
            {"only a place with a transfer cost takes arrivals"},
        ),
    ],
)
def test_each_rule_of_transfers(change, arrivals, rules):
    assert (
        rules_broken(replace(MOVING, **change), with_a_transfer(MOVING, arrivals))
        == rules
    )


def test_a_transfer_counts_in_its_own_limit_alone_and_is_paid_for():
    plan = with_a_transfer(MOVING)
    assert not broken_rules(
        with_limit(with_limit(MOVING, "Max hires", 0), "Max dismissals", 0), plan
    )
    assert broken_rules(with_limit(MOVING, "Max transfers", 0), plan)
    assert broken_rules(
        replace(MOVING, transfer_cost=MOVING.transfer_cost + 9),
        plan,
        objective(MOVING, plan),
    )
    beside = nudged(plan, JUNIOR, hired=1, headcount=1)
    assert "a grade that takes people in dismisses nobody" in rules_broken(
        MOVING, beside
    )


def test_known_moves_must_happen_and_count_as_hires():
    firm = replace(MOVING, joining=np.ones(FIRM.shape), leaving=np.ones(FIRM.shape))
    plan = play(firm, 0 * PLAN.moves)
    assert not broken_rules(firm, plan, objective(firm, plan)) and broken_rules(
        with_limit(firm, "Max hires", 3), plan
    )
    assert "known moves happen" in rules_broken(firm, play(MOVING, plan.moves))
    assert "known leavers are there to leave" in rules_broken(
        replace(firm, leaving=30 * firm.leaving), plan
    )
