"""An export leads to a first plan, which names the values that are only assumed."""

import pytest

import consultplan
from consultplan.errors import Severity
from consultplan.inputs.loading import load

from ..support.rosters import LADDER, by_place, csv_of
from ..support.sheets import FIRST_ROW, edit, filled_cells, put
from ..support.tabs import text_of

pytestmark = pytest.mark.usefixtures("blank_charts")


def roster_with(tax_analysts=40):
    """Return a roster of so many analysts in Tax, and twenty other people."""
    return csv_of(
        "Grade,Department,Salary",
        (tax_analysts, "Analyst,Tax,50000"),
        (9, "Manager,Tax,90000"),
        (11, "Analyst,Audit,45000"),
    )


def replace_cells(workbook, sheet, which, value):
    """Type a value in each cell of a sheet whose content `which` picks."""
    filled = filled_cells(workbook, sheet)
    places = [place for place, content in filled.items() if which(content)]
    put(workbook, sheet, dict.fromkeys(places, value))


def is_a_note_of_assumption(content):
    """Return whether a cell says that its row is assumed."""
    return str(content).startswith("Assumed")


def test_the_first_plan_keeps_the_firm_at_its_size_and_names_what_is_assumed(
    import_roster, run, workbook
):
    imported = import_roster(roster_with(), *LADDER)
    solved = run("solve", workbook)
    plan = consultplan.solve(workbook).plan

    assert imported.status == 0
    assert solved.status == 0
    headcount = plan.groupby("year")["headcount"].sum().to_dict()
    assert headcount == pytest.approx({2027: 60, 2028: 60, 2029: 60}, abs=2)
    assert plan["dismissed"].sum() == 0
    severities = {problem.severity for problem in load(workbook).problems}
    assert severities <= {Severity.NOTE}
    assert "rests on starting values" in text_of(workbook, "Base")
    assert "rests on starting values" in text_of(workbook, "Compare")


def test_a_starting_value_is_confirmed_by_changing_it_or_clearing_its_note(
    import_roster, workbook
):
    import_roster(roster_with(), *LADDER)
    before = load(workbook).assumed

    replace_cells(workbook, "Demand", which=is_a_note_of_assumption, value=None)
    replace_cells(workbook, "Rates", which=lambda hours: hours == 1500, value=1400)
    after = load(workbook).assumed

    for confirmed in ("Max income", "Project hours"):
        assert confirmed in before
        assert confirmed not in after
    for untouched in ("Bill rate", "Years"):
        assert untouched in before
        assert untouched in after


def test_the_next_import_renews_what_is_still_assumed(import_roster, workbook):
    import_roster(roster_with(tax_analysts=40), *LADDER)
    before = by_place(workbook, "Demand", "Max income")

    import_roster(roster_with(tax_analysts=80), *LADDER)
    after = by_place(workbook, "Demand", "Max income")

    assert after[None, "Tax"] > 1.5 * before[None, "Tax"]
    assert not load(workbook).errors


def test_without_pay_the_list_is_all_that_stands_before_a_plan(
    import_roster, run, workbook
):
    roster = """
        ID,Grade,FTE
        1,Analyst,0.8
        2,Analyst,1
        3,Manager,1
    """

    # Importing again keeps the list, for as long as nothing is filled in.
    for _ in range(3):
        without_pay = import_roster(roster, *LADDER)
        assert "Labour cost" in without_pay.out
        assert "Max income" in without_pay.out
        assert "Rounding" in without_pay.out

    edit(workbook, "Costs", FIRST_ROW, {"Labour cost": 60_000})
    with_pay = import_roster(roster, *LADDER)
    solved = run("solve", workbook)

    assert "Still to fill in" not in with_pay.out
    assert solved.status == 0


def test_a_copy_of_the_inputs_confirms_no_assumption(
    import_roster, run, workbook, tmp_path
):
    import_roster(roster_with(), *LADDER)
    copy = tmp_path / "copy.xlsm"

    run("export", workbook, tmp_path / "tabs")
    run("new", copy, "--from", tmp_path / "tabs")

    assumed = load(workbook).assumed
    assert assumed != []
    assert load(copy).assumed == assumed
