"""With any rules on and any limits, the default method, the whole model and exhaustive search agree."""

import math
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan.model.limits import LIMITS_TAB_KINDS
from consultplan.solving import CBC, HIGHS, routes, tuning

from ..support.exhaustive import exhaustive_optimum
from ..support.random_firms import random_firm, with_limit, with_rules
from ..support.solving import best_of, seeded

RULES = (
    "rate card",
    "cover",
    "teams",
    "offsets",
    "flexible",
    "known moves",
    "changing mix",
    "short teams",
    "transfers",
)
MOST = 4  # people in a place, so that everything can be tried
seeds, some_rules = st.integers(0, 10**6), st.sets(st.sampled_from(RULES)).map(sorted)


def members(size):
    return st.sets(st.integers(0, size - 1), min_size=1).map(
        lambda chosen: tuple(sorted(chosen))
    )


def tiny_firm(seed, shape, rules, most=MOST):
    firm = with_rules(random_firm(seed, *shape, size=2), seed, rules)
    for p, g in np.ndindex(shape[:2]):
        firm = with_limit(firm, "Max headcount", most, (g,), (p,))
    return firm


def by_prices_alone(firm):
    """Without the whole model that small firms get, which would hide a wrong bound. A few branches show as much."""
    with mock.patch.multiple(
        tuning, SMALL_FIRM=0, TINY_FIRM=0, MOST_BRANCHES=4, PAIRINGS=2
    ):
        route = routes.route_for(firm) if firm.whole_people else routes.COUPLED_FTE
        return best_of(
            firm, seconds=3, route=route
        )  # a bound must hold whenever the search stops


def assert_all_find(firm, optimum, solver):
    for best in (best_of(firm, "single", solver), best_of(firm, "auto", solver)):
        assert (
            best.is_closed
            and best.objective == pytest.approx(optimum, abs=0.5)
            and best.bound >= optimum - 0.5
        )
    priced = by_prices_alone(firm)
    assert priced.objective - 0.5 <= optimum <= priced.bound + 0.5
    return best.plan


@pytest.mark.parametrize("rule", RULES[:-1])
@seeded(6)
@given(
    seed=seeds,
    others=some_rules,
    shape=st.sampled_from([(1, 3, 2), (1, 2, 3), (2, 2, 1)]),
)
def test_each_rule(rule, seed, others, shape):
    firm = tiny_firm(seed, shape, {rule, *others})
    assert_all_find(firm, exhaustive_optimum(firm, MOST), (CBC, HIGHS)[seed % 2])


@pytest.mark.parametrize(
    "kind", [None, "Max hires", "Max dismissals", "Max transfers", "Min hires"]
)
def test_transfers(kind):
    moved = 0
    for seed in range(1, 7):
        rules = [
            "transfers",
            *(rule for bit, rule in enumerate(RULES[2:6]) if seed * 5 >> bit & 1),
        ]
        firm = tiny_firm(
            seed, (2, 2, 1 + (seed == 6 and kind == "Max transfers")), rules
        )
        firm = (
            with_limit(firm, kind, seed % 2 + (kind != "Max dismissals"))
            if kind
            else firm
        )
        plan = assert_all_find(
            firm, exhaustive_optimum(firm, MOST), (CBC, HIGHS)[seed // 2 % 2]
        )
        moved += plan is not None and plan.transferred_in.sum()
    assert moved


@pytest.mark.parametrize("kind", LIMITS_TAB_KINDS)
@seeded(4)
@given(seed=seeds, rules=some_rules, data=st.data())
def test_each_limit_on_any_slice(kind, seed, rules, data):
    shape = (
        (1, 2, 3)
        if kind == "Max hiring change" and seed % 4 != 1
        else (2, 2, 1 + (kind == "Max hiring change"))
    )
    amount = data.draw(st.integers(0, 4)) * {
        "Max labour cost": 90_000,
        "Max hiring change": 0.2,
    }.get(kind, 1)
    practices, grades = (data.draw(members(size)) for size in shape[:2])
    most = 2 if shape == (2, 2, 2) else MOST
    firm = with_limit(
        tiny_firm(seed, shape, rules, most), kind, amount, grades, practices
    )
    assert_all_find(firm, exhaustive_optimum(firm, most), (CBC, HIGHS)[seed // 2 % 2])


@seeded(10)
@given(
    seed=seeds,
    rules=some_rules,
    kind=st.sampled_from(list(LIMITS_TAB_KINDS)),
    data=st.data(),
)
def test_bounds_from_prices_hold_for_larger_firms_and_in_fte(seed, rules, kind, data):
    firm = with_rules(
        random_firm(seed, 3, 3, 2, size=4, whole_people=seed % 5 > 0), seed, rules
    )
    amount = data.draw(st.integers(1, 9)) * {
        "Max labour cost": 150_000,
        "Max hiring change": 0.1,
    }.get(kind, 1)
    firm = with_limit(firm, kind, amount, data.draw(members(3)), data.draw(members(3)))
    single, priced = best_of(firm, "single"), by_prices_alone(firm)
    assert (
        single.is_closed
        and priced.objective - 0.5 <= single.objective <= priced.bound + 0.5
    )
    assert math.isfinite(priced.objective) == math.isfinite(single.objective)


@pytest.mark.parametrize("kind", ["Max hires", "Min hires"])
def test_a_limit_on_one_practice_leaves_the_other_alone(kind):
    firm = random_firm(
        6, size=10, pyramid_penalty=np.zeros(3), min_income=np.zeros((2, 2))
    )
    free = best_of(firm).plan
    limited = by_prices_alone(
        with_limit(
            firm,
            kind,
            0 if "Max" in kind else 1 + free.hired[0].sum(axis=0).max(),
            practices=(0,),
        )
    ).plan
    assert (
        free.hired[0].any()
        and free.hired[1].any()
        and not np.array_equal(limited.hired[0], free.hired[0])
    )
    assert np.array_equal(limited.moves[1], free.moves[1])
