"""Headings, subtotals and pivot tables that could mislead give no wrong count."""

import pytest

from ..support.rosters import LADDER, Staff, staff
from ..support.tabs import text_of

CLEAR = {
    "two statuses": (
        """
        ID,Grade,Employment Status,Status
        1,Analyst,Terminated,Active
        2,Analyst,Full-Time,Inactive
        3,Manager,Full-Time,Active
        """,
        Staff(analysts=0, managers=1),
    ),
    "two rows of headings": (
        """
        Employee,Job,Termination
        ID,Grade,Date
        1,Analyst,2026-03-31
        2,Analyst,
        3,Manager,
        """,
        Staff(analysts=1, managers=1),
    ),
    "vacant posts": (
        """
        Post,Name,Grade
        1,Ann,Analyst
        2,Vacant,Analyst
        3,Eliminated,Manager
        4,Bo,Manager
        """,
        Staff(analysts=1, managers=1),
    ),
    "contractors": (
        """
        ID,Grade,Engaged as
        1,Analyst,Employee
        2,Analyst,Contractor
        3,Manager,Employee
        """,
        Staff(analysts=1, managers=1),
    ),
    "namesakes": (
        """
        Report Date,Name,Grade
        2026-12-01,Ann,Analyst
        2026-12-01,Ann,Manager
        """,
        Staff(analysts=1, managers=1),
    ),
    "an old grade": (
        """
        ID,Old Grade,New Grade
        1,Analyst,Manager
        2,Analyst,Analyst
        """,
        Staff(analysts=1, managers=1),
    ),
    "a leaver with no grade": (
        """
        ID,Grade,Leaver
        1,,Yes
        2,Analyst,No
        3,Manager,No
        """,
        Staff(analysts=1, managers=1),
    ),
    "subtotals": (
        """
        Department,Grade,Headcount
        Tax,Analyst,10
        Tax,Manager,4
        Tax Total,,14
        Law,Analyst,3
        Law,Manager,1
        Law,,4
        """,
        Staff(analysts=13, managers=5),
    ),
}


@pytest.mark.parametrize(("roster", "expected"), CLEAR.values(), ids=CLEAR)
def test_what_is_clear_needs_no_question(
    import_roster, without_macros, roster, expected
):
    imported = import_roster(roster, *LADDER, into=without_macros)

    assert imported.status == 0
    assert staff(without_macros) == expected


@pytest.mark.parametrize(
    "roster",
    [
        """
        Grade,Tax,Audit,Total
        L1,10,8,18
        L2,3,,3
        Total,13,8,21
        """,
        """
        Practice,L1,L2
        Tax,10,3
        Audit,8,0
        """,
    ],
    ids=["grades down", "grades across"],
)
def test_a_pivot_table_is_read(import_roster, workbook, roster):
    imported = import_roster(roster, "--grades", "L1,L2")

    assert imported.status == 0
    written = text_of(workbook, "Staff")
    assert "Audit L1 8.0 General Tax L1 10.0 General Tax L2 3.0" in written


def pivot_table_with(cell):
    """Return a pivot table of 25 people, with this text in place of a 10."""
    return f"""
        Grade,Tax,Audit,Total
        L1,{cell},8,18
        L2,3,2,5
        L3,1,1,2
    """


@pytest.mark.parametrize("cell", ["#N/A", "about 10", ""])
def test_one_odd_cell_of_a_pivot_table_gives_no_wrong_count(import_roster, cell):
    refused = import_roster(pivot_table_with(cell), "--grades", "L1,L2,L3")

    assert refused.status == 2
    assert "Not every row adds up" in refused.err


def test_a_pivot_table_may_hold_scientific_notation(import_roster):
    imported = import_roster(pivot_table_with("1E+01"), "--grades", "L1,L2,L3")

    assert "Imported 25 staff" in imported.out
