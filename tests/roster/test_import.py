"""An import fills a workbook from a file or a database, and keeps no personal data."""

import sqlite3
from contextlib import closing

import openpyxl
import pytest
from openpyxl.utils import get_column_letter

import consultplan
from consultplan.excel.start import EXAMPLE_BANNER
from consultplan.inputs.loading import load
from consultplan.system.files import backup_of

from ..support.editing import set_values
from ..support.rosters import by_place, csv_of, typed
from ..support.sheets import filled_cells, parts_of, place_of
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
AS_OF = ("--as-of", "2026-12-31")
OPTIONS = ("--grades", "3,2,1", *AS_OF)
TOP_PAY = 23456  # Only one person earns this, so it is private.
STAFF = {("3", "Audit"): 70, ("2", "Audit"): 10, ("3", "Tax"): 8, ("1", "Tax"): 1}


def roster():
    """Return the rows of a roster in which grade 1 is the top.

    Of 100 juniors in Audit a year ago, 15 quit, 2 retired, 3 were dismissed and 10
    rose.
    """
    hired = "20/05/2020"
    # Each group is a count, and the cells after the name.
    groups = [
        (70, ["3", "Audit", hired, "", "", "3", 3000]),
        (15, ["3", "Audit", hired, "30/06/2026", "Resigned", "3", 3000]),
        (2, ["3", "Audit", hired, "30/06/2026", "Early retirement", "3", 3000]),
        (3, ["3", "Audit", hired, "30/06/2026", "Poor performance", "3", 3000]),
        (10, ["2", "Audit", hired, "", "", "3", 5000]),
        (8, ["3", "Tax", hired, "", "", "3", 3975]),
        (2, ["3", "Tax", hired, "01/02/2026", "Redundancy", "3", 3000]),
        (1, ["1", "Tax", hired, "15/03/2027", "Retirement", "1", TOP_PAY]),
    ]
    people = []
    for count, cells in groups:
        people += [cells] * count
    rows = [HEADER]
    for number, cells in enumerate(people):
        rows.append([f"E-77{number:03}", f"Person{number}", *cells])
    return rows


def roster_where(changes):
    """Return the roster with some cells changed, by person's name and by heading."""
    sheets = {"People": roster()}
    for name, values in changes.items():
        set_values(sheets, "People", name, values)
    return sheets["People"]


@pytest.fixture
def database(tmp_path):
    """Return the path of an SQLite file that has the roster as the table `people`."""
    path = tmp_path / "hr.db"
    header, *rows = roster()
    columns = ", ".join(heading.replace(" ", "_") for heading in header)
    marks = ", ".join("?" for _ in header)
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(f"create table people ({columns})")
        connection.executemany(f"insert into people values ({marks})", rows)
    return path


def test_staff_rates_and_costs(import_roster, workbook):
    imported = import_roster(roster(), *OPTIONS, "--overhead", 1.5)

    assert imported.status == 0
    assert "Job Level" in imported.out
    assert "15 left in 100 person-years" in imported.out
    assert "Still to fill in" not in imported.out
    assert [row["Grade"] for row in typed(workbook, "Grades")] == ["3", "2", "1"]
    assert by_place(workbook, "Staff", "Headcount") == STAFF

    turnover = by_place(workbook, "Rates", "Turnover")
    assert turnover["3", "Audit"] == 0.15
    assert turnover["3", None] == round(15 / 110, 4)
    assert ("3", "Tax") not in turnover
    assert by_place(workbook, "Rates", "Retirement")["3", "Audit"] == 0.02
    assert by_place(workbook, "Rates", "Poor performance")["3", "Audit"] == 0.03
    assert by_place(workbook, "Rates", "Promotion eligibility")["3", "Audit"] == 0.1

    assert by_place(workbook, "Costs", "Labour cost") == {
        ("3", None): 55_800,
        ("3", "Audit"): 54_000,
        ("2", None): 90_000,
        # This one is assumed, as one person's pay is private.
        ("1", None): pytest.approx(1.35 * 90_000, rel=0.005),
    }


def test_nothing_personal_reaches_the_workbook_or_the_screen(import_roster, workbook):
    rows = roster_where({"Person4": {"Hire Date": "Person4 forgot"}})

    imported = import_roster(rows, *OPTIONS)

    saved = b"".join(parts_of(workbook).values()).decode("latin-1")
    secrets = ["Person", "E-77"]
    for pay in (TOP_PAY, 12 * TOP_PAY):
        secrets += [f"{pay}", f"{pay:,}"]
    assert [secret for secret in secrets if secret in imported.text] == []
    assert [secret for secret in secrets if secret in saved] == []


def test_each_skipped_row_is_listed_and_a_dry_run_writes_nothing(
    import_roster, workbook
):
    rows = roster_where(
        {
            "Person0": {"Job Level": "9"},
            "Person1": {"Job Level": ""},
            "Person2": {"Hire Date": "31/12/2027"},
            "Person3": {"Termination Date": "soon"},
        }
    )
    (repeated,) = [row for row in rows if "Person8" in row]

    imported = import_roster([*rows, repeated], *OPTIONS, "--dry-run")

    assert "Skipped 5" in imported.out
    assert "'9' isn't one of the grades: row 2" in imported.out
    assert "it has no grade: row 3" in imported.out
    assert "joins after the as-of date: row 4" in imported.out
    assert "'Termination Date' isn't a date: row 5" in imported.out
    assert "ID and all: row 113" in imported.out
    assert not workbook.exists()


def test_pay_says_which_way_the_grades_are_numbered(import_roster):
    imported = import_roster(roster(), *AS_OF)

    assert "in order of their numbers and pay: 3, 2, 1" in imported.out


def test_no_example_data_is_left_and_a_backup_is_kept(import_roster, run, workbook):
    run("new", workbook, "--example", "office-teams")
    run("solve", workbook, "--scenario", "Base")
    before = workbook.read_bytes()

    imported = import_roster(roster(), *OPTIONS)

    assert imported.status == 0
    assert backup_of(workbook).read_bytes() == before
    saved = openpyxl.load_workbook(workbook)
    rows = [row for sheet in saved for row in sheet.values]
    everything = " ".join(str(cell) for row in rows for cell in row)
    traces = ("Banking", "Analyst", "Example Consulting", "Downturn", EXAMPLE_BANNER)
    assert [trace for trace in traces if trace in everything] == []
    assert not saved["Base"]._images
    assert saved["Staff"].tables["StaffTable"].ref == "A4:D8"
    assert "Not solved yet" in text_of(workbook, "Start")


def test_a_users_own_workbook_keeps_its_other_inputs_and_solves(
    import_roster, tabs, without_macros
):
    tabs["Staff"] = [
        ["Industry", "Business line", "Junior", "Senior"],
        ["Retail", "Audit", 1, 1],
        ["Retail", "Tax", 1, 1],
    ]
    as_openpyxl(tabs).save(without_macros)
    groups = [
        ["Staff list"],
        [],
        ["Rank", "Team", "FTE", "Status"],
        ["senior", "Tax", 6, "Active"],
        ["Junior", "Audit", 30, "Active"],
        ["Junior", "Audit", 10, "Retired"],
        ["Junior", "=Tax", 0, "On leave"],
        ["Total", "", 46, ""],
    ]

    imported = import_roster(groups, "--line-column", "team", into=without_macros)
    solved = consultplan.solve(without_macros)

    assert imported.status == 0
    firm = load(without_macros).scenarios["Base"].firm
    assert firm.opening.tolist() == [[30, 0], [0, 6]]
    assert firm.retirement[0, 0, 0] == 0.25
    assert firm.hiring_cost.max() == 12_000
    assert solved.summary["status"].tolist() == ["optimal"]


def test_a_workbook_that_is_not_ours_is_refused_first(run, tmp_path):
    as_openpyxl({"Budget": [["mine"]]}).save(tmp_path / "mine.xlsx")

    refused = run("import", tmp_path / "absent.csv", tmp_path / "mine.xlsx")

    assert refused.status == 2
    assert refused.text.startswith("mine.xlsx isn't a consultplan workbook")


def test_a_roster_with_only_grades_and_a_flag(import_roster, workbook):
    rows = csv_of("Grade,Active", (40, "A,Yes"), (10, "A,No"))

    imported = import_roster(rows, "--grades", "A")

    assert imported.status == 0
    practice = {"Industry": "General", "Business line": "General"}
    assert typed(workbook, "Staff") == [practice | {"Grade": "A", "Headcount": 40}]
    assert by_place(workbook, "Rates", "Turnover") == {("A", None): 0.2}


def test_the_import_sheet_is_wide_enough_for_the_headings_above_its_readings(
    import_roster, workbook
):
    imported = import_roster(roster(), *OPTIONS)

    assert imported.status == 0
    heading = "Leavers in the file"
    filled = filled_cells(workbook, "Import")
    assert list(filled.values()).count(heading) == 1
    _, column = place_of(heading, filled)
    columns = openpyxl.load_workbook(workbook)["Import"].column_dimensions
    assert columns[get_column_letter(column)].width >= len(heading)


def test_from_a_workbook(run, workbook, tmp_path):
    export = tmp_path / "roster.xlsx"
    as_openpyxl({"Cover": [["HR export"]], "People": roster()}).save(export)

    imported = run("import", export, workbook, *OPTIONS)

    assert imported.status == 0
    assert by_place(workbook, "Staff", "Headcount") == STAFF


def test_from_a_database(run, workbook, database):
    url = f"sqlite:///{database}"
    query = "select * from people where name not like '%:x'"

    imported = run("import", workbook, "--sql", url, "--query", query, *OPTIONS)

    assert imported.status == 0
    assert by_place(workbook, "Staff", "Headcount") == STAFF


@pytest.mark.parametrize(
    ("query", "says"),
    [
        ("drop table people", "must be a SELECT"),
        ("select * from staff", "no such table"),
    ],
    ids=["no SELECT", "no table"],
)
def test_a_bad_query_is_refused(run, workbook, database, query, says):
    url = f"sqlite:///{database}"

    refused = run("import", workbook, "--sql", url, "--query", query)

    assert refused.status == 2
    assert says in refused.err


@pytest.mark.parametrize(
    "url_form",
    ["sqlite:///{}", "sqlite:///file:{}?uri=true&mode=rw"],
    ids=["plain URL", "URL that asks to write"],
)
@pytest.mark.parametrize(
    "harm",
    ["delete from people", "update people set grade = 'B' returning grade"],
    ids=["delete", "update"],
)
def test_no_query_can_change_the_database(run, workbook, tmp_path, url_form, harm):
    path = tmp_path / "hr.db"
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("create table people as select 'A' as grade")
    before = path.read_bytes()
    url = url_form.format(path)
    query = f"with one as (select 1) {harm}"

    refused = run("import", workbook, "--sql", url, "--query", query, "--dry-run")

    assert path.read_bytes() == before
    assert refused.status == 2
    assert "readonly" in refused.err
