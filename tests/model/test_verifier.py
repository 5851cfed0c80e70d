"""The verifier passes valid plans, and names each rule that another plan breaks."""

import ast
import inspect
from dataclasses import fields, replace
from types import SimpleNamespace

import numpy as np
import pytest

from consultplan.model import verifier
from consultplan.model.accounts import objective
from consultplan.model.flows import RatedCounts, play
from consultplan.model.guesses import first_guess
from consultplan.model.limits import LimitKind
from consultplan.model.moves import DISMISSED, HIRED, MOVED_IN, MOVED_OUT, PROMOTED_IN
from consultplan.model.plan import PLAN_COLUMNS
from consultplan.model.verifier import broken_rules

from ..support.random_firms import random_firm, with_limit, with_rules
from ..support.tabs import base_firm, small_firm

FIRM = base_firm(small_firm())
PLAN = first_guess(FIRM)
NO_MINIMUM = replace(FIRM, min_income=0 * FIRM.min_income)
WITH_A_POOL = replace(NO_MINIMUM, pool=np.ones(2), takes_transfers=np.ones(FIRM.shape))
WITH_KNOWN_MOVES = replace(
    WITH_A_POOL, joining=np.ones(FIRM.shape), leaving=np.ones(FIRM.shape)
)

# These are the positions of the small firm's practices, grades and years.
AUDIT = 0
TAX = 1
JUNIOR = 0
SENIOR = 1
FIRST_YEAR = 0
LAST_YEAR = 1
# Plans are changed in the last year, so that nothing follows from a change.
LAST_JUNIORS = (AUDIT, JUNIOR, LAST_YEAR)
LAST_SENIORS = (AUDIT, SENIOR, LAST_YEAR)


def nudged(plan, place, **changes):
    """Return the plan with so much added to some of its columns, in one place."""
    columns = {}
    for name, change in changes.items():
        columns[name] = getattr(plan, name).copy()
        columns[name][place] += change
    return replace(plan, **columns)


def rules_broken(firm, plan):
    """Return the rules that the plan breaks, without the places where it does."""
    return {line.rpartition(": ")[2] for line in broken_rules(firm, plan)}


# ---- Plans and their figures ----


def test_a_valid_plan_passes_with_its_own_objective_and_no_other():
    worth = objective(FIRM, PLAN)

    with_its_own = broken_rules(FIRM, PLAN, worth)
    with_another = broken_rules(FIRM, PLAN, worth + 1)

    assert with_its_own == []
    assert "is worth" in with_another[0]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("column", PLAN_COLUMNS)
def test_any_one_figure_changed_is_caught(seed, column):
    rules = ["cover", "teams"][: seed % 3]
    firm = with_rules(random_firm(seed, whole_people=seed % 4 > 0), seed, rules)
    plan = first_guess(firm)
    place = tuple(np.random.default_rng(seed).integers(firm.shape))
    change = 1e6 if "hours" in column else 1

    before = broken_rules(firm, plan)
    after = broken_rules(firm, nudged(plan, place, **{column: change}))

    assert before == []
    assert after != []


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"retirement": FIRM.retirement + 0.1}, "retirements follow the rate"),
        (
            {"poor_performance": FIRM.poor_performance + 0.1},
            "poor performance follows the rate",
        ),
        ({"turnover": FIRM.turnover + 0.1}, "turnover follows the rates"),
        ({"whole_teams": True}, "work is sold by whole teams"),
        ({"offsets": FIRM.offsets - 0.1}, "an offset is less than a person"),
        ({"min_income": FIRM.max_income}, "the minimum income is met"),
        ({"max_income": FIRM.min_income}, "the maximum income is kept"),
        ({"absence": FIRM.absence - 0.1}, "capacity follows from the people"),
    ],
)
def test_a_plan_for_other_inputs_breaks_just_that_rule(change, rule):
    firm = replace(FIRM, **change)

    broken = rules_broken(firm, PLAN)

    assert broken == {rule}


def test_a_rate_card_sets_income_and_the_most_hours():
    dearer_seniors = replace(FIRM, price=FIRM.price * [[1], [2]])

    broken = rules_broken(dearer_seniors, PLAN)

    assert broken == {
        "income is the hours at their price",
        "the maximum income is kept",
    }


@pytest.mark.parametrize(
    ("lowered", "rule"),
    [
        ("max_overtime", "overtime is within its share"),
        ("max_subcontracted", "subcontracting is within its share"),
        ("overtime_cost", "is worth"),
        ("subcontractor_cost", "is worth"),
    ],
)
def test_cover_stays_within_its_shares_and_is_paid_for(lowered, rule):
    firm = replace(
        FIRM,
        max_income=2 * FIRM.max_income,
        max_overtime=np.full(FIRM.shape, 0.05),
        max_subcontracted=np.full(FIRM.shape, 0.05),
        overtime_cost=np.full(FIRM.shape, 50),
        subcontractor_cost=np.full(FIRM.shape, 60),
    )
    other_firm = replace(firm, **{lowered: 0.9 * getattr(firm, lowered)})
    plan = play(firm, PLAN.moves)
    worth = objective(firm, plan)

    in_its_own_firm = broken_rules(firm, plan, worth)
    in_the_other = broken_rules(other_firm, plan, worth)

    assert in_its_own_firm == []
    assert rule in in_the_other[0]


# ---- People ----


def test_promoting_more_than_the_eligible():
    firm = replace(FIRM, promotion_eligibility=FIRM.promotion_eligibility / 2)

    broken = rules_broken(firm, PLAN)

    assert broken == {"only the eligible are promoted", "the eligible follow the rate"}


@pytest.mark.parametrize(
    ("count", "rule"),
    [
        ("turnover", "turnover follows the rates"),
        ("eligible", "the eligible follow the rate"),
    ],
)
def test_counts_follow_their_offsets_exactly(count, rule):
    offsets = FIRM.offsets.copy()
    offsets[RatedCounts._fields.index(count)] = 0.9
    firm = replace(FIRM, offsets=offsets, carries_remainders=True)

    by_a_plan_for_other_offsets = rules_broken(firm, PLAN)
    by_its_own_plan = rules_broken(firm, first_guess(firm))

    assert rule in by_a_plan_for_other_offsets
    assert by_its_own_plan == set()


def test_dismissing_beside_an_arrival():
    plan = nudged(
        PLAN,
        LAST_JUNIORS,
        hired=1,
        dismissed=1,
        capacity_hours=-300,
        hours_sold=-300,
        income=-30_000,
    )

    if_restricted = rules_broken(FIRM, plan)
    if_flexible = rules_broken(replace(FIRM, flexible_promotion=True), plan)

    assert if_restricted == {"a grade that takes people in dismisses nobody"}
    assert if_flexible == {"a grade that hires dismisses nobody"}


def passing_over():
    """Return a plan in which Audit takes in no senior in the last year."""
    moves = PLAN.moves
    moves[AUDIT, [HIRED, PROMOTED_IN], SENIOR, LAST_YEAR] = 0
    return play(NO_MINIMUM, moves)


def test_only_automatic_promotion_forbids_passing_someone_over():
    plan = passing_over()

    if_restricted = rules_broken(NO_MINIMUM, plan)
    if_automatic = rules_broken(replace(NO_MINIMUM, automatic_promotion=True), plan)

    assert if_restricted == set()
    assert if_automatic == {"automatic promotion passes nobody over"}


def test_only_flexible_promotion_allows_hiring_over_someone_eligible():
    plan = nudged(
        passing_over(), LAST_SENIORS, hired=1, headcount=1, capacity_hours=1350
    )

    if_restricted = rules_broken(NO_MINIMUM, plan)
    if_flexible = rules_broken(replace(NO_MINIMUM, flexible_promotion=True), plan)

    assert if_restricted == {"nobody is hired over someone eligible"}
    assert if_flexible == set()


def test_hiring_half_a_person():
    plan = nudged(PLAN, LAST_JUNIORS, hired=0.5, headcount=0.5, capacity_hours=600)

    broken = rules_broken(FIRM, plan)

    assert broken == {"people are whole"}


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"dismissed": -1}, "decisions are not negative"),
        ({"dismissed": 99}, "no more leave than there are"),
        ({"hours_sold": 5000}, "hours sold fit the capacity"),
    ],
    ids=str,
)
def test_a_figure_that_is_out_of_range(change, rule):
    plan = nudged(PLAN, LAST_JUNIORS, **change)

    broken = rules_broken(FIRM, plan)

    assert rule in broken


# ---- Limits ----


@pytest.mark.parametrize(
    "kind",
    [
        LimitKind.MAX_HIRES,
        LimitKind.MAX_DISMISSALS,
        LimitKind.MAX_HEADCOUNT,
        LimitKind.MAX_LABOUR_COST,
    ],
)
def test_each_limit_holds_up_to_its_cap_and_no_further(kind):
    moves = PLAN.moves
    moves[TAX, HIRED, JUNIOR, FIRST_YEAR] = 0
    moves[TAX, DISMISSED, JUNIOR, FIRST_YEAR] = 2
    plan = play(NO_MINIMUM, moves)
    counted = {
        LimitKind.MAX_HIRES: plan.hired,
        LimitKind.MAX_DISMISSALS: plan.dismissed,
        LimitKind.MAX_HEADCOUNT: plan.headcount,
        LimitKind.MAX_LABOUR_COST: plan.headcount * NO_MINIMUM.labour_cost,
    }
    used = counted[kind][:, :, FIRST_YEAR].sum()
    just_enough = with_limit(NO_MINIMUM, kind, used, years=[FIRST_YEAR])
    too_tight = with_limit(NO_MINIMUM, kind, used - 1, years=[FIRST_YEAR])

    if_just_enough = broken_rules(just_enough, plan)
    if_too_tight = broken_rules(too_tight, plan)

    assert if_just_enough == []
    assert kind in if_too_tight[0]


@pytest.mark.parametrize(
    ("kind", "column", "tighter"),
    [
        (LimitKind.MIN_HIRES, "hired", 1),
        (LimitKind.MIN_HEADCOUNT, "headcount", 1),
        (LimitKind.MIN_PROMOTIONS, "promoted_in", 1),
        (LimitKind.MAX_PROMOTIONS, "promoted_in", -1),
    ],
)
def test_minimums_and_promotions_of_one_practice(kind, column, tighter):
    used = getattr(PLAN, column)[TAX, :, FIRST_YEAR].sum()
    scope = {"practices": (TAX,), "years": [FIRST_YEAR]}
    just_enough = with_limit(FIRM, kind, used, **scope)
    too_tight = with_limit(FIRM, kind, used + tighter, **scope)

    if_just_enough = broken_rules(just_enough, PLAN)
    if_too_tight = broken_rules(too_tight, PLAN)

    assert if_just_enough == []
    assert kind in if_too_tight[0]


@pytest.mark.parametrize("peak", [FIRST_YEAR, LAST_YEAR], ids=["a fall", "a rise"])
def test_the_hiring_change_holds_both_ways(peak):
    moves = PLAN.moves
    moves[AUDIT, HIRED, JUNIOR, peak] += 9
    plan = play(FIRM, moves)
    first, second = plan.hired.sum(axis=(0, 1))
    share = (abs(second - first) - 1) / first
    just_enough = with_limit(FIRM, LimitKind.MAX_HIRING_CHANGE, share)
    too_tight = with_limit(FIRM, LimitKind.MAX_HIRING_CHANGE, share - 0.01)

    if_just_enough = broken_rules(just_enough, plan)
    if_too_tight = broken_rules(too_tight, plan)

    assert if_just_enough == []
    assert if_too_tight != []


# ---- Transfers and known moves ----


def with_a_transfer(arrivals=1):
    """Return a plan in which a junior departs from Audit, and so many reach Tax."""
    decisions = 0 * PLAN.decisions
    decisions[AUDIT, [DISMISSED, MOVED_OUT], JUNIOR, LAST_YEAR] = 1
    decisions[TAX, [HIRED, MOVED_IN], JUNIOR, LAST_YEAR] = arrivals
    return play(WITH_A_POOL, decisions)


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
    ids=["valid", "too many arrive", "two pools", "no pool", "no transfer cost"],
)
def test_each_rule_of_transfers(change, arrivals, rules):
    firm = replace(WITH_A_POOL, **change)

    broken = rules_broken(firm, with_a_transfer(arrivals))

    assert broken == rules


def test_a_transfer_counts_in_its_own_limit_alone():
    plan = with_a_transfer()
    no_hires = with_limit(WITH_A_POOL, LimitKind.MAX_HIRES, 0)
    no_hires_or_dismissals = with_limit(no_hires, LimitKind.MAX_DISMISSALS, 0)
    no_transfers = with_limit(WITH_A_POOL, LimitKind.MAX_TRANSFERS, 0)

    under_other_limits = broken_rules(no_hires_or_dismissals, plan)
    under_its_own = broken_rules(no_transfers, plan)

    assert under_other_limits == []
    assert under_its_own != []


def test_a_transfer_is_paid_for():
    plan = with_a_transfer()
    dearer = replace(WITH_A_POOL, transfer_cost=WITH_A_POOL.transfer_cost + 9)

    broken = broken_rules(dearer, plan, objective(WITH_A_POOL, plan))

    assert broken != []


def test_a_departure_counts_as_a_dismissal_beside_a_hire():
    plan = nudged(with_a_transfer(), LAST_JUNIORS, hired=1, headcount=1)

    broken = rules_broken(WITH_A_POOL, plan)

    assert "a grade that takes people in dismisses nobody" in broken


def test_known_joiners_count_as_hires():
    firm = WITH_KNOWN_MOVES
    plan = play(firm, 0 * PLAN.moves)

    without_a_limit = broken_rules(firm, plan, objective(firm, plan))
    under_a_cap = broken_rules(with_limit(firm, LimitKind.MAX_HIRES, 3), plan)

    assert without_a_limit == []
    assert under_a_cap != []


def test_known_moves_must_happen():
    moves = play(WITH_KNOWN_MOVES, 0 * PLAN.moves).moves
    without_them = play(WITH_A_POOL, moves)

    broken = rules_broken(WITH_KNOWN_MOVES, without_them)

    assert "known moves happen" in broken


def test_known_leavers_must_be_there():
    plan = play(WITH_KNOWN_MOVES, 0 * PLAN.moves)
    too_many = replace(WITH_KNOWN_MOVES, leaving=30 * WITH_KNOWN_MOVES.leaving)

    broken = rules_broken(too_many, plan)

    assert "known leavers are there to leave" in broken


# ---- The verifier shares no code with the rest ----


def only_its_fields(instance):
    """Return the fields of a dataclass, without its methods and properties."""
    values = {field.name: getattr(instance, field.name) for field in fields(instance)}
    return SimpleNamespace(**values)


def test_it_imports_nothing_of_ours_but_the_kinds_of_limit():
    """Imports that are only for type checking don't count."""
    tree = ast.parse(inspect.getsource(verifier))
    tree.body = [
        node
        for node in tree.body
        if not ast.unparse(node).startswith("if TYPE_CHECKING")
    ]

    imports = {
        ast.unparse(node)
        for node in ast.walk(tree)
        if isinstance(node, ast.Import | ast.ImportFrom)
    }

    assert imports == {
        "from __future__ import annotations",
        "import math",
        "from collections.abc import Iterator",
        "from typing import TYPE_CHECKING, Any",
        "import numpy as np",
        "from .limits import LimitKind",
    }


def test_it_uses_only_the_names_of_the_kinds_of_limit():
    kind_works_out = {
        name
        for name, value in vars(LimitKind).items()
        if isinstance(value, property) or inspect.isfunction(value)
    }
    tree = ast.parse(inspect.getsource(verifier))

    used = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}

    assert "is_minimum" in kind_works_out
    assert used & kind_works_out == set()


def test_it_reads_nothing_that_a_firm_a_plan_or_a_limit_works_out():
    firm = only_its_fields(with_limit(FIRM, LimitKind.MAX_HIRES, 99))
    firm.limits = [only_its_fields(limit) for limit in firm.limits]
    plan = only_its_fields(PLAN)

    broken = broken_rules(firm, plan, objective(FIRM, PLAN))

    assert broken == []
