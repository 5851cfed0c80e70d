"""What a sheet says of its plan is true of it."""

import pytest

from consultplan.planning.jobs import Options

from ..support.editing import scale_column, set_setting, set_values
from ..support.pages import table, words
from ..support.tabs import with_limits
from .small_firms import base_page, drop_min_incomes

EXACTLY = Options(gap=0)


@pytest.fixture
def free(tabs):
    """Return the small firm with no pyramid, no Min income and Flexible promotion."""
    del tabs["Pyramid"]
    drop_min_incomes(tabs)
    set_setting(tabs, "Promotion policy", "Flexible")
    return tabs


@pytest.fixture
def larger(free):
    """Return the free firm at four times its size, so that it promotes many."""
    scale_column(free, "Staff", "Headcount", 4)
    scale_column(free, "Demand", "Max income", 4)
    return free


@pytest.mark.parametrize(
    ("limit", "kind"),
    [
        ({"Max headcount": 11}, "Max headcount"),
        ({"Max hires": 0, "Max promotions": 0}, "Max hires"),
    ],
    ids=["a full grade", "no way in"],
)
def test_a_practice_is_held_back_by_the_grade_that_a_limit_closes(free, limit, kind):
    set_setting(free, "Work sold", "Whole teams")
    with_limits(free, {"Grade": "Senior", **limit})

    page = base_page(free, options=EXACTLY)

    bottlenecks = {row["Held back by"] for row in table(page, "Practices, all years")}
    assert bottlenecks - {""} == {f"Senior, under {kind}"}
    assert f"Optimal: no plan that keeps its limits ({kind}" in words(page)


def test_a_firm_with_nobody_eligible_is_told_why_it_promotes_nobody(larger):
    set_values(larger, "Rates", "Junior", {"Promotion eligibility": 0})

    said = words(base_page(larger, options=EXACTLY))

    assert "promotes nobody in any year, as nobody else is eligible" in said


@pytest.mark.parametrize(
    ("year", "cap", "remark"),
    [
        (2027, 0, "promotes nobody in 2027, under Max promotions"),
        (2028, 1, "in 2027 to 1 in 2028, under Max promotions"),
    ],
    ids=["none at first", "a cut later"],
)
def test_promotions_that_a_limit_stops_get_a_remark(larger, year, cap, remark):
    with_limits(larger, {"Year": year, "Max promotions": cap})

    said = words(base_page(larger, options=EXACTLY))

    assert remark in said


def test_promotions_that_go_on_as_usual_get_no_remark(larger):
    said = words(base_page(larger, options=EXACTLY))

    assert "promotes nobody" not in said
    assert "Promotions fall" not in said
