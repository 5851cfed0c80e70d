"""A practice with no Team mix splits its work as its staff's hours are split."""

import pytest

from consultplan.inputs.firms import FirmBuilder
from consultplan.model.arrays import divide
from consultplan.results.freshness import OutOfDate

from ..support.tabs import base_firm, errors, read, text_of, with_column, with_scenarios


@pytest.fixture
def tabs(tabs):
    tabs["Rates"].append(["Senior", None, None, None, 750, None, None])
    return with_column(tabs, "Rates", "Absence", None, None, 0.2)


def test_shares_are_of_hours_in_bases_first_year(tabs):
    tabs["Rates"].append(["Senior", None, None, 2028, 100, None, None, None])
    with_scenarios(
        tabs,
        ("Later", "First year", "Set", 2028),
        ("Busy", "Project hours", "Set", 1500),
    )
    for scenario in read(tabs).scenarios.values():
        assert scenario.firm.team_share[0, :, 0] == pytest.approx(
            [30_000 / 36_000, 6_000 / 36_000]
        )


def test_demand_that_todays_staff_can_just_bill_needs_just_them(tabs):
    tabs["Demand"][1][3:5] = None, 36_000 * 100
    assert base_firm(tabs).max_heads[0, :, 0] == pytest.approx([20, 10])


def test_missing_hours_are_still_asked_for(tabs):
    tabs["Rates"][1][4] = None
    assert any("Junior" in one and "no Project hours" in one for one in errors(tabs))


@pytest.mark.usefixtures("blank_charts")
def test_a_plan_stored_under_shares_of_heads_says_why_it_is_out_of_date(
    tabs, make_workbook, run, monkeypatch
):
    workbook = make_workbook(
        with_scenarios(tabs, ("Dear", "Labour cost", "Multiply", 1.1))
    )
    with monkeypatch.context() as earlier:
        by_heads = property(
            lambda one: divide(one.opening, one.opening.sum(axis=1, keepdims=True))[
                :, :, None
            ]
        )
        earlier.setattr(FirmBuilder, "_todays_mix", by_heads)
        run("solve", workbook)
    run("solve", workbook, "--scenario", "Base")
    assert [
        OutOfDate.CORRECTED in text_of(workbook, name)
        for name in ("Base", "Dear", "Compare")
    ] == [False, True, True]
