"""An import is right, or it asks."""

import openpyxl
import pytest

from consultplan.excel.saved import SavedBook
from consultplan.roster.reading import vocabulary

from ..support import exports
from ..support.rosters import LADDER, answer, by_place, staff, typed
from ..support.tabs import RELEASED, cells, text_of


@pytest.mark.parametrize("style", exports.Style)
@pytest.mark.parametrize("shape", exports.Shape)
def test_an_export_gives_the_truth_once_its_questions_are_answered(shape, style):
    for seed in range(2):
        census, asked = exports.imported(one := exports.export(seed, shape, style))
        assert not census.obstacle and exports.differences(census, one.truth) == {}
        assert style != "usual" or asked == []


def lines(header, *groups):
    """Each group is a count and a row, in which # is the person's number."""
    rows = [row for count, row in groups for _ in range(count)]
    return "|".join(
        [header, *(row.replace("#", str(number)) for number, row in enumerate(rows, 1))]
    )


ASKED = {
    "an ID": (
        "Consultant_ID,Grade,StartDate|1,Analyst,2022-01-15|2,Analyst,2022-02-15|1,Manager,2026-02-15",
        "Counted by Consultant_ID there are 2 people, not 3",
        {"Consultant_ID": "ID"},
        (1, 1),
    ),
    "a sparse date": (
        lines(
            "ID,Grade,Hire date,Austritt",
            (3, "#,Analyst,2020-01-15,"),
            (1, "#,Manager,2020-01-15,2026-03-31"),
        ),
        "there are 3 people, not 4",
        {"Austritt": "Leaving date"},
        (3, 0),
    ),
    "an unknown event": (
        "ID,Grade,Effective date,Event|1,Analyst,2022-01-15,Hire|2,Analyst,2022-01-15,Hire|1,Analyst,2026-01-15,Sortie",
        "'Sortie'",
        {"Sortie": "Left"},
        (1, 0),
    ),
    "a second grade": (
        lines(
            "ID,Grade A,Grade B",
            (2, "#,Analyst,Analyst"),
            (1, "#,Analyst,Manager"),
            (1, "#,Manager,Manager"),
        ),
        "Read by Grade B there are 2 in Analyst, not 3",
        {"Grade B": "Grade"},
        (2, 2),
    ),
    "a second pay": (
        lines("Grade,Salary,Total pay", (3, "Analyst,50000,70000")),
        "is 70,000, not 50,000",
        {"Total pay": "Not used"},
        (3, 0),
    ),
    "a line with one value": (
        "Parent "
        "Department,Unit,Grade,FTE|Firm,Tax,Analyst,12|Firm,Audit,Analyst,4|Firm,Tax,Manager,3|Firm,Audit,Manager,3",
        "2 practices, not 1",
        {"Unit": "Business line"},
        (16, 6),
    ),
    "a slip in a name": (
        lines("Grade,Department", (6, "Analyst,Retail"), (1, "Manager,Retail.")),
        "may be a slip for 'Retail'",
        {},
        (6, 1),
    ),
    "a timesheet": (
        "|".join(
            [
                "Date,ID,Grade",
                *(
                    f"2026-11-{day},{who},Analyst"
                    for day in range(16, 21)
                    for who in range(1, 4)
                ),
            ][:-1]
        ),
        "looks like a timesheet",
        {"Shape": "Job history"},
        (3, 0),
    ),
    "monthly pay": (
        lines("Grade,Salary", (3, "Analyst,4000")),
        "too low",
        {"Pay is for a": "month"},
        (3, 0),
    ),
}


@pytest.mark.parametrize(
    ("rows", "asks", "answers", "counts"), ASKED.values(), ids=ASKED
)
def test_what_would_change_the_answer_is_asked_with_its_effect(
    bring, tmp_path, rows, asks, answers, counts
):
    asked = bring(rows, *LADDER, into=(firm := tmp_path / "firm.xlsx"))
    assert asked.status == 2 and asks in asked.text and staff(firm) == (0, 0)
    answer(firm, answers)
    assert bring(rows, *LADDER, into=firm).status == 0 and staff(firm) == counts


@pytest.mark.parametrize(
    "flags", [("--leaving-date-column", "none"), ("--not-used", "Austritt")]
)
def test_a_flag_answers_for_good(bring, flags):
    rows = ASKED["a sparse date"][0]
    assert bring(rows, *LADDER, *flags).status == bring(rows, *LADDER).status == 0


RIGHT = {
    "two statuses": (
        "ID,Grade,Employment "
        "Status,Status|1,Analyst,Terminated,Active|2,Analyst,Full-Time,Inactive|3,Manager,Full-Time,Active",
        (0, 1),
    ),
    "two rows of headings": (
        "Employee,Job,Termination|ID,Grade,Date|1,Analyst,2026-03-31|2,Analyst,|3,Manager,",
        (1, 1),
    ),
    "vacant posts": (
        "Post,Name,Grade|1,Ann,Analyst|2,Vacant,Analyst|3,Eliminated,Manager|4,Bo,Manager",
        (1, 1),
    ),
    "contractors": (
        "ID,Grade,Engaged as|1,Analyst,Employee|2,Analyst,Contractor|3,Manager,Employee",
        (1, 1),
    ),
    "namesakes": (
        "Report Date,Name,Grade|2026-12-01,Ann,Analyst|2026-12-01,Ann,Manager",
        (1, 1),
    ),
    "an old grade": (
        "ID,Old Grade,New Grade|1,Analyst,Manager|2,Analyst,Analyst",
        (1, 1),
    ),
    "a leaver with no grade": (
        "ID,Grade,Leaver|1,,Yes|2,Analyst,No|3,Manager,No",
        (1, 1),
    ),
    "subtotals": (
        "Department,Grade,Headcount|Tax,Analyst,10|Tax,Manager,4|Tax Total,,14|Law,Analyst,3|Law,Manager,1|Law,,4",
        (13, 5),
    ),
}


@pytest.mark.parametrize(("rows", "counts"), RIGHT.values(), ids=RIGHT)
def test_what_is_clear_needs_no_question(bring, tmp_path, rows, counts):
    assert (
        bring(rows, *LADDER, into=(firm := tmp_path / "firm.xlsx")).status == 0
        and staff(firm) == counts
    )


def test_the_proposal_leads_with_what_is_known_by_heart_and_a_miss_is_not_applied(
    bring, tmp_path
):
    groups = (
        (5, "#,Analyst,2020-01-15,,50000"),
        (2, "#,Analyst,2026-05-15,,50000"),
        (1, "#,Analyst,2020-01-15,2026-06-30,1"),
    )
    rows = lines("ID,Grade,Hire date,Exit date,Salary", *groups)
    assert (
        "You expect 8 staff, and this reading has 7"
        in bring(rows, *LADDER, "--expect", 8).err
    )
    assert "Joined in 12 months Left in 12 months 7 2 1" in text_of(
        firm := tmp_path / "firm.xlsm", "Import"
    ).replace(".0", "")
    assert staff(firm) == (0, 0) and bring(rows, *LADDER, "--expect", 7).status == 0


def turnover(firm):
    return by_place(firm, "Rates", "Turnover")["Analyst", None]


def test_an_exports_own_last_date_ends_its_history(bring, tmp_path):
    leavers = [
        (1, f"#,Analyst,2020-01-15,{day}")
        for day in ("2024-10-29", "2024-12-29", "2025-03-29", "2025-08-29")
    ]
    bring(
        lines("ID,Grade,Hire date,Exit date", *leavers, (16, "#,Analyst,2020-01-15,")),
        *LADDER,
    )
    assert turnover(tmp_path / "firm.xlsm") == 0.2


def test_promotions_have_their_own_window(bring, tmp_path):
    rises = "|1,2024-04-15,Manager|2,2024-10-14,Manager|3,2025-04-14,Manager|4,2025-10-13,Manager|11,2026-09-14,Analyst"
    bring(
        lines("ID,Effective date,Grade", (10, "#,2022-01-17,Analyst")) + rises, *LADDER
    )
    assert (
        by_place(tmp_path / "firm.xlsm", "Rates", "Promotion eligibility")[
            "Analyst", None
        ]
        == 0.1667
    )


def test_someone_still_on_the_staff_has_not_left(bring):
    assert (
        " left in "
        not in bring(
            "ID,Grade,Status|1,Analyst,Left|1,Manager,Active|2,Analyst,Active", *LADDER
        ).out
    )


@pytest.mark.parametrize("part_time", [30_000, 60_000])
def test_pay_becomes_full_time_pay(bring, tmp_path, part_time):
    bring(
        lines(
            "ID,Grade,FTE,Salary",
            (3, f"#,Analyst,0.5,{part_time}"),
            (3, "#,Analyst,1,60000"),
        ),
        *LADDER,
    )
    assert (
        by_place(tmp_path / "firm.xlsm", "Costs", "Labour cost")["Analyst", None]
        == 60_000
    )


def test_one_person_in_three_posts_is_no_mean_of_three(bring):
    rows = lines(
        "ID,Grade,FTE,Dept,FTE salary",
        (3, "#,Analyst,1,A,50000"),
        (3, "9,Manager,0.33,#,91234"),
    )
    imported = bring(rows, *LADDER)
    assert imported.status == 0 and "91,234" not in imported.out


def test_a_corrected_import_withdraws_what_the_user_has_not_changed(bring, tmp_path):
    rows = lines(
        "Grade,Leaver",
        (24, "Analyst,No"),
        (6, "Analyst,Yes"),
        (36, "Manager,No"),
        (4, "Manager,Yes"),
    )
    bring(rows, *LADDER)
    book = SavedBook(firm := tmp_path / "firm.xlsm")
    ((row, column),) = (
        place for place, cell in cells(firm, "Rates").items() if cell == 0.1
    )
    book.put("Rates", row - 1, column - 1, 0.3)
    book.save(firm)
    assert (
        turnover(firm) == 0.2
        and "withdrawn" in bring(rows, *LADDER, "--leaver-column", "none").out
    )
    assert by_place(firm, "Rates", "Turnover") == {
        ("Analyst", None): 0.15,
        ("Manager", None): 0.3,
    }


@pytest.mark.parametrize("is_older", [False, True])
def test_the_signed_and_those_on_notice_become_known_moves(
    bring, tabs, tmp_path, is_older
):
    firm = tmp_path / "firm.xlsm"
    if is_older:
        firm.write_bytes((RELEASED / "format-2.xlsm").read_bytes())
    groups = (
        (4, "#,Analyst,2020-01-15,"),
        (2, "#,Analyst,2027-09-01,"),
        (1, "#,Manager,2026-10-15,2026-12-31"),
    )
    for _ in range(2):
        assert bring(
            lines("ID,Grade,Hire date,Exit date", *groups), *LADDER
        ).status == 0 and staff(firm) == (4, 1)
    moves = [
        (row["Grade"], row["Year"], row.get("Joining"), row.get("Leaving"))
        for row in typed(firm, "Known moves")
    ]
    assert moves == [("Analyst", 2027, 2, None), ("Manager", 2027, None, 1)]
    assert by_place(firm, "Actuals", "Hires") == {
        ("Analyst", "General"): 0,
        ("Manager", "General"): 1,
    }


def grades(firm):
    return [row["Grade"] for row in typed(firm, "Grades")]


def test_an_order_that_pay_bears_out_is_taken_and_any_other_is_shown_first(
    bring, tmp_path
):
    assert (
        bring(
            lines("Grade,Salary", (3, "Lead,90000"), (5, "Crew,50000")),
            into=tmp_path / "a.xlsx",
        ).status
        == 0
    )
    assert grades(tmp_path / "a.xlsx") == ["Crew", "Lead"]
    numbered = lines("Grade", (2, "L10"), (9, "L2"), (4, "L3"))
    assert "only a guess, from their numbers: L2, L3, L10" in bring(numbered).err
    assert bring(numbered).status == 0 and grades(tmp_path / "firm.xlsm") == [
        "L2",
        "L3",
        "L10",
    ]


@pytest.mark.parametrize("flags", [LADDER, ()])
def test_job_titles_get_their_grades_by_words_and_pay(bring, tmp_path, flags):
    fields = ("Tax", "Risk", "Data", "Deals", "Audit", "Legal", "Cyber")
    groups = [
        (3, f"{field} {rank},{pay}")
        for field in fields
        for rank, pay in (("Analyst", 50000), ("Manager", 90000))
    ]
    rows = lines(
        "Job title,Salary", *groups, *([(3, "Head of Tax,95000")] if flags else [])
    )
    assert bring(rows, *flags).status == 2 and bring(rows, *flags).status == 0
    assert staff(tmp_path / "firm.xlsm") == (21, 24 if flags else 21)


def test_an_assumed_value_is_shaded_until_it_is_measured(bring, tmp_path):
    def shaded():
        rows = openpyxl.load_workbook(tmp_path / "firm.xlsm")["Rates"].iter_rows(
            min_row=5
        )
        return {
            cell.value
            for row in rows
            for cell in row
            if cell.fill.fgColor.rgb[2:] == "FFD9B3"
        }

    bring(lines("Grade", (8, "Analyst")), "--grades", "Analyst")
    assert shaded() == {1500, 0.15}
    bring(
        lines("Grade,Leaver", (8, "Analyst,No"), (2, "Analyst,Yes")),
        "--grades",
        "Analyst",
    )
    assert shaded() == {1500}


def test_words_that_only_look_familiar():
    periods = ["Four-weekly", "Half-yearly", "Bi-monthly", "Biweekly", "Quarterly"]
    assert list(map(vocabulary.period_of, periods)) == [
        "four weeks",
        "half year",
        "",
        "fortnight",
        "quarter",
    ]
    reasons = [
        "Resigned during probation",
        "Failed probation",
        "Involuntary - performance",
    ]
    assert list(map(vocabulary.reason_of, reasons)) == [
        "Turnover",
        "Poor performance",
        "Poor performance",
    ]
