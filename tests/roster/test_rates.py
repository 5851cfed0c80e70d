"""An import measures rates, known moves and pay from what the roster shows."""

import random
from datetime import date, timedelta

import openpyxl
import pytest

from consultplan.roster.reading import vocabulary

from ..support.rosters import LADDER, Staff, by_place, csv_of, staff, typed
from ..support.sheets import edit, filled_cells, place_of
from ..support.tabs import RELEASED, text_of

SHADE_OF_ASSUMED = "FFD9B3"


def rate_of(workbook, grade, rate):
    """Return a grade's rate for the whole firm."""
    return by_place(workbook, "Rates", rate)[grade, None]


def labour_costs(workbook):
    """Return each Labour cost by its grade and business line."""
    return by_place(workbook, "Costs", "Labour cost")


def shaded_rates(workbook):
    """Return the values under the headings of Rates that are shaded as assumed."""
    header_row, _ = place_of("Turnover", filled_cells(workbook, "Rates"))
    sheet = openpyxl.load_workbook(workbook)["Rates"]
    shaded = set()
    for row in sheet.iter_rows(min_row=header_row + 1):
        for cell in row:
            if cell.fill.fgColor.rgb.endswith(SHADE_OF_ASSUMED):
                shaded.add(cell.value)
    return shaded


def test_years_of_history_recover_the_true_rate(import_roster, workbook):
    chance = random.Random(3)
    today = date(2026, 12, 31)
    roster = [["Grade", "Start date", "End date"]]
    for _ in range(8000):
        joined = today - timedelta(chance.uniform(0, 3650))
        years_here = chance.expovariate(0.2231)  # A fifth leave in each year.
        left = joined + timedelta(365.25 * years_here)
        roster.append(["A", joined, left if left <= today else ""])

    import_roster(roster, "--grades", "A", "--as-of", today)

    assert rate_of(workbook, "A", "Turnover") == pytest.approx(0.2, abs=0.012)


def test_an_exports_own_last_date_ends_its_history(import_roster, workbook):
    roster = csv_of(
        "ID,Grade,Hire date,Exit date",
        (1, "#,Analyst,2020-01-15,2024-10-29"),
        (1, "#,Analyst,2020-01-15,2024-12-29"),
        (1, "#,Analyst,2020-01-15,2025-03-29"),
        (1, "#,Analyst,2020-01-15,2025-08-29"),
        (16, "#,Analyst,2020-01-15,"),
    )

    import_roster(roster, *LADDER)

    assert rate_of(workbook, "Analyst", "Turnover") == 0.2


def test_an_old_export_gives_no_turnover(import_roster, workbook):
    roster = """
        ID,Grade,Status,Hire Date,Termination Date
        1,Analyst,,2015-01-01,2021-03-15
        2,Analyst,,2015-01-01,
    """

    imported = import_roster(roster, *LADDER)

    assert "5 years old" in imported.out
    assert 0 not in by_place(workbook, "Rates", "Turnover").values()


def test_promotions_have_their_own_window(import_roster, workbook):
    roster = csv_of(
        "ID,Effective date,Grade",
        (10, "#,2022-01-17,Analyst"),
        (1, "1,2024-04-15,Manager"),
        (1, "2,2024-10-14,Manager"),
        (1, "3,2025-04-14,Manager"),
        (1, "4,2025-10-13,Manager"),
        (1, "11,2026-09-14,Analyst"),
    )

    import_roster(roster, *LADDER)

    assert rate_of(workbook, "Analyst", "Promotion eligibility") == 0.1667


def test_layoffs_count_in_no_rate_and_free_text_stays_out(import_roster, workbook):
    roster = csv_of(
        "Name,Grade,Status,Reason",
        (1, "Al Smith,Analyst,Left,Involuntary_Workforce_Reduction"),
        (1, "Al Smith,Analyst,Left,RIF"),
        (1, "Al Smith,Analyst,Left,Resigned after a row with her boss"),
        (1, "Al Smith,Analyst,Left,Quit over Smith"),
        (16, "Jo Doe,Analyst,Active,"),
    )

    imported = import_roster(roster, *LADDER)

    assert rate_of(workbook, "Analyst", "Turnover") == 0.1
    shown = imported.text + text_of(workbook, "Import")
    assert "RIF" in shown
    assert "boss" not in shown
    assert "Smith" not in shown


def test_a_suspension_is_no_pension(import_roster, workbook):
    roster = csv_of(
        "Grade,Leaver,Reason",
        (8, "A,No,"),
        (1, "A,Yes,Dismissed after suspension"),
        (1, "A,Yes,Took early pension"),
    )

    import_roster(roster, "--grades", "A")

    assert rate_of(workbook, "A", "Retirement") == 0.1
    assert rate_of(workbook, "A", "Poor performance") == 0.1


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("Resigned during probation", "Turnover"),
        ("Failed probation", "Poor performance"),
        ("Involuntary - performance", "Poor performance"),
    ],
)
def test_reasons_that_only_look_familiar(words, reason):
    assert vocabulary.reason_of(words) == reason


def test_a_corrected_import_withdraws_what_the_user_has_not_changed(
    import_roster, workbook
):
    roster = csv_of(
        "Grade,Leaver",
        (24, "Analyst,No"),
        (6, "Analyst,Yes"),
        (36, "Manager,No"),
        (4, "Manager,Yes"),
    )
    import_roster(roster, *LADDER)
    assert rate_of(workbook, "Analyst", "Turnover") == 0.2
    assert rate_of(workbook, "Manager", "Turnover") == 0.1
    edit(workbook, "Rates", "Manager", {"Turnover": 0.3})

    corrected = import_roster(roster, *LADDER, "--leaver-column", "none")

    assert "withdrawn" in corrected.out
    turnover = by_place(workbook, "Rates", "Turnover")
    assert turnover == {("Analyst", None): 0.15, ("Manager", None): 0.3}


def test_an_assumed_value_is_shaded_until_it_is_measured(import_roster, workbook):
    without_leavers = csv_of("Grade", (8, "Analyst"))
    with_leavers = csv_of("Grade,Leaver", (8, "Analyst,No"), (2, "Analyst,Yes"))

    import_roster(without_leavers, "--grades", "Analyst")
    before = shaded_rates(workbook)
    import_roster(with_leavers, "--grades", "Analyst")
    after = shaded_rates(workbook)

    project_hours = 1500
    turnover = 0.15
    assert before == {project_hours, turnover}
    assert after == {project_hours}


@pytest.mark.parametrize("is_older", [False, True], ids=["new workbook", "format 2"])
def test_the_signed_and_those_on_notice_become_known_moves(
    import_roster, workbook, is_older
):
    if is_older:
        workbook.write_bytes((RELEASED / "format-2.xlsm").read_bytes())
    roster = csv_of(
        "ID,Grade,Hire date,Exit date",
        (4, "#,Analyst,2020-01-15,"),
        (2, "#,Analyst,2027-09-01,"),
        (1, "#,Manager,2026-10-15,2026-12-31"),
    )

    # The second import must not add the moves again.
    for _ in range(2):
        imported = import_roster(roster, *LADDER)
        assert imported.status == 0
        assert staff(workbook) == Staff(analysts=4, managers=1)

    headings = ("Grade", "Year", "Joining", "Leaving")
    moves = [list(map(row.get, headings)) for row in typed(workbook, "Known moves")]
    assert moves == [["Analyst", 2027, 2, None], ["Manager", 2027, None, 1]]
    hires = by_place(workbook, "Actuals", "Hires")
    assert hires == {("Analyst", "General"): 0, ("Manager", "General"): 1}


@pytest.mark.parametrize(
    "half_timers_pay", [30_000, 60_000], ids=["for their hours", "for full time"]
)
def test_pay_becomes_full_time_pay(import_roster, workbook, half_timers_pay):
    roster = csv_of(
        "ID,Grade,FTE,Salary",
        (3, f"#,Analyst,0.5,{half_timers_pay}"),
        (3, "#,Analyst,1,60000"),
    )

    import_roster(roster, *LADDER)

    assert labour_costs(workbook)["Analyst", None] == 60_000


def test_pay_is_converted_by_its_period_and_never_across_currencies(
    import_roster, workbook
):
    roster = """
        Grade,Pay,Currency,Per
        Analyst,62400,EUR,Year
        Analyst,5200,€,Monthly
        Analyst,30,EUR,Hour
        Analyst,99000,USD,Year
    """

    imported = import_roster(roster, *LADDER)

    assert imported.status == 0
    assert labour_costs(workbook)["Analyst", None] == 62_400


@pytest.mark.parametrize(
    ("words", "period"),
    [
        ("Four-weekly", "four weeks"),
        ("Half-yearly", "half year"),
        ("Bi-monthly", ""),
        ("Biweekly", "fortnight"),
        ("Quarterly", "quarter"),
    ],
)
def test_periods_that_only_look_familiar(words, period):
    assert vocabulary.period_of(words) == period


def test_pay_with_a_thousands_separator(import_roster, workbook):
    roster = csv_of("Grade,Salary", (3, 'A,"45,000"'))

    import_roster(roster, "--grades", "A")

    assert labour_costs(workbook) == {("A", None): 45_000}


@pytest.mark.parametrize("odd_pay", [4_000, 600_000])
def test_pay_far_from_its_grades_is_left_out_of_cost(import_roster, workbook, odd_pay):
    roster = csv_of("Grade,Salary", (4, "A,48000"), (1, f"A,{odd_pay}"))

    import_roster(roster, "--grades", "A")

    assert labour_costs(workbook) == {("A", None): 48_000}


def test_one_person_in_three_posts_is_no_mean_of_three(import_roster):
    roster = csv_of(
        "ID,Grade,FTE,Dept,FTE salary",
        (3, "#,Analyst,1,A,50000"),
        (3, "9,Manager,0.33,#,91234"),
    )

    imported = import_roster(roster, *LADDER)

    assert imported.status == 0
    assert "91,234" not in imported.out
