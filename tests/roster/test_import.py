import random
import sqlite3
import zipfile
from contextlib import closing
from datetime import date, timedelta

import openpyxl
import pytest

import consultplan
from consultplan.cli import main
from consultplan.excel.start import EXAMPLE_BANNER
from consultplan.inputs.loading import load
from consultplan.system.files import backup_of

from ..support.rosters import by_place, typed
from ..support.tabs import as_openpyxl, text_of

HEADER = [
    "Employee ID",
    "Name",
    "Job Level",
    "Department",
    "Hire Date",
    "Termination Date",
    "Termination Reason",
    "Previous Grade",
    "Monthly Salary",
]
LADDER = ("--grades", "3,2,1", "--as-of", "2026-12-31")


def roster():
    """Grade 1 is the top. Of 100 juniors in Audit a year ago, 15 quit, 2 retired, 3 were dismissed and 10 rose."""
    groups = [
        (70, "3", "Audit", "", "", "3", 3000),
        (15, "3", "Audit", "30/06/2026", "Resigned", "3", 3000),
        (2, "3", "Audit", "30/06/2026", "Early retirement", "3", 3000),
        (3, "3", "Audit", "30/06/2026", "Poor performance", "3", 3000),
        (10, "2", "Audit", "", "", "3", 5000),
        (8, "3", "Tax", "", "", "3", 3975),
        (2, "3", "Tax", "01/02/2026", "Redundancy", "3", 3000),
        (1, "1", "Tax", "15/03/2027", "Retirement", "1", 23456),
    ]
    people = [
        (grade, line, "20/05/2020", *rest)
        for count, grade, line, *rest in groups
        for _ in range(count)
    ]
    return [
        HEADER,
        *([f"E-77{n:03}", f"Person{n}", *person] for n, person in enumerate(people)),
    ]


STAFF = {("3", "Audit"): 70, ("2", "Audit"): 10, ("3", "Tax"): 8, ("1", "Tax"): 1}


def test_staff_rates_and_costs(bring, tmp_path):
    imported, firm = bring(roster(), *LADDER, "--overhead", 1.5), tmp_path / "firm.xlsm"
    assert (
        imported.status == 0
        and "Job Level" in imported.out
        and "15 left in 100 person-years" in imported.out
    )
    assert [row["Grade"] for row in typed(firm, "Grades")] == ["3", "2", "1"]
    assert by_place(firm, "Staff", "Headcount") == STAFF
    rates = ("Turnover", "Retirement", "Poor performance", "Promotion eligibility")
    assert [by_place(firm, "Rates", name)["3", "Audit"] for name in rates] == [
        0.15,
        0.02,
        0.03,
        0.1,
    ]
    turnover = by_place(firm, "Rates", "Turnover")
    assert ("3", "Tax") not in turnover and turnover["3", None] == round(15 / 110, 4)
    assumed = pytest.approx(1.35 * 90_000, rel=0.005)  # one person's pay is private
    costs = {
        ("3", None): 55_800,
        ("3", "Audit"): 54_000,
        ("2", None): 90_000,
        ("1", None): assumed,
    }
    assert (
        by_place(firm, "Costs", "Labour cost") == costs
        and "Still to fill in" not in imported.out
    )


def test_nothing_personal_reaches_the_workbook_or_the_screen(bring, tmp_path):
    rows = roster()
    rows[5][4] = "Person4 forgot"
    imported = bring(rows, *LADDER)
    with zipfile.ZipFile(tmp_path / "firm.xlsm") as archive:
        everything = imported.text + "".join(
            archive.read(part).decode("latin-1") for part in archive.namelist()
        )
    assert not [
        secret
        for secret in ("Person", "E-77", "23456", "23,456", str(23456 * 12), "281,472")
        if secret in everything
    ]


def test_each_skipped_row_is_listed_and_a_dry_run_writes_nothing(bring, tmp_path):
    rows = roster()
    rows[1][2], rows[2][2], rows[3][4], rows[4][5] = "9", "", "31/12/2027", "soon"
    imported = bring([*rows, rows[9]], *LADDER, "--dry-run")
    reasons = [
        "'9' isn't one of the grades: row 2",
        "it has no grade: row 3",
        "joins after the as-of date: row 4",
        "'Termination Date' isn't a date: row 5",
        "ID and all: row 113",
    ]
    assert (
        all(reason in imported.out for reason in reasons)
        and "Skipped 5" in imported.out
    )
    assert not (tmp_path / "firm.xlsm").exists()


def test_pay_says_which_way_the_grades_are_numbered(bring):
    assert (
        "in order of their numbers and pay: 3, 2, 1" in bring(roster(), *LADDER[2:]).out
    )


def test_no_example_data_is_left_and_a_backup_is_kept(bring, run, tmp_path):
    run("new", firm := tmp_path / "firm.xlsm", "--example", "office-teams")
    run("solve", firm, "--scenario", "Base")
    before = firm.read_bytes()
    assert bring(roster(), *LADDER).status == 0
    everything = " ".join(
        str(cell)
        for sheet in openpyxl.load_workbook(firm)
        for row in sheet.values
        for cell in row
    )
    assert not [
        word
        for word in (
            "Banking",
            "Analyst",
            "Example Consulting",
            "Downturn",
            EXAMPLE_BANNER,
        )
        if word in everything
    ]
    assert (
        backup_of(firm).read_bytes() == before
        and not openpyxl.load_workbook(firm)["Base"]._images
    )
    assert openpyxl.load_workbook(firm)["Staff"].tables["StaffTable"].ref == "A4:D8"
    assert "Not solved yet" in text_of(firm, "Start")


def test_a_users_own_workbook_keeps_its_other_inputs_and_solves(bring, tabs, tmp_path):
    tabs["Staff"] = [
        ["Industry", "Business line", "Junior", "Senior"],
        ["Retail", "Audit", 1, 1],
        ["Retail", "Tax", 1, 1],
    ]
    as_openpyxl(tabs).save(firm := tmp_path / "own.xlsx")
    groups = [
        ["Staff list"],
        [],
        ["Rank", "Team", "FTE", "Status"],
        ["senior", "Tax", 6, "Active"],
        ["Junior", "Audit", 30, "Active"],
    ]
    groups += [
        ["Junior", "Audit", 10, "Retired"],
        ["Junior", "=Tax", 0, "On leave"],
        ["Total", "", 46, ""],
    ]
    assert bring(groups, "--line-column", "team", into=firm).status == 0
    base = load(firm).scenarios["Base"].firm
    assert (
        base.opening.tolist() == [[30, 0], [0, 6]]
        and base.retirement[0, 0, 0] == 0.25
        and base.hiring_cost.max() == 12_000
    )
    assert consultplan.solve(firm).summary["status"].tolist() == ["optimal"]


def test_a_roster_with_only_grades_and_a_flag(bring, tmp_path):
    assert (
        bring(
            [["Grade", "Active"], *[["A", "Yes"]] * 40, *[["A", "No"]] * 10],
            "--grades",
            "A",
        ).status
        == 0
    )
    assert typed(tmp_path / "firm.xlsm", "Staff") == [
        {
            "Industry": "General",
            "Business line": "General",
            "Grade": "A",
            "Headcount": 40,
        }
    ]
    assert by_place(tmp_path / "firm.xlsm", "Rates", "Turnover") == {("A", None): 0.2}


def test_years_of_history_recover_the_true_rate(bring, tmp_path):
    chance, rows = random.Random(3), [["Grade", "Start date", "End date"]]
    for _ in range(8000):
        joined = date(2026, 12, 31) - timedelta(chance.uniform(0, 3650))
        left = joined + timedelta(
            365.25 * chance.expovariate(0.2231)
        )  # a fifth in each year
        rows.append(["A", joined, left if left < date(2027, 1, 1) else ""])
    bring(rows, "--grades", "A", "--as-of", "2026-12-31")
    assert by_place(tmp_path / "firm.xlsm", "Rates", "Turnover")[
        "A", None
    ] == pytest.approx(0.2, abs=0.012)


def test_from_a_workbook_and_from_a_database(run, tmp_path):
    as_openpyxl({"Cover": [["HR export"]], "People": roster()}).save(
        tmp_path / "roster.xlsx"
    )
    assert (
        run("import", tmp_path / "roster.xlsx", tmp_path / "a.xlsm", *LADDER).status
        == 0
    )
    with closing(sqlite3.connect(tmp_path / "hr.db")) as database, database:
        database.execute(
            f"create table people ({', '.join(name.replace(' ', '_') for name in HEADER)})"
        )
        database.executemany(
            f"insert into people values ({', '.join('?' * len(HEADER))})", roster()[1:]
        )
    sql = "--sql", f"sqlite:///{tmp_path / 'hr.db'}", "--query"
    assert (
        run(
            "import",
            tmp_path / "b.xlsm",
            *sql,
            "select * from people where name not like '%:x'",
            *LADDER,
        ).status
        == 0
    )
    assert (
        by_place(tmp_path / "a.xlsm", "Staff", "Headcount")
        == by_place(tmp_path / "b.xlsm", "Staff", "Headcount")
        == STAFF
    )
    for query, says in (
        ("drop table people", "must be a SELECT"),
        ("select * from staff", "no such table"),
    ):
        refused = run("import", tmp_path / "b.xlsm", *sql, query)
        assert refused.status == 2 and says in refused.err


def test_pay_with_a_thousands_separator(bring, tmp_path):
    bring([["Grade", "Salary"], *[["A", "45,000"]] * 3], "--grades", "A")
    assert by_place(tmp_path / "firm.xlsm", "Costs", "Labour cost") == {
        ("A", None): 45_000
    }


def test_a_suspension_is_no_pension(bring, tmp_path):
    leavers = [
        ["A", "Yes", "Dismissed after suspension"],
        ["A", "Yes", "Took early pension"],
    ]
    bring(
        [["Grade", "Leaver", "Reason"], *[["A", "No", ""]] * 8, *leavers],
        "--grades",
        "A",
    )
    rates = [
        by_place(tmp_path / "firm.xlsm", "Rates", name)["A", None]
        for name in ("Retirement", "Poor performance")
    ]
    assert rates == [0.1, 0.1]


@pytest.mark.parametrize("url", ["sqlite:///{}", "sqlite:///file:{}?uri=true&mode=rw"])
@pytest.mark.parametrize(
    "harm", ["delete from people", "update people set grade = 'B' returning grade"]
)
def test_no_query_can_change_the_database(run, tmp_path, url, harm):
    with closing(sqlite3.connect(file := tmp_path / "hr.db")) as database, database:
        database.execute("create table people as select 'A' as grade")
    before, query = file.read_bytes(), f"with one as (select 1) {harm}"
    refused = run(
        "import",
        tmp_path / "a.xlsm",
        "--sql",
        url.format(file),
        "--query",
        query,
        "--dry-run",
    )
    assert (
        file.read_bytes() == before
        and refused.status == 2
        and "readonly" in refused.err
    )


@pytest.mark.parametrize("odd", [4_000, 600_000])
def test_pay_far_from_its_grades_is_left_out_of_cost(bring, tmp_path, odd):
    bring([["Grade", "Salary"], *[["A", 48_000]] * 4, ["A", odd]], "--grades", "A")
    assert by_place(tmp_path / "firm.xlsm", "Costs", "Labour cost") == {
        ("A", None): 48_000
    }


def test_the_import_sheet_is_wide_enough_for_the_headings_above_its_readings(tmp_path):
    export, workbook = tmp_path / "people.csv", tmp_path / "plan.xlsm"
    export.write_text("\n".join(",".join(map(str, row)) for row in roster()))
    assert main(["import", str(export), str(workbook), *LADDER]) == 0
    sheet = openpyxl.load_workbook(workbook)["Import"]
    (heading,) = (
        cell
        for row in sheet.iter_rows()
        for cell in row
        if cell.value == "Leavers in the file"
    )
    assert sheet.column_dimensions[heading.column_letter].width >= len(heading.value)
