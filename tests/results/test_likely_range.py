"""The simulated futures agree with what can be worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from consultplan.model.accounts import costs, profit
from consultplan.model.flows import play
from consultplan.model.futures import demand_factors, people_in_futures
from consultplan.model.guesses import first_guess
from consultplan.model.moves import DISMISSED, HIRED, PROMOTED_IN, no_moves
from consultplan.results.likely_range import Chances, Hiring, outlook, simulate

from ..support.futures import CHANCES, doing_nothing, firm_with, with_work_for
from ..support.random_firms import random_firm, with_limit, with_rules
from ..support.tabs import base_firm

JUNIOR = 0
SENIOR = 1
EACH_HIRING = pytest.mark.parametrize(
    "top_up", [False, True], ids=["kept fixed", "topped up"]
)


def kept_fixed(firm, plan, chances=CHANCES):
    """Return the outcomes of the futures in which the firm keeps to its plan."""
    return simulate(firm, plan, chances)[Hiring.KEPT_FIXED]


def topped_up(firm, plan, futures):
    """Return the outcomes of so many futures in which the firm tops up its hiring."""
    return simulate(firm, plan, replace(CHANCES, futures=futures))[Hiring.TOPPED_UP]


def people_of(firm, plan, futures, top_up):
    """Draw the people by [future, practice, grade, year], always from the same seed."""
    random = np.random.default_rng(1)
    return people_in_futures(firm, plan, futures=futures, top_up=top_up, random=random)


def in_grade(people, grade):
    """Return one grade of a firm with one practice, with counts by [future, year]."""
    return {name: counts[:, 0, grade] for name, counts in people.items()}


def flexible_firm():
    """Return a firm that may promote 50 juniors, and loses about 5 of 20 seniors."""
    firm = firm_with(
        staff=[100, 20], years=1, turnover=[0, 0.25], promotion_eligibility=[0.5, 0]
    )
    return with_rules(firm, seed=0, rules=["flexible"])


def five_new_seniors(firm, move):
    """Return the plan whose only decision is to bring in five seniors by this move."""
    moves = no_moves(*firm.shape)
    moves[0, move, SENIOR] = 5
    return play(firm, moves)


def test_one_grade_is_binomial():
    firm = firm_with(staff=[50], years=2, turnover=0.13, retirement=0.07)

    headcount = kept_fixed(firm, doing_nothing(firm)).headcount

    stay = np.array([0.8, 0.64])
    assert headcount.mean(axis=0) == pytest.approx(50 * stay, rel=0.002)
    assert headcount.var(axis=0) == pytest.approx(50 * stay * (1 - stay), rel=0.03)


def test_several_grades_follow_the_markov_chain():
    leave = np.array([0.3, 0.15, 0.02])
    rise = np.array([0.25, 0.1, 0])
    firm = firm_with(
        staff=[40, 9, 3],
        years=4,
        turnover=leave,
        promotion_eligibility=rise,
        poor_performance=0.05,
    )
    plan = first_guess(firm)
    step = np.diag(1 - leave - rise - 0.05) + np.diag(rise[:-1], 1)
    staff = firm.opening[0]
    expected = []
    for year in range(4):
        staff = staff @ step + plan.hired[0, :, year]
        expected.append(staff.sum())

    headcount = kept_fixed(firm, plan).headcount

    assert headcount.mean(axis=0) == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize("rate", [0.6, 0.05])
def test_the_passed_over_leave_at_their_own_rate(rate):
    firm = firm_with(
        staff=[200, 0],
        years=1,
        turnover=0.2,
        passed_over_turnover=rate,
        promotion_eligibility=[0.3, 0],
    )
    firm = replace(firm, automatic_promotion=False)

    exits = kept_fixed(firm, doing_nothing(firm)).exits

    assert exits.mean() == pytest.approx(140 * 0.2 + 60 * rate, rel=0.004)


def test_part_time_people_stay_part_time():
    firm = firm_with(staff=[3.5, 0.5], years=2, turnover=[0, 0.2])
    firm = replace(firm, whole_people=False)

    people = people_of(firm, doing_nothing(firm), futures=4000, top_up=False)

    juniors = in_grade(people, JUNIOR)["headcount"]
    seniors = in_grade(people, SENIOR)["headcount"]
    assert set(juniors.ravel()) == {3.5}
    assert set(seniors.ravel()) == {0, 0.5}
    assert seniors.mean(axis=0) == pytest.approx([0.4, 0.32], abs=0.01)


def test_with_no_chance_every_future_is_the_plan():
    firm = firm_with(staff=[20, 5], years=3)
    plan = first_guess(firm)

    by_hiring = simulate(firm, plan, replace(CHANCES, futures=100))

    planned = profit(firm, plan).sum(axis=(0, 1))
    for outcomes in by_hiring.values():
        assert outcomes.profit == pytest.approx(np.tile(planned, (100, 1)))
        assert not outcomes.short.any()


@pytest.mark.parametrize(
    ("rules", "kinds_of_cost"),
    [([], 5), (["rate card", "cover"], 6), (["rate card", "cover", "teams"], 6)],
    ids=["no rules", "cover", "cover and teams"],
)
def test_futures_pay_every_cost_and_sell_by_the_plans_rules(rules, kinds_of_cost):
    """Rates of 0 and 1 leave nothing to chance."""
    firm = firm_with(
        staff=[3, 2, 2, 2, 9],
        years=1,
        promotion_eligibility=[1, 0, 0, 0, 0],
        retirement=[0, 0, 1, 0, 0],
        poor_performance=[0, 0, 0, 1, 0],
    )
    firm = with_rules(firm, seed=3, rules=rules)
    moves = no_moves(*firm.shape)
    moves[0, HIRED, [0, 2, 3]] = 2
    moves[0, DISMISSED, 4] = 6
    plan = play(firm, moves)

    by_hiring = simulate(firm, plan, replace(CHANCES, futures=100))

    paid = [name for name, cost in costs(firm, plan).items() if cost.sum() > 0]
    assert len(paid) >= kinds_of_cost
    planned = profit(firm, plan).sum()
    for outcomes in by_hiring.values():
        assert outcomes.profit == pytest.approx(np.full((100, 1), planned))


def test_the_firms_demand_has_its_own_spread_and_practices_only_move_work_about(tabs):
    firm = base_firm(tabs)
    random = np.random.default_rng(0)

    factors = demand_factors(firm, futures=100_000, spreads=(0.1, 0.2), random=random)

    first_year = factors[:, :, 0]
    max_income = firm.max_income[:, 0]
    firm_wide = first_year @ max_income / max_income.sum()
    assert firm_wide.mean() == pytest.approx(1, abs=0.002)
    assert firm_wide.std() == pytest.approx(0.1, abs=0.002)
    audit, tax = first_year.T
    assert np.log(audit / tax).var() == pytest.approx(2 * np.log(1.04), rel=0.02)


def test_income_follows_each_futures_demand():
    firm = with_work_for(firm_with(staff=[30], years=1), at_least=0, at_most=10)
    chances = replace(CHANCES, firm_spread=0.1)

    outcomes = kept_fixed(firm, doing_nothing(firm), chances)

    share_of_forecast = outcomes.income / firm.max_income
    assert share_of_forecast.mean() == pytest.approx(1, abs=0.002)
    assert share_of_forecast.std() == pytest.approx(0.1, abs=0.002)


def test_topping_up_reaches_the_planned_headcount_within_the_limits(tabs):
    firm = base_firm(tabs)
    plan = first_guess(firm)

    free = topped_up(firm, plan, futures=2000)
    few_hires = topped_up(with_limit(firm, "Max hires", 9), plan, futures=2000)
    few_people = topped_up(with_limit(firm, "Max headcount", 48), plan, futures=2000)

    assert (free.headcount >= plan.headcount.sum(axis=(0, 1))).all()
    assert free.hired.max() > 12
    assert few_hires.hired[:, 0].tolist() == np.minimum(free.hired[:, 0], 9).tolist()
    assert few_hires.hired.max() == 9
    assert few_people.headcount.max() == 48


def test_topping_up_keeps_a_minimum_of_hires(tabs):
    firm = base_firm(tabs)
    plan = first_guess(firm)
    fewest = plan.hired.sum(axis=(0, 1)).min()

    free = topped_up(firm, plan, futures=500)
    limited = topped_up(with_limit(firm, "Min hires", fewest), plan, futures=500)

    assert free.hired.min() < fewest
    assert limited.hired.min() == fewest


def test_topping_up_keeps_hiring_steady(tabs):
    firm = base_firm(tabs)
    steady = with_limit(firm, "Max hiring change", 0.5)

    outcomes = topped_up(steady, first_guess(firm), futures=500)

    first_year, second_year = outcomes.hired.T
    assert (second_year <= 1.5 * first_year + 1).all()


@EACH_HIRING
@pytest.mark.parametrize("automatic", [False, True], ids=["restricted", "automatic"])
@pytest.mark.parametrize("grades", [None, (SENIOR,)], ids=["firm", "grade"])
def test_futures_keep_a_cap_on_promotions(automatic, grades, top_up):
    opening = np.full((2, 3), 20.0)
    firm = random_firm(3, size=30, automatic_promotion=automatic, opening=opening)
    plan = first_guess(firm)
    counted = np.s_[..., grades or (1, 2), :]
    cap = plan.promoted_in[counted].sum(axis=(0, 1)).max()
    capped_firm = with_limit(firm, "Max promotions", cap, grades=grades)

    free = people_of(firm, plan, futures=500, top_up=top_up)
    capped = people_of(capped_firm, plan, futures=500, top_up=top_up)

    assert free["promoted_in"][counted].sum(axis=(1, 2)).max() > cap
    assert capped["promoted_in"][counted].sum(axis=(1, 2)).max() == cap
    # Nobody is hired into a grade while someone below it is passed over.
    passed_over = capped["eligible"][:, :, :-1] > capped["promoted_in"][:, :, 1:]
    hired_above = capped["hired"][:, :, 1:]
    assert passed_over.any()
    assert not hired_above[passed_over].any()


@EACH_HIRING
def test_a_future_promotes_nobody_into_a_full_grade_unless_that_was_promised(top_up):
    firm = flexible_firm()
    plan = five_new_seniors(firm, PROMOTED_IN)
    promising_firm = with_limit(firm, "Min promotions", 5)

    free = people_of(firm, plan, futures=300, top_up=top_up)
    promised = people_of(promising_firm, plan, futures=300, top_up=top_up)

    assert in_grade(free, SENIOR)["headcount"].max() == 20
    assert in_grade(free, SENIOR)["promoted_in"].min() < 5
    assert in_grade(promised, SENIOR)["promoted_in"].min() == 5


def test_under_flexible_promotion_topping_up_hires_the_planned_number_first():
    firm = flexible_firm()
    plan = five_new_seniors(firm, HIRED)

    people = people_of(firm, plan, futures=300, top_up=True)

    seniors = in_grade(people, SENIOR)
    assert (seniors["hired"] == np.minimum(seniors["turnover"], 5)).all()
    assert seniors["promoted_in"].any()
    assert (seniors["headcount"] == 20).all()


def test_the_range_is_the_futures_own_moved_to_lie_around_each_years_profit(tabs):
    firm = base_firm(tabs)
    plan = first_guess(firm)
    chances = Chances(futures=20_000)
    planned = profit(firm, plan).sum(axis=(0, 1))
    futures = simulate(firm, plan, chances)[Hiring.TOPPED_UP].profit
    moved_by = planned - futures.mean(axis=0)
    low, high = np.percentile(futures + moved_by, (10, 90), axis=0)

    likely = outlook(firm, plan, chances)

    tolerance = 0.1 * (high - low).max()
    assert likely.mean == pytest.approx([*planned, planned.sum()])
    assert likely.low[:-1] == pytest.approx(low, abs=tolerance)
    assert likely.high[:-1] == pytest.approx(high, abs=tolerance)
    assert likely.moved == pytest.approx(moved_by.sum(), rel=0.15)
