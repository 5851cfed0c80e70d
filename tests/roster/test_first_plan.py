"""From an export to a plan, by the command and by the button."""

import pytest

import consultplan
from consultplan.excel.saved import SavedBook
from consultplan.inputs.loading import load

from ..support.rosters import LADDER, by_place
from ..support.tabs import cells, text_of

pytestmark = pytest.mark.usefixtures("blank_charts")


def export(analysts=40):
    groups = [
        (analysts, "Analyst", "Tax", 50_000),
        (9, "Manager", "Tax", 90_000),
        (11, "Analyst", "Audit", 45_000),
    ]
    return [
        ["Grade", "Department", "Salary"],
        *(row for count, *row in groups for _ in range(count)),
    ]


def test_the_first_plan_keeps_the_firm_at_its_size_and_names_what_is_assumed(
    bring, run, tmp_path
):
    assert (
        bring(export(), *LADDER).status
        == run("solve", firm := tmp_path / "firm.xlsm").status
        == 0
    )
    plan = consultplan.solve(firm).plan
    assert plan.groupby("year")["headcount"].sum().to_dict() == pytest.approx(
        {2027: 60, 2028: 60, 2029: 60}, abs=2
    )
    assert plan["dismissed"].sum() == 0 and not [
        one for one in load(firm).problems if one.severity != "Note"
    ]
    assert all(
        "rests on starting values" in text_of(firm, name)
        for name in ("Base", "Compare")
    )


def test_a_starting_value_is_confirmed_by_changing_it_or_clearing_its_note(
    bring, tmp_path
):
    bring(export(), *LADDER)
    book = SavedBook(firm := tmp_path / "firm.xlsm")
    assert {"Max income", "Project hours", "Bill rate", "Years"} <= set(
        load(firm).assumed
    )
    for (row, column), cell in cells(firm, "Demand").items():
        if str(cell).startswith("Assumed"):
            book.put("Demand", row - 1, column - 1, None)
    for (row, column), cell in cells(firm, "Rates").items():
        if cell == 1500:
            book.put("Rates", row - 1, column - 1, 1400)
    book.save(firm)
    assert {"Max income", "Project hours", "Bill rate", "Years"} & set(
        load(firm).assumed
    ) == {"Bill rate", "Years"}


def test_the_next_import_renews_what_is_still_assumed(bring, tmp_path):
    incomes = []
    for analysts in (40, 80):
        bring(export(analysts), *LADDER)
        incomes.append(
            by_place(tmp_path / "firm.xlsm", "Demand", "Max income")[None, "Tax"]
        )
    assert incomes[1] > 1.5 * incomes[0] and not load(tmp_path / "firm.xlsm").errors


def test_without_pay_the_list_is_all_that_stands_before_a_plan(bring, run, tmp_path):
    rows, firm = (
        "ID,Grade,FTE|1,Analyst,0.8|2,Analyst,1|3,Manager,1",
        tmp_path / "firm.xlsm",
    )
    assert all(
        name in bring(rows, *LADDER).out
        for name in ("Labour cost", "Max income", "Rounding")
    )
    book = SavedBook(firm)
    book.put("Costs", 4, 4, 60_000)
    book.save(firm)
    assert (
        "Still to fill in" not in bring(rows, *LADDER).out
        and run("solve", firm).status == 0
    )


def test_a_copy_of_the_inputs_confirms_no_assumption(bring, run, tmp_path):
    bring(export(), *LADDER)
    run("export", tmp_path / "firm.xlsm", tmp_path / "tabs")
    run("new", tmp_path / "copy.xlsm", "--from", tmp_path / "tabs")
    assert (
        load(tmp_path / "copy.xlsm").assumed
        == load(tmp_path / "firm.xlsm").assumed
        != []
    )
