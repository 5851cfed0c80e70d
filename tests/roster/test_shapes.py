"""Each person counts once, whatever a row stands for."""

import pytest

from ..support.rosters import LADDER, answer, by_place, staff
from ..support.tabs import as_openpyxl, text_of

PEOPLE = "ID,Grade"
DATED = "ID,Grade,Status,Hire Date,Termination Date"
EXPORTS = {
    "open ends": (
        f"{DATED}|1,Analyst,,2026-01-05,2958465|2,Analyst,,2026-01-05,0000-00-00|3,Manager,,2026-01-05,31.12.9999",
        (2, 1),
        "each person",
    ),
    "left, with an open end": (
        f"{DATED}|1,Analyst,Terminated,2026-01-05,9999-12-31|2,Manager,Active,2026-01-05,",
        (0, 1),
        "disagree for 1",
    ),
    "rehired": (
        f"{DATED}|1,Analyst,Active,2026-01-05,2023-01-31",
        (1, 0),
        "disagree for 1",
    ),
    "codes": (
        f"{PEOPLE},Status|1,Analyst,A|2,Analyst,L|3,Analyst,T|4,Manager,A",
        (2, 1),
        "1 left in 3",
    ),
    "status by its values": (
        f"{PEOPLE},Situação|1,Analyst,Active|2,Analyst,Terminated|3,Manager,Active",
        (1, 1),
        "1 left in 2",
    ),
    "contract type": (
        f"{PEOPLE},Employment Status,Left?|1,Analyst,Full-Time,No|2,Analyst,Part-Time,No|3,Manager,Full-Time,Yes",
        (2, 0),
        "each person",
    ),
    "marital status": (
        f"{PEOPLE},Marital status,Attrition risk|1,Analyst,Separated,Yes|2,Manager,Separated,No",
        (1, 1),
        "each person",
    ),
    "percent": (
        f"{PEOPLE},FTE|1,Analyst,100|2,Analyst,80|3,Manager,50%|4,Manager,0.6|5,Manager,Full Time",
        (1.8, 2.1),
        "each person",
    ),
    "totals and remarks": (
        f"{PEOPLE},FTE|,,share|1,Analyst,1|2,Analyst,0.5|3,Manager,1|Total,,2.5|Exported by the HR system",
        (1.5, 1),
        "3 × it is a totals row",
    ),
    "split post": (
        f"{PEOPLE},FTE,Dept|1,Analyst,0.5,A|1,Analyst,0.5,B|2,Manager,1,A",
        (1, 1),
        "each person",
    ),
    "groups": (
        "Unit,Grade,Posts (FTE)|N,Analyst,30.5|S,Analyst,80|N,Manager,7.5",
        (110.5, 7.5),
        "groups with a count",
    ),
    "snapshots": (
        f"{PEOPLE},Stichtag|1,Analyst,2025-11-30|2,Analyst,2025-11-30|3,Analyst,2025-11-30|4,Analyst,2025-11-30|"
        "1,Manager,2026-11-30|2,Analyst,2026-11-30|3,Analyst,2026-11-30|5,Analyst,2026-11-30|1,Manager,2027-11-30|"
        "2,Analyst,2027-11-30|3,Analyst,2027-11-30",
        (3, 1),
        "1 left in 4 person-years",
    ),
    "snapshots of groups": (
        "Month,Grade,Headcount|2026-10,Analyst,9|2026-10,Manager,3|2026-11,Analyst,8|2026-11,Manager,4",
        (8, 4),
        "repeated snapshots",
    ),
    "history with end dates": (
        f"{PEOPLE},Start Date,End Date|1,Analyst,2021-01-01,2026-03-31|1,Manager,2026-04-01,9999-12-31|"
        "2,Analyst,2022-01-01,2026-12-01|2,Analyst,2026-12-02,|3,Analyst,2022-01-01,2026-06-30",
        (1, 1),
        "1 promoted in 3 person-years",
    ),
    "history with reasons for moves": (
        f"{PEOPLE},Effective Date,Reason|1,Analyst,2020-01-01,New joiner|1,Manager,2026-02-01,Step "
        "up|2,Analyst,2021-01-01,New joiner",
        (1, 1),
        "1 promoted in 2",
    ),
    "only a leaving reason": (
        f"{PEOPLE},Exit reason|1,Analyst,Resigned|2,Analyst,N/A|3,Manager,",
        (1, 1),
        "1 left in 2",
    ),
    "history that changes on one day": (
        f"{PEOPLE},Effective Date|1,Analyst,2020-01-01|2,Analyst,2020-01-01|3,Analyst,2020-01-01|"
        "1,Manager,2026-01-01|2,Manager,2026-01-01",
        (1, 2),
        "job history",
    ),
    "history under unknown headings": (
        "Wer,Grade,Von,Bis|X1,Analyst,2020-01-01,2025-12-31|X1,Manager,2026-01-01,|X2,Analyst,2021-01-01,2024-05-05|"
        "X2,Analyst,2024-05-06,|X3,Analyst,2021-01-01,2026-05-05",
        (1, 1),
        "1 left in 3",
    ),
    "a successor in the same office": (
        "Office,Grade,Start date,End date|A,Analyst,2020-01-01,2025-12-31|A,Analyst,2026-01-01,|A,Manager,2021-01-01,",
        (1, 1),
        "each person",
    ),
    "two dates that are alike": (
        f"{PEOPLE},Hire date,Seniority since|1,Analyst,2026-01-05,2026-01-05",
        (1, 0),
        "each person",
    ),
    "history of events": (
        "Worker,Grade,Effective Date,Action|Ann,Analyst,2020-01-01,Hire|Ann,Manager,2026-02-01,Promotion|"
        "Ann,Manager,2026-08-01,Termination|Bo,Analyst,2020-01-01,Hire|Bo,Analyst,2024-01-01,Pay change",
        (1, 0),
        "1 left in 2 person-years",  # by the grade at the year's start
    ),
}


@pytest.mark.parametrize(("rows", "counts", "says"), EXPORTS.values(), ids=EXPORTS)
def test_each_person_counts_once(bring, tmp_path, rows, counts, says):
    imported = bring(rows, *LADDER, into=(firm := tmp_path / "firm.xlsx"))
    assert imported.status == 0 and says in imported.out and staff(firm) == counts


DOUBTFUL = {
    "labels": (
        "Grade,FTE|Analyst (L),10|Analyst,6|Manager,4",
        "'Analyst (L)'",
        {"Analyst (L)": "Analyst"},
        (16, 4),
    ),
    "status": (
        f"{PEOPLE},Status|1,Analyst,1|2,Analyst,3|3,Manager,1",
        "'3' (1 row",
        {"1": "Staff", "3": "left"},
        (1, 1),
    ),
    "part time": (
        f"{PEOPLE},FTE|1,Analyst,Part Time|2,Manager,Full Time",
        "Part Time",
        {"Part Time": "60%"},
        (0.6, 1),
    ),
    "count": (
        "Grade,Anzahl|Analyst,12|Manager,3",
        "look like groups",
        {"Anzahl": "Count or FTE"},
        (12, 3),
    ),
    "came back": (
        f"{DATED}|1,Analyst,Active,2020-01-05,2025-05-31|2,Manager,Active,2020-01-05,",
        "have they left",
        {"Active, with a past leaving date": "Staff"},
        (1, 1),
    ),
    "headings": (
        "Nº,Cargo|1,Analyst|2,Manager",
        "look like groups",
        {"Nº": "ID"},
        (1, 1),
    ),
    "dates": (
        f"{PEOPLE},End date|1,Analyst,01/12/2026|2,Manager,|3,Analyst,03/12/2026",
        "day first",
        {"Dates": "Day first"},
        (1, 1),
    ),
    "left out": (
        f"{PEOPLE}|1,Analyst|2,Intern|3,Manager",
        "'Intern'",
        {"Intern": "Leave out"},
        (1, 1),
    ),
}


@pytest.mark.parametrize(
    ("rows", "asks", "answers", "counts"), DOUBTFUL.values(), ids=DOUBTFUL
)
def test_a_doubt_writes_no_staff_until_it_is_answered(
    bring, tmp_path, rows, asks, answers, counts
):
    asked = bring(rows, *LADDER, into=(firm := tmp_path / "firm.xlsx"))
    assert (
        asked.status == 2
        and asks in asked.text
        and asks in text_of(firm, "Import")
        and staff(firm) == (0, 0)
    )
    answer(firm, answers)
    assert bring(rows, *LADDER, into=firm).status == 0 and staff(firm) == counts


def test_a_group_whose_count_is_unreadable_is_never_taken_for_one_person(bring):
    refused = bring(
        "Unit,Grade,Headcount|N,Analyst,#N/A|S,Analyst,900|N,Manager,75", *LADDER
    )
    assert refused.status == 2 and "any number may be missing" in refused.err


def test_choices_last_for_next_year_and_flags_win(bring, tmp_path):
    rows, firm = (
        "ID,Grade,Band|1,A1,Analyst|2,A2,Analyst|3,M,Analyst",
        tmp_path / "firm.xlsm",
    )
    bring(rows)
    answer(
        firm,
        {
            "Level 1": "Analyst",
            "Level 2": "Manager",
            "A1": "Analyst",
            "A2": "Analyst",
            "M": "Manager",
        },
    )
    for export, counts in ((rows, (2, 1)), ("ID,Grade|1,M", (0, 1)), (rows, (2, 1))):
        assert bring(export).status == 0 and staff(firm) == counts
    assert bring(rows, "--grade-column", "Band").status == 0 and staff(firm) == (3, 0)


def test_a_misspelt_previous_grade_is_named_and_then_counted(bring, tmp_path):
    rows = f"{PEOPLE},Prior grade|1,Analyst,Analyst|2,Analyst,Analyst|3,Manager,Analist|4,Manager,Analist"
    asked = bring(rows, *LADDER)
    assert "'Analist'" in asked.out and "promoted of" not in asked.out
    answer(tmp_path / "firm.xlsm", {"Analist": "Analyst"})
    assert "2 promoted of 4" in bring(rows, *LADDER).out


def test_an_old_export_gives_no_turnover(bring, tmp_path):
    imported = bring(
        f"{DATED}|1,Analyst,,2015-01-01,2021-03-15|2,Analyst,,2015-01-01,", *LADDER
    )
    assert (
        "5 years old" in imported.out
        and 0 not in by_place(tmp_path / "firm.xlsm", "Rates", "Turnover").values()
    )


def test_layoffs_count_in_no_rate_and_free_text_stays_out(bring, tmp_path):
    reasons = (
        "Involuntary_Workforce_Reduction",
        "RIF",
        "Resigned after a row with her boss",
        "Quit over Smith",
    )
    rows = [
        ["Name", "Grade", "Status", "Reason"],
        *(["Al Smith", "Analyst", "Left", one] for one in reasons),
    ]
    imported = bring(rows + [["Jo Doe", "Analyst", "Active", ""]] * 16, *LADDER)
    shown = imported.text + text_of(tmp_path / "firm.xlsm", "Import")
    assert by_place(tmp_path / "firm.xlsm", "Rates", "Turnover")["Analyst", None] == 0.1
    assert "RIF" in shown and "boss" not in shown and "Smith" not in shown


def test_pay_is_converted_by_its_period_and_never_across_currencies(bring, tmp_path):
    rows = "Grade,Pay,Currency,Per|Analyst,62400,EUR,Year|Analyst,5200,€,Monthly|"
    rows += "Analyst,30,EUR,Hour|Analyst,99000,USD,Year"
    assert bring(rows, *LADDER).status == 0
    assert (
        by_place(tmp_path / "firm.xlsm", "Costs", "Labour cost")["Analyst", None]
        == 62_400
    )


def test_staff_and_leavers_on_two_sheets_beside_a_hidden_one(run, tmp_path):
    now, gone = (
        [["ID", "Grade"], [1, "Analyst"], [2, "Manager"]],
        [["ID", "Grade", "Exit date"], [3, "Analyst", "2026-05-20"]],
    )
    book = as_openpyxl({"Scratch": [*now, [9, "Manager"]], "Now": now, "Gone": gone})
    book["Scratch"].sheet_state = "hidden"
    book.save(tmp_path / "hr.xlsx")
    imported = run("import", tmp_path / "hr.xlsx", tmp_path / "firm.xlsm", *LADDER)
    assert staff(tmp_path / "firm.xlsm") == (1, 1) and "1 left in 2" in imported.out
    assert "Scratch Not read Not read Hidden" in text_of(
        tmp_path / "firm.xlsm", "Import"
    )


def test_a_workbook_that_is_not_ours_is_refused_first(run, tmp_path):
    as_openpyxl({"Budget": [["mine"]]}).save(tmp_path / "mine.xlsx")
    refused = run("import", tmp_path / "absent.csv", tmp_path / "mine.xlsx")
    assert refused.status == 2 and refused.text.startswith(
        "mine.xlsx isn't a consultplan workbook"
    )
