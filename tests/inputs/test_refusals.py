"""Each fault gets its cell, what was found, and what to do."""

import zipfile

import pytest

from consultplan import schema
from consultplan.errors import InputError
from consultplan.inputs.loading import load

from ..support.editing import set_setting
from ..support.tabs import (
    as_openpyxl,
    base_firm,
    errors,
    read,
    with_limits,
    write_folder,
)
from .retyping import (
    AUDIT,
    EACH_GRADE,
    IN_2028,
    JUNIOR,
    SENIOR,
    TAX,
    add_row,
    set_cell,
    set_heading,
)

POLICY = {"Setting": "Promotion policy"}
YEARS = {"Setting": "Years"}
FIRST_YEAR = {"Setting": "First year"}


@pytest.fixture
def conflicting(tabs):
    """Return the small firm, with two rows that disagree about the seniors in Tax."""
    add_row(tabs, "Rates", SENIOR | {"Turnover": 0.1})
    add_row(tabs, "Rates", TAX | {"Turnover": 0.3})
    return tabs


@pytest.fixture
def with_team_mix(tabs):
    """Return the small firm, with a team mix for Tax that adds up to 99%."""
    tabs["Team mix"] = [
        ["Industry", "Business line", "Grade", "Share"],
        ["Retail", "Tax", "Junior", 0.66],
        ["Retail", "Tax", "Senior", 0.33],
    ]
    return tabs


def only_problem(tabs):
    """Return the text of the one problem of a valid firm."""
    (problem,) = read(tabs).problems
    return problem.text


@pytest.mark.parametrize(
    ("tab", "keys", "heading", "value", "says"),
    [
        ("Staff", AUDIT | JUNIOR, "Grade", "Junoir", "Did you mean 'Junior'?"),
        ("Costs", SENIOR, "Grade", "Senor", "Did you mean 'Senior'?"),
        ("Rates", JUNIOR, "Business line", "Audti", "Did you mean 'Audit'?"),
        (
            "Settings",
            POLICY,
            "Setting",
            "Promotion polcy",
            "Did you mean 'Promotion policy'?",
        ),
        ("Settings", POLICY, "Value", "Restrictd", "Did you mean 'Restricted'?"),
        ("Settings", YEARS, "Value", 2.5, "whole number"),
        ("Settings", YEARS, "Value", 500, "at most 50"),
        ("Settings", FIRST_YEAR, "Value", None, "First year isn't set"),
        ("Rates", EACH_GRADE, "Turnover", 17, "Did you mean 17%?"),
        ("Rates", EACH_GRADE, "Turnover", "#REF!", "shows #REF!"),
        ("Rates", EACH_GRADE, "Turnover", 0.85, "more than everyone"),
        ("Rates", EACH_GRADE, "Project hours", "1,500", "could be 1500 or 1.500"),
        ("Staff", AUDIT | JUNIOR, "Headcount", -1, "negative"),
        ("Staff", AUDIT | JUNIOR, "Headcount", 2.5, "set Rounding to FTE"),
        (
            "Demand",
            AUDIT,
            "Min income",
            9e6,
            "above its Max income of 4,500,000 in Demand!E2",
        ),
        ("Pyramid", JUNIOR, "Min share", 0.9, "above its Max share"),
        ("Demand", AUDIT, "Price per hour", 0, "no Price per hour"),
        ("Grades", SENIOR, "Level", 1, "also in Grades!A2"),
    ],
)
def test_a_faulty_value_gives_one_error_at_its_cell(
    tabs, tab, keys, heading, value, says
):
    cell = set_cell(tabs, tab, keys, heading, value)

    (error,) = errors(tabs)

    assert error.startswith(f"Error: {cell}: ")
    assert says in error


@pytest.mark.parametrize(
    ("tab", "heading", "typed", "says"),
    [
        ("Rates", "Turnover", "Turnovr", "Did you mean 'Turnover'?"),
        (
            "Rates",
            "Turnover",
            "Turnover (per quarter)",
            "The unit 'per quarter' isn't understood",
        ),
        ("Rates", "Turnover", "Turnover rate", "Did you mean 'Turnover'?"),
        ("Rates", "Year", "Yaer", "Did you mean 'Year'?"),
        ("Demand", "Growth", "Grwoth", "Did you mean 'Growth'?"),
        ("Costs", "Labour cost", "Labor cost", "Did you mean 'Labour cost'?"),
        ("Costs", "Dismissal cost", "Hiring cost", "two Hiring cost columns"),
    ],
)
def test_a_faulty_heading_gives_one_error_at_its_cell(tabs, tab, heading, typed, says):
    cell = set_heading(tabs, tab, heading, typed)

    (error,) = errors(tabs)

    assert error.startswith(f"Error: {cell}: ")
    assert says in error


def test_all_faults_come_at_once(tabs):
    set_cell(tabs, "Staff", AUDIT | JUNIOR, "Grade", "Junoir")
    set_cell(tabs, "Rates", EACH_GRADE, "Turnover", 17)
    set_cell(tabs, "Costs", JUNIOR, "Hiring cost", "lots")
    set_cell(tabs, "Demand", TAX, "Min income", 9e6)

    blamed = {error.split(": ")[1] for error in errors(tabs)}

    assert blamed == {"Staff!C2", "Rates!G2", "Costs!F2", "Demand!D3"}


@pytest.mark.parametrize(
    ("tab", "keys", "heading", "says"),
    [
        ("Costs", SENIOR, "Labour cost", "no Labour cost for Senior"),
        ("Demand", TAX, "Price per hour", "no Price per hour"),
        ("Rates", EACH_GRADE, "Project hours", "no Project hours"),
        ("Demand", TAX, "Max income", "no Max income"),
    ],
)
def test_a_required_value_is_missing(tabs, tab, keys, heading, says):
    set_cell(tabs, tab, keys, heading, None)

    refusals = errors(tabs)

    assert refusals
    for error in refusals:
        assert error.startswith(f"Error: {tab}!")
        assert says in error


def test_rows_that_conflict_are_both_named(conflicting):
    (error,) = errors(conflicting)

    assert "Rates!G4" in error
    assert "Rates!G5" in error
    assert "Senior, Tax" in error


def test_a_row_with_more_keys_settles_a_conflict(conflicting):
    add_row(conflicting, "Rates", SENIOR | TAX | {"Turnover": 0.2})

    firm = base_firm(conflicting)

    in_audit, in_tax = firm.turnover[:, :, 0].tolist()
    assert in_audit == [0.15, 0.1]
    assert in_tax == [0.3, 0.2]


def test_a_team_mix_within_a_point_is_used_as_typed(with_team_mix):
    firm = base_firm(with_team_mix)

    in_audit, in_tax = firm.team_share[:, :, 0].tolist()
    assert in_audit == [2 / 3, 1 / 3]
    assert in_tax == [0.66, 0.33]


def test_a_team_mix_that_is_further_off_is_refused(with_team_mix):
    set_cell(with_team_mix, "Team mix", SENIOR, "Share", 0.3)

    first, *_ = errors(with_team_mix)

    assert "adds up to 96.0%" in first


def test_a_slip_in_a_practice_is_a_new_one_without_a_team(tabs):
    set_cell(tabs, "Demand", AUDIT, "Business line", "Audti")

    with pytest.raises(InputError) as refused:
        read(tabs)

    assert "has income but no team" in str(refused.value)
    assert "Did you mean 'Retail / Audit'?" in str(refused.value)


def test_a_missing_or_misspelt_tab(tabs):
    del tabs["Costs"]
    tabs["Pyramids"] = tabs.pop("Pyramid")

    missing, misspelt = errors(tabs)

    assert missing.startswith("Error: Costs: There is no Costs tab. ")
    assert misspelt.startswith("Error: Pyramids: There is no Pyramid tab. ")


def test_the_small_firm_has_no_problem(tabs):
    inputs = read(tabs)

    assert inputs.problems == ()


@pytest.mark.parametrize(
    ("tab", "keys", "values", "says"),
    [
        (
            "Costs",
            SENIOR,
            {"Labour cost": 400_000},
            "more than the 150,000 it can bill",
        ),
        (
            "Demand",
            TAX,
            {"Min income": None, "Max income": None},
            "staff but no income",
        ),
        ("Pyramid", SENIOR, {"Min share": 0.35, "Max share": 0.4}, "can't all hold"),
        ("Grades", JUNIOR, {"Pyramid penalty": 0.5}, "too small to matter"),
        ("Demand", IN_2028, {"Year": 2035}, "outside the horizon"),
        ("Staff", AUDIT | JUNIOR, {"Grade": None}, "in each of 2 places"),
    ],
)
def test_a_doubtful_row_gives_one_problem(tabs, tab, keys, values, says):
    for heading, value in values.items():
        set_cell(tabs, tab, keys, heading, value)

    problem = only_problem(tabs)

    assert says in problem


def test_an_unknown_column_of_numbers_gives_one_problem(tabs):
    set_heading(tabs, "Rates", "Turnover", "Attrition")

    problem = only_problem(tabs)

    assert "'Attrition' isn't used" in problem


def test_a_formula_with_no_saved_value(tabs, tmp_path):
    cell = set_cell(tabs, "Rates", EACH_GRADE, "Turnover", "=0.1+0.05")
    as_openpyxl(tabs).save(tmp_path / "firm.xlsx")

    with pytest.raises(InputError, match=f"{cell}: This formula has no saved value"):
        load(tmp_path / "firm.xlsx")


@pytest.mark.parametrize(
    ("cost", "says"),
    [("45,000", "more cells than the header"), ('"45000', "never closed")],
)
def test_a_csv_line_that_is_split_wrongly(tabs, tmp_path, cost, says):
    file = write_folder(tabs, tmp_path) / "Costs.csv"
    file.write_text(file.read_text().replace("45000", cost))

    with pytest.raises(InputError, match=says):
        load(tmp_path)


@pytest.mark.parametrize(
    ("data", "says"),
    [
        pytest.param(b"PK\x03\x04 cut", "damaged", id="cut short"),
        pytest.param(b"", "damaged", id="empty"),
        pytest.param(b"\xd0\xcf\x11\xe0" * 9, "encrypted", id="encrypted"),
    ],
)
def test_a_file_that_cannot_be_opened_gets_one_sentence(tmp_path, run, data, says):
    (tmp_path / "firm.xlsx").write_bytes(data)

    refused = run("solve", tmp_path / "firm.xlsx")

    assert refused.status == 2
    assert says in refused.err
    assert refused.err.count("\n") == 1


def test_a_newer_format_is_the_only_error(tabs):
    set_setting(tabs, "Format version", schema.FORMAT_VERSION + 1)
    set_heading(tabs, "Rates", "Turnover", "Turnovers")

    (error,) = errors(tabs)

    assert "Upgrade consultplan" in error


@pytest.mark.parametrize(
    ("tab", "rows", "says"),
    [
        pytest.param(
            "Grades",
            [[level, f"G{level}"] for level in range(3, 60)],
            "limit is 50",
            id="grades",
        ),
        pytest.param(
            "Staff",
            [["Retail", f"L{line}", "Junior", 1] for line in range(5001)],
            "limit is 5,000",
            id="practices",
        ),
        pytest.param(
            "Staff",
            [["Retail", "Tax", "Junior", 900_000]] * 2,
            "limit is 1,000,000",
            id="people",
        ),
        pytest.param("Staff", [["x"]] * (schema.MOST_ROWS + 1), "too large", id="rows"),
    ],
)
def test_sizes_beyond_the_limits(tabs, tab, rows, says):
    tabs[tab] += rows

    with pytest.raises(InputError, match=says):
        read(tabs)


def test_a_workbook_that_unpacks_beyond_the_limit(tabs, tmp_path, monkeypatch):
    monkeypatch.setattr(schema, "MOST_UNPACKED_BYTES", 2**20)
    as_openpyxl(tabs).save(tmp_path / "firm.xlsx")
    with zipfile.ZipFile(tmp_path / "firm.xlsx", "a", zipfile.ZIP_DEFLATED) as file:
        file.writestr("xl/padding.xml", bytes(2**21))

    with pytest.raises(InputError, match="1 MB unpacked"):
        load(tmp_path / "firm.xlsx")


def test_a_limit_typed_in_words_is_not_taken_for_a_footnote(tabs):
    with_limits(tabs, {"Max hires": "no more hires"})

    (error,) = errors(tabs)

    assert error.startswith("Error: Limits!E2: ")
    assert "isn't a number" in error
