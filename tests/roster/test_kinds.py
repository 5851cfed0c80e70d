"""Kinds of export that are easily misread. A question is fine, as long as its answer gives the truth."""

import pytest

from consultplan.inputs.loading import load

from ..support.tabs import text_of

PAY = {"Analyst": 50_000, "Manager": 90_000, "Partner": 160_000}
STAFF = [
    (100 + k, grade, PAY[grade] + 100 * (k % 3))
    for k, grade in enumerate(["Analyst"] * 18 + ["Manager"] * 8 + ["Partner"] * 4)
]
HISTORY = ["Employee ID", "Effective Date", "Status", "Grade", "Salary"]
EMPLOYED = [
    [who, f"{2015 + who % 8}-{1 + who % 12:02}-1{who % 9}", "Employed", grade, pay]
    for who, grade, pay in STAFF
]


@pytest.fixture
def firm_of(bring, tmp_path):
    """With the questions of the first round, whose guesses are then left to stand."""

    def firm_of(rows, *options):
        first = bring(rows, "--as-of", "2026-12-01", *options)
        last = bring(rows, "--as-of", "2026-12-01", *options) if first.status else first
        assert last.status == 0, last.text
        return (
            load(tmp_path / "firm.xlsm").scenarios["Base"].firm,
            first.err.splitlines()[1:],
            last.out,
        )

    return firm_of


@pytest.mark.parametrize(
    "starts", [["2027-09-01"] * 3, ["2027-03-01", "2027-04-01", "2027-05-01"]]
)
def test_those_who_have_only_signed_are_known_joiners(firm_of, starts):
    days = [[("2026-11-16", "Hired"), (day, "Employed")] for day in starts]
    signed = [
        [200 + k, *row, "Analyst", 50_000]
        for k, rows in enumerate(days)
        for row in rows
    ]
    firm, asked, _ = firm_of([HISTORY, *EMPLOYED, *signed])
    assert (firm.opening.sum(), firm.joining.sum(), asked) == (30, 3, [])


def test_someone_who_came_back_had_still_left(firm_of):
    back = [
        [100, day, status, "Analyst", 50_000]
        for day, status in (("2026-02-01", "Terminated"), ("2026-09-01", "Employed"))
    ]
    firm, _, said = firm_of([HISTORY, *EMPLOYED, *back])
    assert "Left in 12 months: 1" in said and firm.turnover[0, 0, 0] == pytest.approx(
        0.6 / 18 + 0.4 / 30, abs=1e-4
    )


@pytest.mark.parametrize(
    ("heading", "options"),
    [("Weekly hours", []), ("Week", []), ("Week", ["--count-column", "Week"])],
)
def test_hours_are_a_share_of_full_time(firm_of, heading, options):
    rows = [
        [who, grade, hours := 20 if who % 5 == 0 else 40, PAY[grade] * hours / 40]
        for who, grade, _ in STAFF
    ]
    firm, *_ = firm_of([["Employee ID", "Grade", heading, "Salary"], *rows], *options)
    assert (firm.opening.sum(), firm.labour_cost[0, 0, 0]) == (27, 50_000)


def test_undated_leavers_get_a_question_about_their_years(firm_of, bring, tmp_path):
    rows = [
        ["Grade", "Hire date", "Status", "Salary"],
        *([grade, "2019-01-15", "Active", pay] for _, grade, pay in STAFF),
    ]
    rows += [["Analyst", "2019-01-15", "Terminated", 50_000]] * 9 + [
        ["Analyst", "2026-11-20", "Active", 50_000]
    ]
    assert "How many years" in bring(rows).err
    assert firm_of(rows, "--history-years", 3)[0].turnover[0, 0, 0] == pytest.approx(
        9 / (3 * 18 + 9), abs=1e-4
    )


@pytest.mark.parametrize(
    ("rehired", "staff", "questions"), [("", 29, 1), ("2026-10-20", 30, 0)]
)
def test_an_active_status_does_not_beat_a_leaving_date_unasked(
    firm_of, rehired, staff, questions
):
    rows = [
        [
            grade,
            "Active",
            "2019-01-15",
            *(["2026-03-20", rehired] if who == 100 else ["", ""]),
            pay,
        ]
        for who, grade, pay in STAFF
    ]
    firm, asked, _ = firm_of(
        [
            [
                "Grade",
                "Status",
                "Start date",
                "Departure date",
                "Rehire Date",
                "Salary",
            ],
            *rows,
        ]
    )
    assert (firm.opening.sum(), len(asked)) == (staff, questions)


def test_every_question_comes_at_once_with_a_guess_and_the_largest_first(
    firm_of, tmp_path
):
    rows = [[who, grade, 20 + who % 23, "Ativo", "", pay] for who, grade, pay in STAFF]
    rows += [
        [200 + k, "Analyst", 30, "Terminated", "Involuntary", 50_000] for k in range(2)
    ]
    firm, asked, _ = firm_of(
        [["matricula", "cargo", "idade", "status", "Leaving reason", "bruto"], *rows]
    )
    about = ["'cargo'", "order of the grades", "'Ativo'", "'bruto'", "'Involuntary'"]
    assert [next(one for one in about if one in line) for line in asked] == about
    assert (firm.opening.sum(), firm.labour_cost[0, 2, 0]) == (
        30,
        pytest.approx(160_100, abs=50),
    )


def test_any_number_of_job_titles_can_be_grouped(firm_of):
    rows = [
        [f"Field{k} {grade}", f"${PAY[grade]:,}.00"]
        for k in range(150)
        for grade in PAY
    ]
    firm, (question,), _ = firm_of([["Position", "Annual salary"], *rows])
    assert (
        firm.grades == tuple(PAY)
        and firm.opening.tolist() == [[150] * 3]
        and "job title" in question
    )


@pytest.mark.parametrize(
    "rows",
    [
        "Grade,Tax,Audit,Total|L1,10,8,18|L2,3,,3|Total,13,8,21",
        "Practice,L1,L2|Tax,10,3|Audit,8,0",
    ],
)
def test_a_pivot_table_is_read(bring, tmp_path, rows):
    assert bring(rows, "--grades", "L1,L2").status == 0
    assert "Audit L1 8.0 General Tax L1 10.0 General Tax L2 3.0" in text_of(
        tmp_path / "firm.xlsm", "Staff"
    )


def test_snapshots_by_name_and_a_departments_name_beside_its_code(firm_of):
    rows = [
        [
            f"{year}-01-01",
            f"Person {who}",
            grade,
            f"Gen {'XYZ'[who % 3]}",
            f"D{who % 2}",
            ["Tax", "Audit"][who % 2],
            pay,
        ]
        for year in (2024, 2025, 2026)
        for who, grade, pay in STAFF
    ]
    firm, *_ = firm_of(
        [
            [
                "Calendar Year",
                "Full Name",
                "Grade",
                "Generation",
                "Department",
                "Department Name",
                "Salary",
            ],
            *rows,
        ]
    )
    assert firm.opening.sum() == 30 and [
        one.business_line for one in firm.practices
    ] == ["Audit", "Tax"]


def test_a_count_far_from_the_people_in_the_file_is_a_question(bring):
    rows = [
        ["Employee ID", "Grade", "FTE", "Salary"],
        *([who, grade, 0.1, pay] for who, grade, pay in STAFF),
    ]
    options = "--part-time-pay", "full-time"
    assert (
        "The file has 30 people" in bring(rows, *options).err
        and bring(rows, *options, "--expect", 3).status == 0
    )


@pytest.mark.parametrize("cell", ["#N/A", "about 10", "", "1E+01"])
def test_one_odd_cell_of_a_pivot_table_gives_no_wrong_count(bring, cell):
    done = bring(
        f"Grade,Tax,Audit,Total|L1,{cell},8,18|L2,3,2,5|L3,1,1,2",
        "--grades",
        "L1,L2,L3",
    )
    assert (
        "Imported 25 staff" in done.out
        if cell == "1E+01"
        else done.status == 2 and "Not every row adds up" in done.err
    )
