"""The simulation against what can be worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from consultplan.model.accounts import costs, profit
from consultplan.model.flows import play
from consultplan.model.futures import demand_factors, people_in_futures
from consultplan.model.guesses import first_guess
from consultplan.model.moves import DISMISSED, HIRED, PROMOTED_IN
from consultplan.results import likely_range
from consultplan.results.likely_range import Chances, Hiring, simulate

from ..support.futures import CHANCES, doing_nothing, firm_with
from ..support.random_firms import random_firm, with_limit, with_rules
from ..support.tabs import base_firm


def test_one_grade_is_binomial():
    firm = firm_with(1, 2, [50], turnover=0.13, retirement=0.07)
    headcount = simulate(firm, doing_nothing(firm), CHANCES)[
        Hiring.KEPT_FIXED
    ].headcount
    stay = np.array([0.8, 0.64])
    assert headcount.mean(axis=0) == pytest.approx(50 * stay, rel=0.002)
    assert headcount.var(axis=0) == pytest.approx(50 * stay * (1 - stay), rel=0.03)


def test_several_grades_follow_the_markov_chain():
    leave, rise = np.array([0.3, 0.15, 0.02]), np.array([0.25, 0.1, 0])
    firm = firm_with(
        3,
        4,
        [40, 9, 3],
        turnover=leave,
        promotion_eligibility=rise,
        poor_performance=0.05,
    )
    plan = first_guess(firm)
    step = np.diag(1 - leave - rise - 0.05) + np.diag(rise[:-1], 1)
    expected = [firm.opening[0]]
    for year in range(4):
        expected.append(expected[-1] @ step + plan.hired[0, :, year])
    assert simulate(firm, plan, CHANCES)[Hiring.KEPT_FIXED].headcount.mean(
        axis=0
    ) == pytest.approx(np.sum(expected[1:], axis=1), rel=0.003)


@pytest.mark.parametrize("rate", [0.6, 0.05])
def test_the_passed_over_leave_at_their_own_rate(rate):
    firm = firm_with(
        2,
        1,
        [200, 0],
        turnover=0.2,
        passed_over_turnover=rate,
        promotion_eligibility=[0.3, 0],
    )
    firm = replace(firm, automatic_promotion=False)
    assert simulate(firm, doing_nothing(firm), CHANCES)[
        Hiring.KEPT_FIXED
    ].exits.mean() == pytest.approx(140 * 0.2 + 60 * rate, rel=0.004)


def test_with_no_chance_every_future_is_the_plan():
    firm = firm_with(2, 3, [20, 5])
    plan = first_guess(firm)
    for outcomes in simulate(firm, plan, replace(CHANCES, futures=100)).values():
        assert outcomes.profit == pytest.approx(
            np.tile(profit(firm, plan).sum(axis=(0, 1)), (100, 1))
        )
        assert not outcomes.short.any()


def test_topping_up_reaches_the_planned_headcount_within_the_limits(tabs):
    firm = base_firm(tabs)
    plan, few = first_guess(firm), replace(CHANCES, futures=2000)
    free = simulate(firm, plan, few)[Hiring.TOPPED_UP]
    assert (
        free.headcount >= plan.headcount.sum(axis=(0, 1))
    ).all() and free.hired.max() > 12
    capped = simulate(with_limit(firm, "Max hires", 9), plan, few)[Hiring.TOPPED_UP]
    assert (
        capped.hired[:, 0].tolist() == np.minimum(free.hired[:, 0], 9).tolist()
        and capped.hired.max() == 9
    )
    assert (
        simulate(with_limit(firm, "Max headcount", 48), plan, few)[
            Hiring.TOPPED_UP
        ].headcount.max()
        == 48
    )


def test_the_firms_demand_has_its_own_spread_and_the_practices_only_move_work_between_them(
    tabs,
):
    firm = base_firm(tabs)
    factors = demand_factors(firm, 100_000, (0.1, 0.2), np.random.default_rng(0))[
        :, :, 0
    ]
    in_all = factors @ firm.max_income[:, 0] / firm.max_income[:, 0].sum()
    assert (in_all.mean(), in_all.std()) == pytest.approx((1, 0.1), abs=0.002)
    assert np.log(factors[:, 0] / factors[:, 1]).var() == pytest.approx(
        2 * np.log(1.04), rel=0.02
    )


def test_income_follows_each_futures_demand():
    firm = firm_with(1, 1, [30])
    firm = replace(
        firm, min_income=np.zeros((1, 1)), max_income=10 * firm.income_per_head[:, 0]
    )
    income = (
        simulate(firm, doing_nothing(firm), replace(CHANCES, firm_spread=0.1))[
            Hiring.KEPT_FIXED
        ].income
        / firm.max_income
    )
    assert (income.mean(), income.std()) == pytest.approx((1, 0.1), abs=0.002)


@pytest.mark.parametrize(
    "rules", [[], ["rate card", "cover"], ["rate card", "cover", "teams"]], ids=str
)
def test_futures_pay_every_cost_and_sell_by_the_plans_rules(rules):
    """Rates of 0 and 1 leave nothing to chance."""
    fates = {
        "promotion_eligibility": [1, 0, 0, 0, 0],
        "retirement": [0, 0, 1, 0, 0],
        "poor_performance": [0, 0, 0, 1, 0],
    }
    firm = with_rules(firm_with(5, 1, [3, 2, 2, 2, 9], **fates), 3, rules)
    moves = np.zeros((1, 4, 5, 1))
    moves[0, HIRED, [0, 2, 3]], moves[0, DISMISSED, 4] = 2, 6
    plan = play(firm, moves)
    spent = {name for name, cost in costs(firm, plan).items() if cost.sum() > 0}
    assert len(spent) >= 5 + bool(rules)
    for outcomes in simulate(firm, plan, replace(CHANCES, futures=100)).values():
        assert outcomes.profit == pytest.approx(
            np.full((100, 1), profit(firm, plan).sum())
        )


@pytest.mark.parametrize("automatic", [False, True])
@pytest.mark.parametrize("grades", [None, (1,)], ids=["firm", "grade"])
def test_futures_keep_a_cap_on_promotions(automatic, grades):
    firm = random_firm(
        3, size=30, automatic_promotion=automatic, opening=np.full((2, 3), 20.0)
    )
    plan = first_guess(firm)
    counted = np.s_[..., grades or (1, 2), :]
    cap = plan.promoted_in[counted].sum(axis=(0, 1)).max()
    for top_up in (False, True):
        free, capped = (
            people_in_futures(one, plan, 500, top_up, np.random.default_rng(1))
            for one in (firm, with_limit(firm, "Max promotions", cap, grades))
        )
        most = [
            one["promoted_in"][counted].sum(axis=(1, 2)).max() for one in (free, capped)
        ]
        assert most[0] > most[1] == cap
        passed_over = capped["eligible"][:, :, :-1] > capped["promoted_in"][:, :, 1:]
        assert passed_over.any() and not capped["hired"][:, :, 1:][passed_over].any()


def test_topping_up_keeps_minimums(tabs):
    firm = base_firm(tabs)
    plan, few = first_guess(firm), replace(CHANCES, futures=500)
    planned = plan.hired.sum(axis=(0, 1)).min()
    assert simulate(firm, plan, few)[Hiring.TOPPED_UP].hired.min() < planned
    assert (
        simulate(with_limit(firm, "Min hires", planned), plan, few)[
            Hiring.TOPPED_UP
        ].hired.min()
        == planned
    )
    steady = simulate(with_limit(firm, "Max hiring change", 0.5), plan, few)[
        Hiring.TOPPED_UP
    ].hired
    assert (steady[:, 1] <= 1.5 * steady[:, 0] + 1).all()


def test_the_range_is_the_futures_own_moved_to_lie_around_each_years_profit(tabs):
    firm, chances = base_firm(tabs), Chances(20_000)
    plan = first_guess(firm)
    futures, planned = (
        simulate(firm, plan, chances)[Hiring.TOPPED_UP].profit,
        profit(firm, plan).sum(axis=(0, 1)),
    )
    low, high = np.percentile(
        futures - futures.mean(axis=0) + planned, (10, 90), axis=0
    )
    found = likely_range.outlook(firm, plan, chances)
    assert found.mean == pytest.approx([*planned, planned.sum()])
    assert [*found.low[:-1], *found.high[:-1]] == pytest.approx(
        [*low, *high], abs=0.1 * (high - low).max()
    )
    assert found.moved == pytest.approx(
        (planned - futures.mean(axis=0)).sum(), rel=0.15
    )


def test_part_time_people_stay_part_time():
    firm = replace(firm_with(2, 2, [3.5, 0.5], turnover=[0, 0.2]), whole_people=False)
    people = people_in_futures(
        firm, doing_nothing(firm), 4000, False, np.random.default_rng(1)
    )["headcount"]
    assert set(people[:, 0, 0].ravel()) == {3.5} and set(people[:, 0, 1].ravel()) == {
        0,
        0.5,
    }
    assert people[:, 0, 1].mean(axis=0) == pytest.approx([0.4, 0.32], abs=0.01)


@pytest.mark.parametrize("top_up", [False, True])
def test_a_future_promotes_nobody_into_a_grade_that_is_full_unless_that_was_promised(
    top_up,
):
    firm = with_rules(
        firm_with(2, 1, [100, 20], turnover=[0, 0.25], promotion_eligibility=[0.5, 0]),
        0,
        ["flexible"],
    )
    moves = np.zeros((1, 4, 2, 1))
    moves[0, PROMOTED_IN, 1] = 5
    free, promised = (
        people_in_futures(one, play(firm, moves), 300, top_up, np.random.default_rng(1))
        for one in (firm, with_limit(firm, "Min promotions", 5))
    )
    assert (
        free["headcount"][:, 0, 1].max() == 20
        and free["promoted_in"][:, 0, 1].min() < 5
    )
    assert promised["promoted_in"][:, 0, 1].min() == 5


def test_under_flexible_promotion_topping_up_hires_the_planned_number_first():
    firm = firm_with(
        2, 1, [100, 20], turnover=[0, 0.25], promotion_eligibility=[0.5, 0]
    )
    firm = with_rules(firm, 0, ["flexible"])
    moves = np.zeros((1, 4, 2, 1))
    moves[0, HIRED, 1] = 5
    seniors = {
        name: one[:, 0, 1, 0]
        for name, one in people_in_futures(
            firm, play(firm, moves), 300, True, np.random.default_rng(1)
        ).items()
    }
    assert (seniors["hired"] == np.minimum(seniors["turnover"], 5)).all() and seniors[
        "promoted_in"
    ].any()
    assert (seniors["headcount"] == 20).all()
