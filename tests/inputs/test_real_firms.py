"""Rate cards, growth, cover, minimums and the look ahead, from the tabs to the Firm."""

import numpy as np
import pytest

from consultplan import schema
from consultplan.inputs.loading import load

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


def test_prices_and_hours_by_hand(tabs):
    firm = base_firm(as_a_real_firm(tabs))
    junior, senior = 70 * 0.95 * 1.02**2, 160 * 0.95 * 1.02**2
    assert firm.price[0, :, 1] == pytest.approx([junior, senior])
    assert firm.max_hours[0, :, 1] == pytest.approx(
        4_500_000 * 1.1 / (2 * junior + senior) * np.array([2, 1])
    )
    assert (firm.max_hours * firm.price).sum(axis=1) == pytest.approx(firm.max_income)


def test_the_look_ahead_repeats_the_last_year_and_growth_goes_on(tabs):
    firm = base_firm(as_a_real_firm(tabs))
    assert (firm.years, firm.shown.years) == ((2027, 2028, 2029), (2027, 2028))
    assert firm.max_income[0] == pytest.approx(4_500_000 * np.array([1, 1.1, 1.21]))
    for costs, typed in (
        (firm.labour_cost, 45_000),
        (firm.hiring_cost, 5_000),
        (firm.overtime_cost, 45),
    ):
        assert costs[0, 0] == pytest.approx(typed * 1.03 ** np.arange(1, 4))
    limits = {(one.kind, one.year, one.amount) for one in firm.limits}
    assert limits == {
        ("Max hiring change", 1, 0.3),
        *(("Min hires", year, 8) for year in range(3)),
    }


def test_of_two_minimums_on_one_slice_the_higher_holds(tabs):
    firm = base_firm(
        with_limits(tabs, {"Min hires": 3}, {"Min hires": 5, "Year": 2028})
    )
    assert [one.amount for one in firm.limits] == [3, 5]


def test_a_price_per_hour_is_needed_only_without_a_bill_rate(tabs):
    for row in tabs["Demand"][1:]:
        row[5] = None
    assert "no Price per hour" in errors(tabs)[0]
    with_column(tabs, "Rates", "Bill rate", None, 70)
    assert "no Bill rate or Price per hour for Senior" in errors(tabs)[0]
    tabs["Rates"][1][-1] = 160
    assert base_firm(tabs).price[0, :, 0].tolist() == [70, 160]


@pytest.mark.parametrize(
    ("share", "cost"),
    [("Max overtime", "Overtime cost"), ("Max subcontracted", "Subcontractor cost")],
)
def test_cover_needs_a_cost_only_where_it_can_be_used(tabs, share, cost):
    with_column(tabs, "Rates", share, None, 0.1)
    assert [
        f"has a {share} (Rates!H3) but no {cost}" in one and "Junior" in one
        for one in errors(tabs)
    ] == [True]
    assert base_firm(with_column(tabs, "Costs", cost, 50))


def test_scenarios_change_the_new_parameters(tabs):
    rows = (
        ("A", "Bill rate", "Multiply", 1.1),
        ("B", "Work sold", "Set", "Whole teams"),
        ("C", "Min hires", "Set", 3),
    )
    a, b, c = (read(with_scenarios(tabs, *rows)).scenarios[name].firm for name in "ABC")
    assert (
        a.price[:, 0, 0] == pytest.approx([110, 132])
        and b.whole_teams
        and len(c.limits) == 2
    )


def test_an_older_files_own_columns_and_settings_stay_its_own(tabs):
    with_column(tabs, "Costs", "Overtime", 5, 5)["Settings"].append(["Look-ahead!", 3])
    assert [
        one.severity for one in read(tabs).problems if "isn't used" in one.text
    ] == ["Warning"] * 2
    tabs["Settings"].append(["Format version", 2])
    assert "Did you mean 'Overtime cost'" in errors(tabs)[0]


def test_a_format_1_workbook_is_the_same_firm_in_a_new_one(run, tmp_path):
    assert (
        run("new", tmp_path / "new.xlsm", "--from", RELEASED / "format-1.xlsm").status
        == 0
    )
    old, new = (
        load(path).scenarios
        for path in (RELEASED / "format-1.xlsm", tmp_path / "new.xlsm")
    )
    assert [one.fingerprint for one in old.values()] == [
        one.fingerprint for one in new.values()
    ]
    assert (
        old["Base"].settings.number(schema.FORMAT),
        new["Base"].settings.number(schema.FORMAT),
    ) == (1, 4)
