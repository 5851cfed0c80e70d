"""A plan's figures add up, and show what rounding would hide."""

from dataclasses import replace

import pytest

from consultplan.answers.scenario.cautions import exits_by_year
from consultplan.inputs.loading import load
from consultplan.model.accounts import costs, objective
from consultplan.model.guesses import first_guess
from consultplan.report.style import LABELS
from consultplan.results import figures

from ..support.random_firms import random_firm
from ..support.tabs import ROOT, base_firm


@pytest.mark.parametrize("seed", range(4))
def test_the_money_adds_up(seed):
    firm = random_firm(seed, size=30)
    plan = first_guess(firm)

    totals = figures.totals(figures.by_year(firm, plan))

    all_costs = sum(totals.named(cost) for cost in figures.COSTS)
    demand = totals.income + totals.unserved_income
    after_penalty = totals.income - all_costs - totals.penalty
    assert after_penalty == pytest.approx(objective(firm, plan))
    assert demand == pytest.approx(firm.max_income.sum())


def test_each_cost_in_the_accounts_is_listed_and_has_a_label():
    firm = random_firm(seed=0)

    in_the_accounts = set(costs(firm, first_guess(firm)))

    assert set(figures.COSTS) == in_the_accounts | {"overheads"}
    assert set(figures.COSTS) <= set(LABELS)


def test_exits_that_rounding_hides(tabs):
    firm = base_firm(tabs)

    first_year = exits_by_year(firm, first_guess(firm)).iloc[0]

    # The four places have 20, 10, 12 and 5 people, and 15% of each is rounded down.
    assert first_year["implied"] == pytest.approx(0.15 * 47)
    assert first_year["counted"] == 3 + 1 + 1 + 0


def test_in_fte_nothing_is_hidden():
    firm = load(ROOT / "benchmarks" / "firms" / "office-8y").scenarios["FTE"].firm

    exits = exits_by_year(firm, first_guess(firm))

    assert exits["implied"].tolist() == pytest.approx(exits["counted"].tolist())


def test_a_rounding_error_is_no_unserved_income(tabs):
    firm = base_firm(tabs)
    plan = replace(first_guess(firm), hours_sold=firm.max_hours * (1 - 1e-15))

    by_year = figures.by_year(firm, plan)

    assert not by_year["unserved_income"].any()
