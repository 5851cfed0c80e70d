"""A practice with no Team mix splits its work as its staff's hours are split."""

import pytest

from consultplan.inputs.firms import FirmBuilder
from consultplan.model.arrays import divide
from consultplan.results.freshness import OutOfDate

from ..support.tabs import base_firm, errors, read, text_of, with_column, with_scenarios
from .retyping import AUDIT, EACH_GRADE, IN_2028, SENIOR, add_row, set_cell

# In Audit, 20 juniors bill 1,500 hours each, and 10 seniors 750 less a fifth.
JUNIOR_HOURS = 30_000
SENIOR_HOURS = 6_000
ALL_HOURS = JUNIOR_HOURS + SENIOR_HOURS


@pytest.fixture
def tabs(tabs):
    """Return the small firm, with seniors who bill far fewer hours than juniors."""
    with_column(tabs, "Rates", "Absence")
    add_row(tabs, "Rates", SENIOR | {"Project hours": 750, "Absence": 0.2})
    return tabs


def shares_of_heads(builder):
    """Return the team mix that versions before 1.2 gave a practice with no rows."""
    in_practice = builder.opening.sum(axis=1, keepdims=True)
    return divide(builder.opening, in_practice)[:, :, None]


def test_shares_are_of_hours_in_bases_first_year(tabs):
    add_row(tabs, "Rates", SENIOR | IN_2028 | {"Project hours": 100})
    with_scenarios(
        tabs,
        ("Later", "First year", "Set", 2028),
        ("Busy", "Project hours", "Set", 1500),
    )

    inputs = read(tabs)

    expected = [JUNIOR_HOURS / ALL_HOURS, SENIOR_HOURS / ALL_HOURS]
    for scenario in inputs.scenarios.values():
        assert scenario.firm.team_share[0, :, 0] == pytest.approx(expected)


def test_demand_that_todays_staff_can_just_bill_needs_just_them(tabs):
    price = 100
    set_cell(tabs, "Demand", AUDIT, "Min income", None)
    set_cell(tabs, "Demand", AUDIT, "Max income", ALL_HOURS * price)

    firm = base_firm(tabs)

    assert firm.max_heads[0, :, 0] == pytest.approx([20, 10])


def test_missing_hours_are_still_asked_for(tabs):
    set_cell(tabs, "Rates", EACH_GRADE, "Project hours", None)

    of_juniors = [error for error in errors(tabs) if "Junior" in error]

    assert "no Project hours" in "\n".join(of_juniors)


@pytest.mark.usefixtures("blank_charts")
def test_a_plan_stored_under_shares_of_heads_says_why_it_is_out_of_date(
    tabs, make_workbook, run, monkeypatch
):
    with_scenarios(tabs, ("Dear", "Labour cost", "Multiply", 1.1))
    workbook = make_workbook(tabs)
    with monkeypatch.context() as earlier_version:
        earlier_version.setattr(FirmBuilder, "_todays_mix", property(shares_of_heads))
        run("solve", workbook)

    run("solve", workbook, "--scenario", "Base")

    assert OutOfDate.CORRECTED not in text_of(workbook, "Base")
    assert OutOfDate.CORRECTED in text_of(workbook, "Dear")
    assert OutOfDate.CORRECTED in text_of(workbook, "Compare")
