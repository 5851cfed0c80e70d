"""After a year, the adopted plan is set against what happened."""

import pytest

from consultplan import schema
from consultplan.answers.actuals.review import WHOLE_FIRM, ExitCount, FirmPart, Review
from consultplan.excel.memory_sheet import read_memory
from consultplan.excel.saved import SavedBook
from consultplan.inputs.loading import load

from ..support.sheets import put, type_in
from ..support.tabs import cells, read, text_of

pytestmark = pytest.mark.usefixtures("blank_charts")

TAX = {"Industry": "Retail", "Business line": "Tax"}


def first_adopted(path):
    """Return the first plan that a saved workbook adopted."""
    return read_memory(SavedBook(path)).adopted[0]


def test_plan_against_actual_tells_chance_from_a_wrong_rate_and_changes_nothing(
    rolled, run
):
    plan = first_adopted(rolled).plan
    planned_income = plan.income[..., 0].sum()
    planned_juniors = plan.headcount[:, 0, 0].sum()
    actuals = [
        {"Year": 2027, "Grade": "Junior", "Exits": 12},
        {"Year": 2027, "Grade": "Senior", "Exits": 3},
        {"Year": 2027, "Income": 0.5 * planned_income},
    ]
    type_in(rolled, "Actuals", *actuals)
    type_in(rolled, "Staff", TAX | {"Grade": "Junior", "Headcount": 9})
    before = load(rolled).scenarios["Base"].fingerprint

    run("solve", rolled)

    page = text_of(rolled, "Plan against actual")
    assert (
        "In Junior, 12 left where 15% implies 5, which is more than chance explains; "
        "38% would fit"
    ) in page
    assert "as chance allows in Senior" in page
    assert "50.0% below the plan, beyond" in page
    assert "Hires, adopted" in page
    assert f"Junior {planned_juniors:.0f} 29 " in page.replace(".0 ", " ")
    assert load(rolled).scenarios["Base"].fingerprint == before


def test_one_practices_actuals_are_not_taken_for_the_whole_firms(rolled):
    type_in(rolled, "Actuals", TAX | {"Year": 2027, "Hires": 4})
    actuals = load(rolled).tables[schema.ACTUALS].rows

    review = Review(first_adopted(rolled), 2027, actuals)

    assert review.actual(schema.ACTUAL_HIRES, FirmPart("Retail", "Tax")) == 4
    assert review.actual(schema.ACTUAL_HIRES, WHOLE_FIRM) is None


@pytest.mark.parametrize(
    ("left", "expected", "staff", "is_beyond"),
    [(31, 22, 122, True), (28, 22, 122, False), (1, 0.15, 3, False)],
    ids=["far more", "a few more", "one of three people"],
)
def test_what_chance_explains(left, expected, staff, is_beyond):
    exits = ExitCount("", left, expected, staff, 0)

    assert exits.is_beyond_chance == is_beyond


@pytest.mark.parametrize(("column", "cell"), [("Exits", "many"), ("Grade", "Junoir")])
def test_a_slip_on_actuals_stops_no_plan(tabs, column, cell):
    tabs["Actuals"] = [["Year", column, "Hires"], [2026, cell, 3]]

    (problem,) = read(tabs).problems

    assert problem.severity == "Warning"
    assert problem.where.cell == "B2"


def test_a_renamed_practice_is_named(rolled, run):
    for tab in ("Staff", "Demand"):
        places = [place for place, text in cells(rolled, tab).items() if text == "Tax"]
        put(rolled, tab, dict.fromkeys(places, "Levies"))

    run("solve", rolled)

    page = text_of(rolled, "Plan against actual")
    assert "has Retail / Tax, and Staff hasn't. If it is now Retail / Levies" in page
