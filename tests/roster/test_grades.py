"""An import finds the grades and their order, and keeps what the user chose."""

import pytest

from ..support.rosters import LADDER, Staff, answer, csv_of, staff, typed


def grades_in(workbook):
    """Return the names on the Grades tab, in order."""
    return [row["Grade"] for row in typed(workbook, "Grades")]


def test_an_order_that_pay_bears_out_is_taken(import_roster, without_macros):
    roster = csv_of("Grade,Salary", (3, "Lead,90000"), (5, "Crew,50000"))

    imported = import_roster(roster, into=without_macros)

    assert imported.status == 0
    assert grades_in(without_macros) == ["Crew", "Lead"]


def test_any_other_order_is_shown_first(import_roster, workbook):
    roster = csv_of("Grade", (2, "L10"), (9, "L2"), (4, "L3"))

    asked = import_roster(roster)
    agreed = import_roster(roster)

    assert "only a guess, from their numbers: L2, L3, L10" in asked.err
    assert agreed.status == 0
    assert grades_in(workbook) == ["L2", "L3", "L10"]


@pytest.mark.parametrize(
    ("options", "heads_of_tax"),
    [(LADDER, 3), ((), 0)],
    ids=["grades given", "grades guessed"],
)
def test_job_titles_get_their_grades_by_words_and_pay(
    import_roster, workbook, options, heads_of_tax
):
    groups = []
    for field in ("Tax", "Risk", "Data", "Deals", "Audit", "Legal", "Cyber"):
        groups.append((3, f"{field} Analyst,50000"))
        groups.append((3, f"{field} Manager,90000"))
    roster = csv_of("Job title,Salary", *groups, (heads_of_tax, "Head of Tax,95000"))

    asked = import_roster(roster, *options)
    agreed = import_roster(roster, *options)

    assert asked.status == 2
    assert agreed.status == 0
    assert staff(workbook) == Staff(analysts=21, managers=21 + heads_of_tax)


def test_choices_last_for_next_year_and_flags_win(import_roster, workbook):
    roster = """
        ID,Grade,Band
        1,A1,Analyst
        2,A2,Analyst
        3,M,Analyst
    """
    only_a_manager = """
        ID,Grade
        1,M
    """
    import_roster(roster)
    answer(workbook, {"Level 1": "Analyst", "Level 2": "Manager"})
    answer(workbook, {"A1": "Analyst", "A2": "Analyst", "M": "Manager"})

    def staff_after(export, *options):
        imported = import_roster(export, *options)
        assert imported.status == 0
        return staff(workbook)

    at_first = staff_after(roster)
    with_fewer_labels = staff_after(only_a_manager)
    with_all_again = staff_after(roster)
    by_band = staff_after(roster, "--grade-column", "Band")

    assert at_first == Staff(analysts=2, managers=1)
    assert with_fewer_labels == Staff(analysts=0, managers=1)
    assert with_all_again == Staff(analysts=2, managers=1)
    assert by_band == Staff(analysts=3, managers=0)


def test_a_misspelt_previous_grade_is_named_and_then_counted(import_roster, workbook):
    roster = """
        ID,Grade,Prior grade
        1,Analyst,Analyst
        2,Analyst,Analyst
        3,Manager,Analist
        4,Manager,Analist
    """

    asked = import_roster(roster, *LADDER)
    answer(workbook, {"Analist": "Analyst"})
    answered = import_roster(roster, *LADDER)

    assert "'Analist'" in asked.out
    assert "promoted of" not in asked.out
    assert "2 promoted of 4" in answered.out
