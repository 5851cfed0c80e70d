"""An import is right, or it asks."""

from typing import NamedTuple

import pytest

from ..support import exports
from ..support.rosters import LADDER, NOBODY, Staff, answer, csv_of, staff
from ..support.tabs import text_of


class Doubt(NamedTuple):
    """The import `asks` about this roster, and the `answers` lead to this staff."""

    roster: str
    asks: str
    answers: dict[str, str]
    staff: Staff


def timesheet():
    """Return a timesheet of three analysts over five days, less its last line."""
    lines = ["Date,ID,Grade"]
    for day in range(16, 21):
        lines += [f"2026-11-{day},{person},Analyst" for person in (1, 2, 3)]
    return "\n".join(lines[:-1])


# Each of these could be read in another way, with another outcome.
TWO_READINGS = {
    "an ID": Doubt(
        roster="""
            Consultant_ID,Grade,StartDate
            1,Analyst,2022-01-15
            2,Analyst,2022-02-15
            1,Manager,2026-02-15
        """,
        asks="Counted by Consultant_ID there are 2 people, not 3",
        answers={"Consultant_ID": "ID"},
        staff=Staff(analysts=1, managers=1),
    ),
    "a sparse date": Doubt(
        roster="""
            ID,Grade,Hire date,Austritt
            1,Analyst,2020-01-15,
            2,Analyst,2020-01-15,
            3,Analyst,2020-01-15,
            4,Manager,2020-01-15,2026-03-31
        """,
        asks="there are 3 people, not 4",
        answers={"Austritt": "Leaving date"},
        staff=Staff(analysts=3, managers=0),
    ),
    "an unknown event": Doubt(
        roster="""
            ID,Grade,Effective date,Event
            1,Analyst,2022-01-15,Hire
            2,Analyst,2022-01-15,Hire
            1,Analyst,2026-01-15,Sortie
        """,
        asks="'Sortie'",
        answers={"Sortie": "Left"},
        staff=Staff(analysts=1, managers=0),
    ),
    "a second grade": Doubt(
        roster="""
            ID,Grade A,Grade B
            1,Analyst,Analyst
            2,Analyst,Analyst
            3,Analyst,Manager
            4,Manager,Manager
        """,
        asks="Read by Grade B there are 2 in Analyst, not 3",
        answers={"Grade B": "Grade"},
        staff=Staff(analysts=2, managers=2),
    ),
    "a second pay": Doubt(
        roster=csv_of("Grade,Salary,Total pay", (3, "Analyst,50000,70000")),
        asks="is 70,000, not 50,000",
        answers={"Total pay": "Not used"},
        staff=Staff(analysts=3, managers=0),
    ),
    "a line with one value": Doubt(
        roster="""
            Parent Department,Unit,Grade,FTE
            Firm,Tax,Analyst,12
            Firm,Audit,Analyst,4
            Firm,Tax,Manager,3
            Firm,Audit,Manager,3
        """,
        asks="2 practices, not 1",
        answers={"Unit": "Business line"},
        staff=Staff(analysts=16, managers=6),
    ),
    "a slip in a name": Doubt(
        roster=csv_of(
            "Grade,Department", (6, "Analyst,Retail"), (1, "Manager,Retail.")
        ),
        asks="may be a slip for 'Retail'",
        answers={},
        staff=Staff(analysts=6, managers=1),
    ),
    "a timesheet": Doubt(
        roster=timesheet(),
        asks="looks like a timesheet",
        answers={"Shape": "Job history"},
        staff=Staff(analysts=3, managers=0),
    ),
    "monthly pay": Doubt(
        roster=csv_of("Grade,Salary", (3, "Analyst,4000")),
        asks="too low",
        answers={"Pay is for a": "month"},
        staff=Staff(analysts=3, managers=0),
    ),
}
# Each of these has a label, a heading or a date whose meaning only the user knows.
UNKNOWN_MEANINGS = {
    "labels": Doubt(
        roster="""
            Grade,FTE
            Analyst (L),10
            Analyst,6
            Manager,4
        """,
        asks="'Analyst (L)'",
        answers={"Analyst (L)": "Analyst"},
        staff=Staff(analysts=16, managers=4),
    ),
    "status": Doubt(
        roster="""
            ID,Grade,Status
            1,Analyst,1
            2,Analyst,3
            3,Manager,1
        """,
        asks="'3' (1 row",
        answers={"1": "Staff", "3": "left"},
        staff=Staff(analysts=1, managers=1),
    ),
    "part time": Doubt(
        roster="""
            ID,Grade,FTE
            1,Analyst,Part Time
            2,Manager,Full Time
        """,
        asks="Part Time",
        answers={"Part Time": "60%"},
        staff=Staff(analysts=0.6, managers=1),
    ),
    "count": Doubt(
        roster="""
            Grade,Anzahl
            Analyst,12
            Manager,3
        """,
        asks="look like groups",
        answers={"Anzahl": "Count or FTE"},
        staff=Staff(analysts=12, managers=3),
    ),
    "came back": Doubt(
        roster="""
            ID,Grade,Status,Hire Date,Termination Date
            1,Analyst,Active,2020-01-05,2025-05-31
            2,Manager,Active,2020-01-05,
        """,
        asks="have they left",
        answers={"Active, with a past leaving date": "Staff"},
        staff=Staff(analysts=1, managers=1),
    ),
    "headings": Doubt(
        roster="""
            Nº,Cargo
            1,Analyst
            2,Manager
        """,
        asks="look like groups",
        answers={"Nº": "ID"},
        staff=Staff(analysts=1, managers=1),
    ),
    "dates": Doubt(
        roster="""
            ID,Grade,End date
            1,Analyst,01/12/2026
            2,Manager,
            3,Analyst,03/12/2026
        """,
        asks="day first",
        answers={"Dates": "Day first"},
        staff=Staff(analysts=1, managers=1),
    ),
    "left out": Doubt(
        roster="""
            ID,Grade
            1,Analyst
            2,Intern
            3,Manager
        """,
        asks="'Intern'",
        answers={"Intern": "Leave out"},
        staff=Staff(analysts=1, managers=1),
    ),
}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("style", exports.Style)
@pytest.mark.parametrize("shape", exports.Shape)
def test_an_export_gives_the_truth_once_its_questions_are_answered(shape, style, seed):
    export = exports.export(seed, shape, style)

    census, asked = exports.imported(export)

    assert not census.obstacle
    assert exports.differences(census, export.truth) == {}
    if style is exports.Style.USUAL:
        assert asked == []


@pytest.mark.parametrize("doubt", TWO_READINGS.values(), ids=TWO_READINGS)
def test_what_would_change_the_answer_is_asked_with_its_effect(
    import_roster, without_macros, doubt
):
    asked = import_roster(doubt.roster, *LADDER, into=without_macros)

    assert asked.status == 2
    assert doubt.asks in asked.text
    assert staff(without_macros) == NOBODY

    answer(without_macros, doubt.answers)
    answered = import_roster(doubt.roster, *LADDER, into=without_macros)

    assert answered.status == 0
    assert staff(without_macros) == doubt.staff


@pytest.mark.parametrize("doubt", UNKNOWN_MEANINGS.values(), ids=UNKNOWN_MEANINGS)
def test_a_doubt_writes_no_staff_until_it_is_answered(
    import_roster, without_macros, doubt
):
    asked = import_roster(doubt.roster, *LADDER, into=without_macros)

    assert asked.status == 2
    assert doubt.asks in asked.text
    assert doubt.asks in text_of(without_macros, "Import")
    assert staff(without_macros) == NOBODY

    answer(without_macros, doubt.answers)
    answered = import_roster(doubt.roster, *LADDER, into=without_macros)

    assert answered.status == 0
    assert staff(without_macros) == doubt.staff


@pytest.mark.parametrize(
    "flags",
    [("--leaving-date-column", "none"), ("--not-used", "Austritt")],
    ids=" ".join,
)
def test_a_flag_answers_for_good(import_roster, flags):
    roster = TWO_READINGS["a sparse date"].roster

    with_the_flag = import_roster(roster, *LADDER, *flags)
    without_it = import_roster(roster, *LADDER)

    assert with_the_flag.status == 0
    assert without_it.status == 0


def test_the_proposal_leads_with_what_is_known_by_heart_and_a_miss_is_not_applied(
    import_roster, workbook
):
    roster = csv_of(
        "ID,Grade,Hire date,Exit date,Salary",
        (5, "#,Analyst,2020-01-15,,50000"),
        (2, "#,Analyst,2026-05-15,,50000"),
        (1, "#,Analyst,2020-01-15,2026-06-30,1"),
    )

    missed = import_roster(roster, *LADDER, "--expect", 8)

    assert "You expect 8 staff, and this reading has 7" in missed.err
    proposal = text_of(workbook, "Import").replace(".0", "")
    assert "Joined in 12 months Left in 12 months 7 2 1" in proposal
    assert staff(workbook) == NOBODY

    met = import_roster(roster, *LADDER, "--expect", 7)

    assert met.status == 0


def test_a_group_whose_count_is_unreadable_is_never_taken_for_one_person(import_roster):
    roster = """
        Unit,Grade,Headcount
        N,Analyst,#N/A
        S,Analyst,900
        N,Manager,75
    """

    refused = import_roster(roster, *LADDER)

    assert refused.status == 2
    assert "any number may be missing" in refused.err
