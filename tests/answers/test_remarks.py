"""What a sheet says of its plan is true of it."""

import re

import pytest

from consultplan.answers.pages import Pages
from consultplan.planning.jobs import Options
from consultplan.planning.run import Planning

from ..support.tabs import grids, with_limits
from ..report.test_pages import table, words


def base_page(tabs):
    planning = Planning(grids(tabs), options=Options(gap=0))
    planning.solve()
    return Pages(planning).scenario("Base")


@pytest.fixture
def free(tabs):
    del tabs["Pyramid"]
    for row in tabs["Demand"][1:3]:
        row[3] = None
    tabs["Settings"][3][1] = "Flexible"
    return tabs


@pytest.mark.parametrize(
    ("limit", "kind"),
    [
        ({"Max headcount": 11}, "Max headcount"),
        ({"Max hires": 0, "Max promotions": 0}, "Max hires"),
    ],
)
def test_a_practice_is_held_back_by_the_grade_that_a_limit_closes(free, limit, kind):
    free["Settings"].append(["Work sold", "Whole teams"])
    page = base_page(with_limits(free, {"Grade": "Senior", **limit}))
    assert {row["Held back by"] for row in table(page, "Practices, all years")} - {
        ""
    } == {f"Senior, under {kind}"}
    assert "Optimal: no plan that keeps its limits (" + kind in words(page)


@pytest.mark.parametrize(
    ("limit", "eligibility", "says"),
    [
        ({}, 0, "promotes nobody in any year, as nobody else is eligible"),
        (
            {"Year": 2027, "Max promotions": 0},
            0.2,
            "promotes nobody in 2027, under Max promotions",
        ),
        (
            {"Year": 2028, "Max promotions": 1},
            0.2,
            "in 2027 to 1 in 2028, under Max promotions",
        ),
    ],
)
def test_promotions_that_stop_get_a_remark(free, limit, eligibility, says):
    free["Rates"][2][5] = eligibility
    for row in free["Staff"][1:]:
        row[3] *= 4
    for row in free["Demand"][1:3]:
        row[4] *= 4
    assert says in words(base_page(with_limits(free, *filter(None, [limit]))))
    free["Rates"][2][5] = 0.2
    assert not re.search(
        "promotes nobody|Promotions fall", words(base_page(with_limits(free)))
    )
