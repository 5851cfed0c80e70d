"""Rate cards, growth, cover, minimums and the look ahead reach the Firm as typed."""

import numpy as np
import pytest

from consultplan import schema
from consultplan.inputs.loading import load

from ..support.editing import set_setting
from ..support.tabs import (
    RELEASED,
    as_a_real_firm,
    base_firm,
    errors,
    read,
    with_column,
    with_limits,
    with_scenarios,
)
from .retyping import AUDIT, EACH_GRADE, JUNIOR, TAX, fingerprints, set_cell

EACH_COVER = pytest.mark.parametrize(
    ("share", "cost"),
    [("Max overtime", "Overtime cost"), ("Max subcontracted", "Subcontractor cost")],
)


@pytest.fixture
def unpriced(tabs):
    """Return the small firm with no Price per hour."""
    for practice in (AUDIT, TAX):
        set_cell(tabs, "Demand", practice, "Price per hour", None)
    return tabs


@pytest.fixture
def with_own_column_and_setting(tabs):
    """Return the small firm, with a column and a setting like those of format 2."""
    with_column(tabs, "Costs", "Overtime", 5, 5)
    set_setting(tabs, "Look-ahead!", 3)
    return tabs


def test_prices_and_hours_by_hand(tabs):
    firm = base_firm(as_a_real_firm(tabs))

    # In 2028, Audit has two juniors to a senior, and prices have grown twice.
    junior_price = 70 * 0.95 * 1.02**2
    senior_price = 160 * 0.95 * 1.02**2
    senior_hours = 4_500_000 * 1.1 / (2 * junior_price + senior_price)
    assert firm.price[0, :, 1] == pytest.approx([junior_price, senior_price])
    assert firm.max_hours[0, :, 1] == pytest.approx([2 * senior_hours, senior_hours])
    assert (firm.max_hours * firm.price).sum(axis=1) == pytest.approx(firm.max_income)


def test_growth_goes_on_in_the_year_ahead(tabs):
    firm = base_firm(as_a_real_firm(tabs))

    cost_factors = 1.03 ** np.arange(1, 4)
    assert firm.years == (2027, 2028, 2029)
    assert firm.shown.years == (2027, 2028)
    assert firm.max_income[0] == pytest.approx(4_500_000 * np.array([1, 1.1, 1.21]))
    assert firm.labour_cost[0, 0] == pytest.approx(45_000 * cost_factors)
    assert firm.hiring_cost[0, 0] == pytest.approx(5_000 * cost_factors)
    assert firm.overtime_cost[0, 0] == pytest.approx(45 * cost_factors)


def test_a_minimum_holds_in_the_year_ahead_and_a_hiring_change_does_not(tabs):
    firm = base_firm(as_a_real_firm(tabs))

    limits = {(limit.kind, limit.year, limit.amount) for limit in firm.limits}
    assert limits == {
        ("Max hiring change", 1, 0.3),
        ("Min hires", 0, 8),
        ("Min hires", 1, 8),
        ("Min hires", 2, 8),
    }


def test_of_two_minimums_on_one_slice_the_higher_holds(tabs):
    with_limits(tabs, {"Min hires": 3}, {"Min hires": 5, "Year": 2028})

    firm = base_firm(tabs)

    assert [limit.amount for limit in firm.limits] == [3, 5]


def test_a_price_per_hour_is_needed_without_a_rate_card(unpriced):
    first, *_ = errors(unpriced)

    assert "no Price per hour" in first


def test_a_price_per_hour_is_needed_for_a_grade_that_the_rate_card_lacks(unpriced):
    with_column(unpriced, "Rates", "Bill rate")
    set_cell(unpriced, "Rates", JUNIOR, "Bill rate", 70)

    first, *_ = errors(unpriced)

    assert "no Bill rate or Price per hour for Senior" in first


def test_a_full_rate_card_needs_no_price_per_hour(unpriced):
    with_column(unpriced, "Rates", "Bill rate")
    set_cell(unpriced, "Rates", JUNIOR, "Bill rate", 70)
    set_cell(unpriced, "Rates", EACH_GRADE, "Bill rate", 160)

    firm = base_firm(unpriced)

    assert firm.price[0, :, 0].tolist() == [70, 160]


@EACH_COVER
def test_cover_needs_a_cost_where_it_can_be_used(tabs, share, cost):
    with_column(tabs, "Rates", share)
    cell = set_cell(tabs, "Rates", JUNIOR, share, 0.1)

    (error,) = errors(tabs)

    assert f"has a {share} ({cell}) but no {cost}" in error
    assert "Junior" in error


@EACH_COVER
def test_cover_needs_no_cost_elsewhere(tabs, share, cost):
    with_column(tabs, "Rates", share)
    with_column(tabs, "Costs", cost)
    set_cell(tabs, "Rates", JUNIOR, share, 0.1)
    set_cell(tabs, "Costs", JUNIOR, cost, 50)

    inputs = read(tabs)

    assert inputs.errors == []


def test_scenarios_change_the_parameters_of_real_firms(tabs):
    with_scenarios(
        tabs,
        ("Dearer", "Bill rate", "Multiply", 1.1),
        ("Teams", "Work sold", "Set", "Whole teams"),
        ("Intake", "Min hires", "Set", 3),
    )

    scenarios = read(tabs).scenarios

    assert scenarios["Dearer"].firm.price[:, 0, 0] == pytest.approx([110, 132])
    assert scenarios["Teams"].firm.whole_teams
    assert len(scenarios["Intake"].firm.limits) == 2


def test_an_older_files_own_columns_and_settings_stay_its_own(
    with_own_column_and_setting,
):
    problems = read(with_own_column_and_setting).problems

    unused = [problem for problem in problems if "isn't used" in problem.text]
    assert [problem.severity for problem in unused] == ["Warning", "Warning"]


def test_a_newer_files_column_is_taken_for_a_slip(with_own_column_and_setting):
    set_setting(with_own_column_and_setting, "Format version", 2)

    first, *_ = errors(with_own_column_and_setting)

    assert "Did you mean 'Overtime cost'" in first


def test_a_format_1_workbook_is_the_same_firm_in_a_new_one(run, tmp_path):
    made = run("new", tmp_path / "new.xlsm", "--from", RELEASED / "format-1.xlsm")

    assert made.status == 0
    old = load(RELEASED / "format-1.xlsm")
    new = load(tmp_path / "new.xlsm")
    assert list(fingerprints(new).items()) == list(fingerprints(old).items())
    assert old.settings.number(schema.FORMAT) == 1
    assert new.settings.number(schema.FORMAT) == 4
