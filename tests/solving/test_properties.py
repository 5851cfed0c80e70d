"""The default method, the whole model and exhaustive search agree under any rules.

They do so under any limits too.
"""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan.model.limits import LIMITS_TAB_KINDS, LimitKind
from consultplan.solving import CBC, HIGHS, Method

from ..support.agreement import (
    MOST,
    assert_all_find,
    assert_encloses,
    by_prices_alone,
    tiny_firm,
)
from ..support.exhaustive import exhaustive_optimum
from ..support.random_firms import drawn_rules, random_firm, with_limit, with_rules
from ..support.solving import best_of, seeded

RULES_INSIDE_A_PRACTICE = (
    "rate card",
    "cover",
    "teams",
    "offsets",
    "flexible",
    "known moves",
    "changing mix",
    "short teams",
)
RULES = (*RULES_INSIDE_A_PRACTICE, "transfers")
SOLVERS = (CBC, HIGHS)


seeds = st.integers(0, 10**6)
some_rules = st.sets(st.sampled_from(RULES)).map(sorted)


def members(size):
    """Draw the positions of one or more of so many practices or grades."""
    chosen = st.sets(st.integers(0, size - 1), min_size=1)
    return chosen.map(sorted).map(tuple)


def test_every_rule_that_can_be_drawn_is_tried_here():
    drawn = drawn_rules(random_firm(seed=0), seed=0)

    assert set(drawn) == set(RULES)


@pytest.mark.parametrize("rule", RULES_INSIDE_A_PRACTICE)
@seeded(6)
@given(
    seed=seeds,
    others=some_rules,
    shape=st.sampled_from([(1, 3, 2), (1, 2, 3), (2, 2, 1)]),
)
def test_each_rule(rule, seed, others, shape):
    firm = tiny_firm(seed, shape, {rule, *others})

    optimum = exhaustive_optimum(firm, MOST)

    assert_all_find(firm, optimum, SOLVERS[seed % 2])


OTHER_RULES_BY_SEED = {
    1: ["teams", "flexible"],
    2: ["offsets", "known moves"],
    3: ["teams", "offsets", "flexible", "known moves"],
    4: ["flexible"],
    5: ["teams", "known moves"],
    6: ["offsets", "flexible", "known moves"],
}


@pytest.mark.parametrize(
    ("kind", "smallest_amount"),
    [
        (None, None),
        (LimitKind.MAX_HIRES, 1),
        (LimitKind.MAX_DISMISSALS, 0),
        (LimitKind.MAX_TRANSFERS, 1),
        (LimitKind.MIN_HIRES, 1),
    ],
    ids=["no limit", "Max hires", "Max dismissals", "Max transfers", "Min hires"],
)
def test_transfers(kind, smallest_amount):
    moved = 0
    for seed, others in OTHER_RULES_BY_SEED.items():
        years = 2 if seed == 6 and kind == LimitKind.MAX_TRANSFERS else 1
        firm = tiny_firm(seed, (2, 2, years), ["transfers", *others])
        if kind:
            firm = with_limit(firm, kind, smallest_amount + seed % 2)

        optimum = exhaustive_optimum(firm, MOST)

        plan = assert_all_find(firm, optimum, SOLVERS[seed // 2 % 2])
        if plan is not None:
            moved += plan.transferred_in.sum()

    assert moved > 0


def shape_for(kind, seed):
    """Return the practices, grades and years of a firm that can show such a limit."""
    if kind != LimitKind.MAX_HIRING_CHANGE:
        return 2, 2, 1
    return (2, 2, 2) if seed % 4 == 1 else (1, 2, 3)


@pytest.mark.parametrize("kind", LIMITS_TAB_KINDS)
@seeded(4)
@given(seed=seeds, rules=some_rules, data=st.data())
def test_each_limit_on_any_slice(kind, seed, rules, data):
    shape = shape_for(kind, seed)
    most = 2 if shape == (2, 2, 2) else MOST
    steps = {LimitKind.MAX_LABOUR_COST: 90_000, LimitKind.MAX_HIRING_CHANGE: 0.2}
    amount = data.draw(st.integers(0, 4)) * steps.get(kind, 1)
    free = tiny_firm(seed, shape, rules, most=most)
    practices = data.draw(members(len(free.practices)))
    grades = data.draw(members(len(free.grades)))
    firm = with_limit(free, kind, amount, grades=grades, practices=practices)

    optimum = exhaustive_optimum(firm, most)

    assert_all_find(firm, optimum, SOLVERS[seed // 2 % 2])


@seeded(10)
@given(
    seed=seeds,
    rules=some_rules,
    kind=st.sampled_from(list(LIMITS_TAB_KINDS)),
    data=st.data(),
)
def test_bounds_from_prices_hold_for_larger_firms_and_in_fte(seed, rules, kind, data):
    firm = random_firm(
        seed, practices=3, grades=3, years=2, size=4, whole_people=seed % 5 > 0
    )
    firm = with_rules(firm, seed, rules)
    steps = {LimitKind.MAX_LABOUR_COST: 150_000, LimitKind.MAX_HIRING_CHANGE: 0.1}
    amount = data.draw(st.integers(1, 9)) * steps.get(kind, 1)
    grades = data.draw(members(3))
    practices = data.draw(members(3))
    firm = with_limit(firm, kind, amount, grades=grades, practices=practices)

    single = best_of(firm, Method.SINGLE)
    priced = by_prices_alone(firm)

    assert single.is_closed
    assert_encloses(priced, single.objective)
    assert math.isfinite(priced.objective) == math.isfinite(single.objective)


@pytest.mark.parametrize("kind", [LimitKind.MAX_HIRES, LimitKind.MIN_HIRES])
def test_a_limit_on_one_practice_leaves_the_other_alone(kind):
    firm = random_firm(
        6, size=10, pyramid_penalty=np.zeros(3), min_income=np.zeros((2, 2))
    )
    free = best_of(firm).plan
    most_in_a_year = free.hired[0].sum(axis=0).max()
    amount = most_in_a_year + 1 if kind.is_minimum else 0

    limited = by_prices_alone(with_limit(firm, kind, amount, practices=(0,))).plan

    assert free.hired[0].any()
    assert free.hired[1].any()
    assert not np.array_equal(limited.hired[0], free.hired[0])
    assert np.array_equal(limited.moves[1], free.moves[1])
