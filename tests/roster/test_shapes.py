"""Each person counts once, whatever a row stands for."""

from typing import NamedTuple

import pytest

from ..support.rosters import LADDER, Staff, staff
from ..support.tabs import as_openpyxl, text_of


class Clear(NamedTuple):
    """This roster needs no question. The import `says` how it was read."""

    roster: str
    staff: Staff
    says: str


SHAPES = {
    "open ends": Clear(
        roster="""
            ID,Grade,Status,Hire Date,Termination Date
            1,Analyst,,2026-01-05,2958465
            2,Analyst,,2026-01-05,0000-00-00
            3,Manager,,2026-01-05,31.12.9999
        """,
        staff=Staff(analysts=2, managers=1),
        says="each person",
    ),
    "left, with an open end": Clear(
        roster="""
            ID,Grade,Status,Hire Date,Termination Date
            1,Analyst,Terminated,2026-01-05,9999-12-31
            2,Manager,Active,2026-01-05,
        """,
        staff=Staff(analysts=0, managers=1),
        says="disagree for 1",
    ),
    "rehired": Clear(
        roster="""
            ID,Grade,Status,Hire Date,Termination Date
            1,Analyst,Active,2026-01-05,2023-01-31
        """,
        staff=Staff(analysts=1, managers=0),
        says="disagree for 1",
    ),
    "codes": Clear(
        roster="""
            ID,Grade,Status
            1,Analyst,A
            2,Analyst,L
            3,Analyst,T
            4,Manager,A
        """,
        staff=Staff(analysts=2, managers=1),
        says="1 left in 3",
    ),
    "status by its values": Clear(
        roster="""
            ID,Grade,Situação
            1,Analyst,Active
            2,Analyst,Terminated
            3,Manager,Active
        """,
        staff=Staff(analysts=1, managers=1),
        says="1 left in 2",
    ),
    "contract type": Clear(
        roster="""
            ID,Grade,Employment Status,Left?
            1,Analyst,Full-Time,No
            2,Analyst,Part-Time,No
            3,Manager,Full-Time,Yes
        """,
        staff=Staff(analysts=2, managers=0),
        says="each person",
    ),
    "marital status": Clear(
        roster="""
            ID,Grade,Marital status,Attrition risk
            1,Analyst,Separated,Yes
            2,Manager,Separated,No
        """,
        staff=Staff(analysts=1, managers=1),
        says="each person",
    ),
    "percent": Clear(
        roster="""
            ID,Grade,FTE
            1,Analyst,100
            2,Analyst,80
            3,Manager,50%
            4,Manager,0.6
            5,Manager,Full Time
        """,
        staff=Staff(analysts=1.8, managers=2.1),
        says="each person",
    ),
    "totals and remarks": Clear(
        roster="""
            ID,Grade,FTE
            ,,share
            1,Analyst,1
            2,Analyst,0.5
            3,Manager,1
            Total,,2.5
            Exported by the HR system
        """,
        staff=Staff(analysts=1.5, managers=1),
        says="3 × it is a totals row",
    ),
    "split post": Clear(
        roster="""
            ID,Grade,FTE,Dept
            1,Analyst,0.5,A
            1,Analyst,0.5,B
            2,Manager,1,A
        """,
        staff=Staff(analysts=1, managers=1),
        says="each person",
    ),
    "groups": Clear(
        roster="""
            Unit,Grade,Posts (FTE)
            N,Analyst,30.5
            S,Analyst,80
            N,Manager,7.5
        """,
        staff=Staff(analysts=110.5, managers=7.5),
        says="groups with a count",
    ),
    "snapshots": Clear(
        roster="""
            ID,Grade,Stichtag
            1,Analyst,2025-11-30
            2,Analyst,2025-11-30
            3,Analyst,2025-11-30
            4,Analyst,2025-11-30
            1,Manager,2026-11-30
            2,Analyst,2026-11-30
            3,Analyst,2026-11-30
            5,Analyst,2026-11-30
            1,Manager,2027-11-30
            2,Analyst,2027-11-30
            3,Analyst,2027-11-30
        """,
        staff=Staff(analysts=3, managers=1),
        says="1 left in 4 person-years",
    ),
    "snapshots of groups": Clear(
        roster="""
            Month,Grade,Headcount
            2026-10,Analyst,9
            2026-10,Manager,3
            2026-11,Analyst,8
            2026-11,Manager,4
        """,
        staff=Staff(analysts=8, managers=4),
        says="repeated snapshots",
    ),
    "history with end dates": Clear(
        roster="""
            ID,Grade,Start Date,End Date
            1,Analyst,2021-01-01,2026-03-31
            1,Manager,2026-04-01,9999-12-31
            2,Analyst,2022-01-01,2026-12-01
            2,Analyst,2026-12-02,
            3,Analyst,2022-01-01,2026-06-30
        """,
        staff=Staff(analysts=1, managers=1),
        says="1 promoted in 3 person-years",
    ),
    "history with reasons for moves": Clear(
        roster="""
            ID,Grade,Effective Date,Reason
            1,Analyst,2020-01-01,New joiner
            1,Manager,2026-02-01,Step up
            2,Analyst,2021-01-01,New joiner
        """,
        staff=Staff(analysts=1, managers=1),
        says="1 promoted in 2",
    ),
    "only a leaving reason": Clear(
        roster="""
            ID,Grade,Exit reason
            1,Analyst,Resigned
            2,Analyst,N/A
            3,Manager,
        """,
        staff=Staff(analysts=1, managers=1),
        says="1 left in 2",
    ),
    "history that changes on one day": Clear(
        roster="""
            ID,Grade,Effective Date
            1,Analyst,2020-01-01
            2,Analyst,2020-01-01
            3,Analyst,2020-01-01
            1,Manager,2026-01-01
            2,Manager,2026-01-01
        """,
        staff=Staff(analysts=1, managers=2),
        says="job history",
    ),
    "history under unknown headings": Clear(
        roster="""
            Wer,Grade,Von,Bis
            X1,Analyst,2020-01-01,2025-12-31
            X1,Manager,2026-01-01,
            X2,Analyst,2021-01-01,2024-05-05
            X2,Analyst,2024-05-06,
            X3,Analyst,2021-01-01,2026-05-05
        """,
        staff=Staff(analysts=1, managers=1),
        says="1 left in 3",
    ),
    "a successor in the same office": Clear(
        roster="""
            Office,Grade,Start date,End date
            A,Analyst,2020-01-01,2025-12-31
            A,Analyst,2026-01-01,
            A,Manager,2021-01-01,
        """,
        staff=Staff(analysts=1, managers=1),
        says="each person",
    ),
    "two dates that are alike": Clear(
        roster="""
            ID,Grade,Hire date,Seniority since
            1,Analyst,2026-01-05,2026-01-05
        """,
        staff=Staff(analysts=1, managers=0),
        says="each person",
    ),
    "history of events": Clear(
        roster="""
            Worker,Grade,Effective Date,Action
            Ann,Analyst,2020-01-01,Hire
            Ann,Manager,2026-02-01,Promotion
            Ann,Manager,2026-08-01,Termination
            Bo,Analyst,2020-01-01,Hire
            Bo,Analyst,2024-01-01,Pay change
        """,
        staff=Staff(analysts=1, managers=0),
        says="1 left in 2 person-years",  # by the grade at the year's start
    ),
}


@pytest.mark.parametrize("case", SHAPES.values(), ids=SHAPES)
def test_each_person_counts_once(import_roster, without_macros, case):
    imported = import_roster(case.roster, *LADDER, into=without_macros)

    assert imported.status == 0
    assert case.says in imported.out
    assert staff(without_macros) == case.staff


def test_someone_still_on_the_staff_has_not_left(import_roster):
    roster = """
        ID,Grade,Status
        1,Analyst,Left
        1,Manager,Active
        2,Analyst,Active
    """

    imported = import_roster(roster, *LADDER)

    assert " left in " not in imported.out


def test_staff_and_leavers_on_two_sheets_beside_a_hidden_one(run, workbook, tmp_path):
    now = [["ID", "Grade"], [1, "Analyst"], [2, "Manager"]]
    gone = [["ID", "Grade", "Exit date"], [3, "Analyst", "2026-05-20"]]
    export = as_openpyxl({"Scratch": [*now, [9, "Manager"]], "Now": now, "Gone": gone})
    export["Scratch"].sheet_state = "hidden"
    export.save(tmp_path / "hr.xlsx")

    imported = run("import", tmp_path / "hr.xlsx", workbook, *LADDER)

    assert staff(workbook) == Staff(analysts=1, managers=1)
    assert "1 left in 2" in imported.out
    assert "Scratch Not read Not read Hidden" in text_of(workbook, "Import")
