"""These kinds of export are easily misread.

A question is fine, as long as its answer gives the truth.
"""

from typing import NamedTuple

import pytest

from consultplan.inputs.loading import load
from consultplan.model.firm import Firm

PAY = {"Analyst": 50_000, "Manager": 90_000, "Partner": 160_000}
GRADE_OF_EACH = ["Analyst"] * 18 + ["Manager"] * 8 + ["Partner"] * 4
FIRST_ID = 100
# These index a firm's rates and costs, in its first practice and its first year.
ANALYSTS = (0, 0, 0)
PARTNERS = (0, 2, 0)


class Employee(NamedTuple):
    """An employee is one of the thirty that most rosters here are made of."""

    id: int
    grade: str
    pay: int


class Settled(NamedTuple):
    """This is how an import ended, once any guesses were left to stand."""

    firm: Firm
    questions: list[str]  # of the first round
    said: str  # in the last round


STAFF = [
    Employee(FIRST_ID + number, grade, pay=PAY[grade] + 100 * (number % 3))
    for number, grade in enumerate(GRADE_OF_EACH)
]


def job_history():
    """Return a job history in which each of the staff has one row, from long ago."""
    rows = [["Employee ID", "Effective Date", "Status", "Grade", "Salary"]]
    for person in STAFF:
        day = f"{2015 + person.id % 8}-{1 + person.id % 12:02}-{10 + person.id % 9}"
        rows.append([person.id, day, "Employed", person.grade, person.pay])
    return rows


@pytest.fixture
def settle(import_roster, workbook):
    """Return a function that imports a roster, and does so again if it is asked."""

    def settle(roster, *options):
        options = ("--as-of", "2026-12-01", *options)
        first = import_roster(roster, *options)
        last = first if first.status == 0 else import_roster(roster, *options)
        assert last.status == 0, last.text
        return Settled(
            firm=load(workbook).scenarios["Base"].firm,
            questions=first.err.splitlines()[1:],
            said=last.out,
        )

    return settle


@pytest.mark.parametrize(
    "starts",
    [["2027-09-01"] * 3, ["2027-03-01", "2027-04-01", "2027-05-01"]],
    ids=["on one day", "on three days"],
)
def test_those_who_have_only_signed_are_known_joiners(settle, starts):
    roster = job_history()
    for new_id, start in enumerate(starts, 200):
        roster.append([new_id, "2026-11-16", "Hired", "Analyst", 50_000])
        roster.append([new_id, start, "Employed", "Analyst", 50_000])

    settled = settle(roster)

    assert settled.firm.opening.sum() == 30
    assert settled.firm.joining.sum() == 3
    assert settled.questions == []


def test_someone_who_came_back_had_still_left(settle):
    roster = job_history()
    roster.append([FIRST_ID, "2026-02-01", "Terminated", "Analyst", 50_000])
    roster.append([FIRST_ID, "2026-09-01", "Employed", "Analyst", 50_000])

    settled = settle(roster)

    assert "Left in 12 months: 1" in settled.said
    blended = 0.6 / 18 + 0.4 / 30  # from the analysts' own rate and the firm's
    assert settled.firm.turnover[ANALYSTS] == pytest.approx(blended, abs=1e-4)


@pytest.mark.parametrize(
    ("heading", "options"),
    [("Weekly hours", []), ("Week", []), ("Week", ["--count-column", "Week"])],
    ids=["known heading", "unknown heading", "named by a flag"],
)
def test_hours_are_a_share_of_full_time(settle, heading, options):
    roster = [["Employee ID", "Grade", heading, "Salary"]]
    for person in STAFF:
        hours = 20 if person.id % 5 == 0 else 40
        roster.append([person.id, person.grade, hours, PAY[person.grade] * hours / 40])

    firm = settle(roster, *options).firm

    assert firm.opening.sum() == 27
    assert firm.labour_cost[ANALYSTS] == 50_000


def test_undated_leavers_get_a_question_about_their_years(settle, import_roster):
    roster = [["Grade", "Hire date", "Status", "Salary"]]
    roster += [[person.grade, "2019-01-15", "Active", person.pay] for person in STAFF]
    roster += [["Analyst", "2019-01-15", "Terminated", 50_000]] * 9
    roster.append(["Analyst", "2026-11-20", "Active", 50_000])

    asked = import_roster(roster)
    firm = settle(roster, "--history-years", 3).firm

    assert "How many years" in asked.err
    assert firm.turnover[ANALYSTS] == pytest.approx(9 / (3 * 18 + 9), abs=1e-4)


@pytest.mark.parametrize(
    ("rehired", "headcount", "questions"),
    [("", 29, 1), ("2026-10-20", 30, 0)],
    ids=["not rehired", "rehired"],
)
def test_an_active_status_does_not_beat_a_leaving_date_unasked(
    settle, rehired, headcount, questions
):
    hired = "2019-01-15"
    leaver, *others = STAFF
    roster = [
        ["Grade", "Status", "Start date", "Departure date", "Rehire Date", "Salary"],
        [leaver.grade, "Active", hired, "2026-03-20", rehired, leaver.pay],
    ]
    roster += [[person.grade, "Active", hired, "", "", person.pay] for person in others]

    settled = settle(roster)

    assert settled.firm.opening.sum() == headcount
    assert len(settled.questions) == questions


def test_every_question_comes_at_once_with_a_guess_and_the_largest_first(settle):
    roster = [["matricula", "cargo", "idade", "status", "Leaving reason", "bruto"]]
    for person in STAFF:
        age = 20 + person.id % 23
        roster.append([person.id, person.grade, age, "Ativo", "", person.pay])
    for leaver_id in (200, 201):
        roster.append([leaver_id, "Analyst", 30, "Terminated", "Involuntary", 50_000])

    settled = settle(roster)

    subjects = ["'cargo'", "order of the grades", "'Ativo'", "'bruto'", "'Involuntary'"]
    asked_about = [
        next(subject for subject in subjects if subject in question)
        for question in settled.questions
    ]
    assert asked_about == subjects
    assert settled.firm.opening.sum() == 30
    assert settled.firm.labour_cost[PARTNERS] == pytest.approx(160_100, abs=50)


def test_any_number_of_job_titles_can_be_grouped(settle):
    roster = [["Position", "Annual salary"]]
    for field in range(150):
        for grade, pay in PAY.items():
            roster.append([f"Field{field} {grade}", f"${pay:,}.00"])

    settled = settle(roster)

    assert settled.firm.grades == ("Analyst", "Manager", "Partner")
    assert settled.firm.opening.tolist() == [[150, 150, 150]]
    (question,) = settled.questions
    assert "job title" in question


def test_snapshots_by_name_and_a_departments_name_beside_its_code(settle):
    records = []
    for year in (2024, 2025, 2026):
        for person in STAFF:
            department = person.id % 2
            record = {
                "Calendar Year": f"{year}-01-01",
                "Full Name": f"Person {person.id}",
                "Grade": person.grade,
                "Generation": f"Gen {'XYZ'[person.id % 3]}",
                "Department": f"D{department}",
                "Department Name": ["Tax", "Audit"][department],
                "Salary": person.pay,
            }
            records.append(record)
    header = list(records[0])
    rows = [list(record.values()) for record in records]

    firm = settle([header, *rows]).firm

    assert firm.opening.sum() == 30
    assert [practice.business_line for practice in firm.practices] == ["Audit", "Tax"]


def test_a_count_far_from_the_people_in_the_file_is_a_question(import_roster):
    roster = [["Employee ID", "Grade", "FTE", "Salary"]]
    roster += [[person.id, person.grade, 0.1, person.pay] for person in STAFF]
    options = ("--part-time-pay", "full-time")

    asked = import_roster(roster, *options)
    confirmed = import_roster(roster, *options, "--expect", 3)

    assert "The file has 30 people" in asked.err
    assert confirmed.status == 0
