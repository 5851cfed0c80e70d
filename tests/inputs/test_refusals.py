"""Each fault gets its cell, what was found, and what to do."""

import zipfile

import pytest

from consultplan import schema
from consultplan.errors import InputError
from consultplan.inputs.loading import load

from ..support.tabs import as_openpyxl, errors, read, with_limits, write_folder


def edit(tabs, cell, value):
    sheet, place = cell.split("!")
    row = tabs[sheet][int(place[1:]) - 1]
    row[ord(place[0]) - ord("A")] = value
    return tabs


@pytest.mark.parametrize(
    ("cell", "value", "says"),
    [
        ("Staff!C2", "Junoir", "Did you mean 'Junior'?"),
        ("Costs!A3", "Senor", "Did you mean 'Senior'?"),
        ("Rates!C3", "Audti", "Did you mean 'Audit'?"),
        ("Rates!G1", "Turnovr", "Did you mean 'Turnover'?"),
        (
            "Rates!G1",
            "Turnover (per quarter)",
            "The unit 'per quarter' isn't understood",
        ),
        ("Rates!G1", "Turnover rate", "Did you mean 'Turnover'?"),
        ("Rates!D1", "Yaer", "Did you mean 'Year'?"),
        ("Demand!G1", "Grwoth", "Did you mean 'Growth'?"),
        ("Costs!E1", "Labor cost", "Did you mean 'Labour cost'?"),
        ("Costs!G1", "Hiring cost", "two Hiring cost columns"),
        ("Settings!A4", "Promotion polcy", "Did you mean 'Promotion policy'?"),
        ("Settings!B4", "Restrictd", "Did you mean 'Restricted'?"),
        ("Settings!B3", 2.5, "whole number"),
        ("Settings!B3", 500, "at most 50"),
        ("Settings!B2", None, "First year isn't set"),
        ("Rates!G2", 17, "Did you mean 17%?"),
        ("Rates!G2", "#REF!", "shows #REF!"),
        ("Rates!G2", 0.85, "more than everyone"),
        ("Rates!E2", "1,500", "could be 1500 or 1.500"),
        ("Staff!D2", -1, "negative"),
        ("Staff!D2", 2.5, "set Rounding to FTE"),
        ("Demand!D2", 9e6, "above its Max income of 4,500,000 in Demand!E2"),
        ("Pyramid!C2", 0.9, "above its Max share"),
        ("Demand!F2", 0, "no Price per hour"),
        ("Grades!A3", 1, "also in Grades!A2"),
    ],
)
def test_one_fault_gives_one_error_at_its_cell(tabs, cell, value, says):
    (error,) = errors(edit(tabs, cell, value))
    assert error.startswith(f"Error: {cell}: ") and says in error


def test_all_faults_come_at_once(tabs):
    faults = {
        "Staff!C2": "Junoir",
        "Rates!G2": 17,
        "Costs!F2": "lots",
        "Demand!D3": 9e6,
    }
    for cell, value in faults.items():
        edit(tabs, cell, value)
    assert {error.split(": ")[1] for error in errors(tabs)} == set(faults)


@pytest.mark.parametrize(
    ("cell", "says"),
    [
        ("Costs!E3", "no Labour cost for Senior"),
        ("Demand!F3", "no Price per hour"),
        ("Rates!E2", "no Project hours"),
        ("Demand!E3", "no Max income"),
    ],
)
def test_a_required_value_is_missing(tabs, cell, says):
    assert all(
        error.startswith(f"Error: {cell.split('!')[0]}!") and says in error
        for error in errors(edit(tabs, cell, None))
    )


def test_rows_that_conflict_name_both_until_a_third_settles_it(tabs):
    tabs["Rates"] += [
        ["Senior", None, None, None, None, None, 0.1],
        [None, None, "Tax", None, None, None, 0.3],
    ]
    (error,) = errors(tabs)
    assert "Rates!G5" in error and "Rates!G4" in error and "Senior, Tax" in error
    tabs["Rates"].append(["Senior", None, "Tax", None, None, None, 0.2])
    assert read(tabs).scenarios["Base"].firm.turnover[:, :, 0].tolist() == [
        [0.15, 0.1],
        [0.3, 0.2],
    ]


def test_a_team_mix_must_add_up_within_a_point(tabs):
    tabs["Team mix"] = [
        ["Industry", "Business line", "Grade", "Share"],
        ["Retail", "Tax", "Junior", 0.66],
        ["Retail", "Tax", "Senior", 0.33],
    ]
    assert read(tabs).scenarios["Base"].firm.team_share[:, :, 0].tolist() == [
        [2 / 3, 1 / 3],
        [0.66, 0.33],
    ]
    assert "adds up to 96.0%" in errors(edit(tabs, "Team mix!D3", 0.3))[0]


def test_a_slip_in_a_practice_is_a_new_one_without_a_team(tabs):
    with pytest.raises(InputError) as refused:
        read(edit(tabs, "Demand!B2", "Audti"))
    assert "has income but no team" in str(
        refused.value
    ) and "Did you mean 'Retail / Audit'?" in str(refused.value)


def test_a_missing_or_misspelt_tab(tabs):
    tabs["Pyramids"], _ = tabs.pop("Pyramid"), tabs.pop("Costs")
    assert [error.split(". ")[0] for error in errors(tabs)] == [
        "Error: Costs: There is no Costs tab",
        "Error: Pyramids: There is no Pyramid tab",
    ]


@pytest.mark.parametrize(
    ("edits", "says"),
    [
        ({"Costs!E3": 400_000}, "more than the 150,000 it can bill"),
        ({"Demand!D3": None, "Demand!E3": None}, "staff but no income"),
        ({"Pyramid!C3": 0.35, "Pyramid!D3": 0.4}, "can't all hold"),
        ({"Grades!D2": 0.5}, "too small to matter"),
        ({"Demand!C4": 2035}, "outside the horizon"),
        ({"Rates!G1": "Attrition"}, "'Attrition' isn't used"),
        ({"Staff!C2": None}, "in each of 2 places"),
    ],
)
def test_warnings(tabs, edits, says):
    assert read(tabs).problems == ()
    for cell, value in edits.items():
        edit(tabs, cell, value)
    (problem,) = read(tabs).problems
    assert says in problem.text


def test_a_formula_with_no_saved_value(tabs, tmp_path):
    as_openpyxl(edit(tabs, "Rates!G2", "=0.1+0.05")).save(tmp_path / "firm.xlsx")
    with pytest.raises(InputError, match=r"Rates!G2: This formula has no saved value"):
        load(tmp_path / "firm.xlsx")


@pytest.mark.parametrize(
    "line", ["Junior,,,,45,000,5000,8000", 'Junior,,,,"45000,5000,8000']
)
def test_a_csv_line_that_is_split_wrongly(tabs, tmp_path, line):
    file = write_folder(tabs, tmp_path) / "Costs.csv"
    file.write_text(file.read_text().replace("Junior,,,,45000,5000,8000", line))
    with pytest.raises(InputError, match=r"more cells than the header|never closed"):
        load(tmp_path)


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"PK\x03\x04 cut", "damaged"),
        (b"", "damaged"),
        (b"\xd0\xcf\x11\xe0" * 9, "encrypted"),
    ],
)
def test_a_file_that_cannot_be_opened_gets_one_sentence(tmp_path, run, data, says):
    (tmp_path / "firm.xlsx").write_bytes(data)
    refused = run("solve", tmp_path / "firm.xlsx")
    assert refused.status == 2 and says in refused.err and refused.err.count("\n") == 1


def test_a_newer_format(tabs):
    tabs["Settings"].append(["Format version", schema.FORMAT_VERSION + 1])
    (error,) = errors(edit(tabs, "Rates!G1", "Turnovers"))
    assert "Upgrade consultplan" in error


@pytest.mark.parametrize(
    ("tab", "rows", "says"),
    [
        ("Grades", [[level, f"G{level}"] for level in range(3, 60)], "limit is 50"),
        (
            "Staff",
            [["Retail", f"L{line}", "Junior", 1] for line in range(5001)],
            "limit is 5,000",
        ),
        ("Staff", [["Retail", "Tax", "Junior", 900_000]] * 2, "limit is 1,000,000"),
        ("Staff", [["x"]] * (schema.MOST_ROWS + 1), "too large"),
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
    (error,) = errors(with_limits(tabs, {"Max hires": "no more hires"}))
    assert error.startswith("Error: Limits!E2: ") and "isn't a number" in error
