"""Year after year on one workbook, no typed value changes unasked."""

import pytest

from consultplan import schema
from consultplan.excel.memory_sheet import read_memory
from consultplan.excel.saved import SavedBook
from consultplan.inputs.loading import load

from ..support.rosters import answer
from ..support.sheets import column_under, edit, filled_cells, type_in
from ..support.tabs import cells, text_of, with_column

pytestmark = pytest.mark.usefixtures("blank_charts")

TYPED_TABS = ("Rates", "Costs", "Demand", "Grades", "Team mix")


@pytest.fixture
def workbook(growing, make_workbook):
    """Return a saved workbook of the growing firm, whose costs rise by 4% a year."""
    with_column(growing, "Costs", "Cost growth", 0.04, 0.04)
    return make_workbook(growing)


def roster(folder, year):
    """Write an export of the staff at the end of a year, and return its path.

    Pay has risen by 4% a year, and a junior's is the typed cost ÷ 1.25. One junior
    joined, one left, and no senior did either.
    """
    pay_in_2026 = {"Junior": 36_000, "Senior": 76_000}

    def person(grade, practice, joined="2020-01-15", left=""):
        pay = pay_in_2026[grade] * 1.04 ** (year - 2026)
        return f"{grade},{practice},{joined},{left},{pay:.0f}"

    lines = ["Grade,Practice,Start date,Leaving date,Salary"]
    lines.append(person("Junior", "Audit", joined=f"{year}-12-01"))
    for practice, juniors in (("Audit", 21), ("Tax", 13)):
        lines += [person("Junior", practice)] * juniors
        lines += [person("Senior", practice)] * 6
    lines.append(person("Junior", "Tax", left=f"{year}-06-30"))
    path = folder / f"people {year}.csv"
    path.write_text("\n".join(lines))
    return path


def typed_values(workbook):
    """Return a copy of the cells of each tab that an import must leave alone."""
    return {tab: dict(filled_cells(workbook, tab)) for tab in TYPED_TABS}


def actual_exits(path):
    """Return the sum of the exits on the Actuals tab."""
    rows = load(path).tables[schema.ACTUALS].rows
    return sum(row.values.get(schema.ACTUAL_EXITS, 0) for row in rows)


def test_three_years_through_the_commands(workbook, run, roll_forward, tmp_path):
    typed = typed_values(workbook)
    listed_before = {}

    for year in (2027, 2028, 2029):
        roll_forward(workbook)
        export = roster(tmp_path, year)
        imported = run("import", export, workbook, "--as-of", f"{year}-12-31")

        listed = cells(workbook, "Adopted plans")
        assert imported.status == 0
        assert "that you typed, and yours stay" in imported.out
        assert listed_before.items() < listed.items(), "the sheet should only grow"
        listed_before = listed

    solved = run("solve", workbook)

    adopted = read_memory(SavedBook(workbook)).adopted
    assert solved.status == 0
    assert typed_values(workbook) == typed
    assert [plan.year for plan in adopted] == [2027, 2028, 2029]
    assert "Earlier years" in text_of(workbook, "Plan against actual")


def test_three_years_through_the_buttons(excel, workbook, tmp_path):
    book = excel.open(workbook)
    excel.answer = "Yes"
    typed = typed_values(book)

    for year in (2027, 2028, 2029):
        said_by_solve = excel.click(book, "Solve")
        excel.click(book, "Next year")
        excel.app.chosen_file = str(roster(tmp_path, year))
        excel.click(book, "Import staff")
        edit(book, "Import", "Count staff on", {"Read as": f"{year}-12-31"})
        said_by_import = excel.click(book, "Import staff")

        assert said_by_solve == []
        assert "yours stay" in said_by_import[-1]

    said = excel.click(book, "Solve")

    listed = column_under("Plan", book["Adopted plans"].cells)
    assert said == []
    assert typed_values(book) == typed
    assert set(listed) >= {"For 2027", "For 2028", "For 2029"}
    assert "2029 against the plan" in book["Plan against actual"].text


def test_an_agreed_value_is_weighed_and_in_base_years_money(
    workbook, run, roll_forward, tmp_path
):
    roll_forward(workbook)
    command = ["import", roster(tmp_path, 2027), workbook, "--as-of", "2027-12-31"]
    agreed = {"Turnover, Senior": "Replace", "Labour cost, Senior": "Replace"}

    proposed = run(*command)
    answer(workbook, agreed)
    run(*command)

    firm = load(workbook).scenarios["Base"].firm
    # The overhead factor is the typed cost of 35 juniors and 12 seniors over their pay.
    factor = round((35 * 45 + 12 * 90) / (35 * 36 + 12 * 76), 2)
    costs = [45_000 * 1.04**2, 76_000 * factor * 1.04**2]
    assert "drawn towards your 15.0%" in proposed.out
    assert firm.turnover[0, :, 0].tolist() == pytest.approx([0.15, 0.15 * 18 / 30])
    assert firm.labour_cost[0, :, 0] == pytest.approx(costs, rel=1e-4)


def test_typed_known_moves_and_actuals_stay_too(rolled, run, tmp_path):
    tax_juniors = {"Industry": "Retail", "Business line": "Tax", "Grade": "Junior"}
    type_in(rolled, "Actuals", tax_juniors | {"Year": 2027.0, "Exits": 4})
    command = ["import", roster(tmp_path, 2027), rolled, "--as-of", "2027-12-31"]

    kept = run(*command)

    assert "Exits, Junior, Retail / Tax" in kept.out
    assert actual_exits(rolled) == 4

    replaced = run(*command, "--replace-typed")

    assert "Exits, Junior, Retail / Tax" in replaced.out
    assert actual_exits(rolled) == 1
