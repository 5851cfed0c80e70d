"""The released commands and flags: that each is still there, and what each does."""

import ast
import io
import re
from types import SimpleNamespace

import pytest

import consultplan
from consultplan.cli import main

from .support.rosters import by_place, typed
from .support.tabs import ROOT, as_openpyxl, text_of, with_scenarios, write_folder

pytestmark = pytest.mark.usefixtures("blank_charts")

# Add to this, and never take from it. It is one text, so that being listed here
# doesn't count as being tested.
RELEASED_FLAGS = """
demo:
new: --blank --from --example
check:
solve: --scenario --json --out --no-write --time-limit --gap --solver --method
pyramid: --scenario --out --no-write --time-limit --gap --solver --method
sensitivity: --scenario --out --no-write --time-limit --gap --solver --method
risk: --scenario --out --no-write --time-limit --gap --solver --method
if-wrong: --out --no-write --time-limit --gap --solver --method
report: --full --time-limit --gap --solver --method
next-year: --scenario --undo
export: --scenario
import: --sql --query --sheet --grades --as-of --history-years --day-first
import: --month-first --pay-period --overhead --part-time-pay --expect
import: --not-billing --income --profit --growth --replace-typed --dry-run --not-used
import: --grade-column --industry-column --line-column --count-column
import: --leaver-column --second-status-column --worker-type-column
import: --leaving-date-column --start-date-column --rehire-date-column
import: --reason-column --previous-grade-column --pay-column --rate-column
import: --exits-column --id-column --row-date-column --currency-column
import: --pay-per-column
buttons: --click
setup: --yes --remove
doctor: --wait
"""
STUDY_SHEETS = {
    "pyramid": "Pyramid price",
    "sensitivity": "Sensitivity",
    "risk": "Risk",
    "if-wrong": "If we're wrong",
}
SEARCHING_COMMANDS = ["solve", *STUDY_SHEETS, "report"]
DEFAULT_GAP = 0.0001


# What the parser offers


@pytest.fixture
def help_of(capfd):
    def help_of(*command):
        with pytest.raises(SystemExit):
            main([*command, "--help"])
        return capfd.readouterr().out

    return help_of


@pytest.fixture
def offered(help_of):
    """Each command's flags, as its usage lines give them."""
    flags = {}
    for command in re.findall(r"^    ([a-z-]+)", help_of(), re.MULTILINE):
        usage, _, _ = help_of(command).partition("\n\n")
        flags[command] = set(re.findall(r"--[\w-]+", usage))
    return flags


def strings_in_the_tests():
    strings = set()
    for file in (ROOT / "tests").rglob("test_*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                strings.add(node.value)
    return strings


def test_no_released_command_or_flag_has_vanished(offered):
    lines = RELEASED_FLAGS.strip().splitlines()

    vanished = []
    for line in lines:
        command, _, flags = line.partition(":")
        if command not in offered:
            vanished.append(command)
            continue
        for flag in flags.split():
            if flag not in offered[command]:
                vanished.append(f"{command} {flag}")

    assert vanished == []


def test_every_flag_appears_in_a_test(offered):
    flags = set().union(*offered.values())

    untested = flags - strings_in_the_tests()

    assert flags
    assert not untested


def test_version_prints_the_version(capfd):
    expected = f"consultplan {consultplan.__version__}"

    with pytest.raises(SystemExit):
        main(["--version"])
    printed = capfd.readouterr().out.strip()

    assert printed == expected


@pytest.mark.parametrize(("flags", "left"), [([], "\n"), (["--wait"], "")])
def test_doctor_takes_an_enter_only_with_wait(run, monkeypatch, flags, left):
    keyboard = io.StringIO("\n")
    monkeypatch.setattr("sys.stdin", keyboard)

    run("doctor", *flags)
    unread = keyboard.read()

    assert unread == left


# The commands that solve


@pytest.fixture
def firm(tabs):
    """With a second future, which if-wrong needs."""
    tabs["Settings"].append(["Futures", 100])
    return with_scenarios(tabs, ("Slump", "Work", "Multiply", 0.8))


@pytest.fixture
def search(run, tmp_path, monkeypatch):
    """Runs a command, and reads how it searched from the log.

    No page of risk or if-wrong gives that. The gap is that of its first solve.
    """
    monkeypatch.setenv("CONSULTPLAN_HOME", str(tmp_path / "home"))

    def search(command, tabs, *flags):
        paths = [write_folder(tabs, tmp_path / "firm")]
        if command == "report":
            paths.append(tmp_path / "report.pdf")
        done = run(command, *paths, *flags)
        assert done.status == 0, done.text

        log = (tmp_path / "home" / "consultplan.log").read_text(encoding="utf-8")
        first = re.search(r": objective ([\d.]+), bound ([\d.]+)", log)
        objective = float(first[1])
        bound = float(first[2])
        return SimpleNamespace(
            gap=(bound - objective) / objective,
            stages=set(re.findall(r": ([\w ]+): [\d.]+ s,", log)),
        )

    return search


@pytest.mark.parametrize("command", SEARCHING_COMMANDS)
def test_gap_wins_over_a_setting_that_would_take_any_plan(firm, search, command):
    firm["Settings"].append(["Target gap", "50%"])

    found = search(command, firm, "--gap", 0.001)

    assert found.gap <= 0.001


@pytest.mark.parametrize("command", SEARCHING_COMMANDS)
def test_time_limit_cuts_the_search_short(firm, search, command):
    less_than_any_clocks_tick = 1e-30

    found = search(command, firm, "--time-limit", less_than_any_clocks_tick)

    assert found.gap > DEFAULT_GAP


@pytest.mark.parametrize("command", SEARCHING_COMMANDS)
def test_solver_wins_over_a_setting_that_names_none_installed(firm, search, command):
    firm["Settings"].append(["Solver", "Abacus"])

    found = search(command, firm, "--solver", "HiGHS")

    assert found.gap <= DEFAULT_GAP


@pytest.mark.parametrize("command", SEARCHING_COMMANDS)
def test_method_single_solves_only_the_whole_model(firm, search, command):
    found = search(command, firm, "--method", "single")

    assert found.stages == {"whole model"}


@pytest.mark.parametrize("study", ["pyramid", "sensitivity", "risk"])
def test_scenario_chooses_what_is_studied(firm, run, tmp_path, study):
    folder = write_folder(firm, tmp_path / "firm")

    done = run(study, folder, "--scenario", "Slump")
    title = done.out.splitlines()[0]

    assert ": Slump" in title


@pytest.mark.parametrize("study", STUDY_SHEETS)
def test_out_puts_a_study_in_another_workbook(
    firm, make_workbook, run, tmp_path, study
):
    workbook = make_workbook(firm)
    before = workbook.read_bytes()

    done = run(study, workbook, "--out", tmp_path / "other.xlsm")
    title = done.out.splitlines()[0]
    sheet = text_of(tmp_path / "other.xlsm", STUDY_SHEETS[study])
    after = workbook.read_bytes()

    assert title in sheet
    assert after == before


@pytest.mark.parametrize("study", STUDY_SHEETS)
def test_no_write_leaves_a_studys_workbook_and_its_folder_alone(
    firm, make_workbook, run, tmp_path, study
):
    workbook = make_workbook(firm)
    before = workbook.read_bytes()
    files_before = set(tmp_path.iterdir())

    done = run(study, workbook, "--no-write")
    after = workbook.read_bytes()
    files_after = set(tmp_path.iterdir())

    assert done.status == 0
    assert after == before
    assert files_after == files_before


# The import. A column headed X is one whose use only its flag can tell.


@pytest.fixture
def imported(run, tmp_path):
    """Imports lines of CSV as of the end of 2026, and returns the new workbook."""

    def imported(lines, *flags):
        roster = tmp_path / "roster.csv"
        roster.write_text("\n".join(lines), encoding="utf-8")
        workbook = tmp_path / "firm.xlsm"
        done = run("import", roster, workbook, "--as-of", "2026-12-31", *flags)
        assert done.status == 0, done.text
        return workbook

    return imported


def headcounts(workbook, by="Grade"):
    counts = {}
    for row in typed(workbook, "Staff"):
        counts[row[by]] = counts.get(row[by], 0) + row["Headcount"]
    return counts


def of_analysts(workbook, tab, column):
    return by_place(workbook, tab, column)["Analyst", None]


def test_sheet_chooses_among_sheets_of_staff(run, tmp_path):
    sheets = {
        "North": [["Grade", "Headcount"], ["Analyst", 5]],
        "South": [["Grade", "Headcount"], ["Analyst", 8]],
    }
    as_openpyxl(sheets).save(tmp_path / "roster.xlsx")
    workbook = tmp_path / "firm.xlsm"

    run("import", tmp_path / "roster.xlsx", workbook, "--sheet", "South")
    staff = headcounts(workbook)

    assert staff == {"Analyst": 8}


@pytest.mark.parametrize(
    ("flag", "analysts"),
    [("--day-first", 8), ("--month-first", 8 + 1)],
)
def test_the_order_of_dates_decides_who_has_started(imported, flag, analysts):
    """On 1 June, one of them starts on 3 September, or started on 9 March."""
    lines = ["Grade,Start date", *["Analyst,01/01/2020"] * 8, "Analyst,03/09/2026"]

    workbook = imported(lines, flag, "--as-of", "2026-06-01")
    staff = headcounts(workbook)

    assert staff == {"Analyst": analysts}


@pytest.mark.parametrize(
    ("period", "in_a_year"),
    [("year", 1), ("month", 12), ("week", 52), ("day", 260), ("hour", 2080)],
)
def test_pay_period_turns_pay_into_a_years(imported, period, in_a_year):
    lines = ["Grade,Pay", *["Analyst,3000"] * 4]

    workbook = imported(lines, "--pay-period", period)
    cost = of_analysts(workbook, "Costs", "Labour cost")

    assert cost == 3000 * in_a_year


def test_industry_column_splits_the_staff_by_industry(imported):
    lines = ["Grade,X", *["Analyst,Retail"] * 5, *["Analyst,Energy"] * 3]

    workbook = imported(lines, "--industry-column", "X")
    staff = headcounts(workbook, by="Industry")

    assert staff == {"Retail": 5, "Energy": 3}


def test_leaver_column_takes_out_those_whom_it_marks(imported):
    lines = ["Grade,X", *["Analyst,"] * 8, "Analyst,Terminated"]

    workbook = imported(lines, "--leaver-column", "X")
    staff = headcounts(workbook)

    assert staff == {"Analyst": 8}


def test_second_status_column_takes_out_leavers_whom_the_first_misses(imported):
    lines = [
        "Grade,Status,X",
        *["Analyst,Active,"] * 8,
        "Analyst,Terminated,",
        "Analyst,Active,Terminated",
    ]

    workbook = imported(lines, "--second-status-column", "X")
    staff = headcounts(workbook)

    assert staff == {"Analyst": 8}


def test_worker_type_column_chooses_the_one_that_tells_contractors(imported):
    lines = [
        "Grade,Worker type,X",
        *["Analyst,Employee,Employee"] * 8,
        *["Analyst,Employee,Contractor"] * 2,
    ]

    workbook = imported(lines, "--worker-type-column", "X")
    staff = headcounts(workbook)

    assert staff == {"Analyst": 8}


def test_leaving_date_column_takes_out_those_who_have_left(imported):
    lines = ["Grade,X", *["Analyst,"] * 8, "Analyst,2026-10-20"]

    workbook = imported(lines, "--leaving-date-column", "X")
    staff = headcounts(workbook)

    assert staff == {"Analyst": 8}


def test_start_date_column_leaves_out_those_who_have_yet_to_start(imported):
    lines = ["Grade,X", *["Analyst,2020-01-15"] * 8, "Analyst,2027-03-15"]

    workbook = imported(lines, "--start-date-column", "X")
    staff = headcounts(workbook)

    assert staff == {"Analyst": 8}


def test_rehire_date_column_keeps_a_leaver_who_came_back(imported):
    lines = [
        "Grade,Start date,Leaving date,X",
        *["Analyst,2020-01-15,,"] * 8,
        "Analyst,2020-01-15,2026-03-20,",
        "Analyst,2020-01-15,2026-03-20,2026-10-20",
    ]

    workbook = imported(lines, "--rehire-date-column", "X")
    staff = headcounts(workbook)

    assert staff == {"Analyst": 8 + 1}


def test_reason_column_parts_retirement_from_turnover(imported):
    lines = [
        "Grade,Status,Reason,X",
        *["Analyst,Active,,"] * 36,
        *["Analyst,Terminated,Resigned,Resigned"] * 3,
        "Analyst,Terminated,Resigned,Retired",
    ]

    workbook = imported(lines, "--reason-column", "X")
    turnover = of_analysts(workbook, "Rates", "Turnover")
    retirement = of_analysts(workbook, "Rates", "Retirement")

    assert turnover == pytest.approx(3 / 40)
    assert retirement == pytest.approx(1 / 40)


def test_previous_grade_column_gives_the_share_promoted(imported):
    lines = [
        "Grade,X",
        *["Analyst,Analyst"] * 30,
        *["Manager,Analyst"] * 10,
        *["Manager,Manager"] * 5,
    ]

    workbook = imported(
        lines, "--grades", "Analyst,Manager", "--previous-grade-column", "X"
    )
    promoted = of_analysts(workbook, "Rates", "Promotion eligibility")

    assert promoted == pytest.approx(10 / 40)


def test_pay_column_wins_over_a_usual_heading(imported):
    lines = ["Grade,Salary,X", *["Analyst,40000,52000"] * 4]

    workbook = imported(lines, "--pay-column", "X")
    cost = of_analysts(workbook, "Costs", "Labour cost")

    assert cost == 52_000


def test_rate_column_gives_the_bill_rate_of_a_table_by_grade(imported):
    lines = ["Grade,People,Salary,X", "Analyst,10,40000,720", "Manager,4,80000,1200"]

    workbook = imported(lines, "--rate-column", "X")
    hourly_rate = of_analysts(workbook, "Rates", "Bill rate")

    assert hourly_rate == 720 / 8


def test_exits_column_gives_the_turnover_of_a_table_by_grade(imported):
    lines = ["Grade,People,Salary,X", "Analyst,10,40000,3", "Manager,4,80000,1"]

    workbook = imported(lines, "--exits-column", "X")
    turnover = of_analysts(workbook, "Rates", "Turnover")

    assert turnover == pytest.approx(3 / 10)


def test_id_column_counts_a_person_with_two_rows_once(imported):
    lines = ["Grade,X", *[f"Analyst,{number}" for number in range(8)], "Analyst,0"]

    workbook = imported(lines, "--id-column", "X")
    staff = headcounts(workbook)

    assert staff == {"Analyst": 8}


def test_row_date_column_chooses_the_date_that_orders_a_job_history(imported):
    """Both rows of the last person were typed in later, the promotion first."""
    lines = [
        "ID,Grade,Record date,X",
        *[f"{number},Analyst,2024-01-15,2024-01-15" for number in range(8)],
        "8,Manager,2026-08-15,2026-06-15",
        "8,Analyst,2026-09-15,2024-01-15",
    ]

    workbook = imported(lines, "--grades", "Analyst,Manager", "--row-date-column", "X")
    staff = headcounts(workbook)

    assert staff == {"Analyst": 8, "Manager": 1}


def test_currency_column_keeps_pay_in_another_currency_out_of_the_cost(imported):
    lines = ["Grade,Salary,X", *["Analyst,40000,EUR"] * 5, *["Analyst,60000,USD"] * 2]

    workbook = imported(lines, "--currency-column", "X")
    cost = of_analysts(workbook, "Costs", "Labour cost")

    assert cost == 40_000


def test_pay_per_column_gives_each_row_its_own_period(imported):
    lines = ["Grade,Pay,X", *["Analyst,4000,Month"] * 3, *["Analyst,1000,Week"] * 3]

    workbook = imported(lines, "--pay-per-column", "X")
    cost = of_analysts(workbook, "Costs", "Labour cost")

    assert cost == (4000 * 12 + 1000 * 52) / 2
