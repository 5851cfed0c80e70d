"""An ordinary file gives the same firm as a clean one."""

import random
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan import schema
from consultplan.errors import InputError
from consultplan.inputs.loading import load
from consultplan.model.fingerprint import fingerprint

from ..support.libreoffice import needs_libreoffice, saved_again
from ..support.solving import seeded
from ..support.tabs import (
    as_a_real_firm,
    as_openpyxl,
    base_firm,
    read,
    small_firm,
    write_folder,
)

CLEAN = fingerprint(base_firm(small_firm()))


def saved_fingerprint(path):
    return load(path).scenarios["Base"].fingerprint


def test_titles_gaps_notes_and_footnotes(tabs):
    for name, (header, first, *rest) in tabs.items():
        body = [[None, *row, None, "checked 2 times"] for row in (first, *rest)]
        tabs[name] = [
            [f"{name} by grade"],
            [],
            [None, *header, None, "Notes"],
            body[0],
            [],
            *body[1:],
        ]
    tabs["Staff"].append([None, "Source: the HR system"])
    assert fingerprint(base_firm(tabs)) == CLEAN


def test_case_and_spaces_anywhere(tabs):
    def sloppy(cell):
        return (
            f" {cell.upper().replace(' ', chr(160))}  "
            if isinstance(cell, str)
            else cell
        )

    tabs = {
        sloppy(name): [[sloppy(cell) for cell in row] for row in rows]
        for name, rows in tabs.items()
    }
    for name in ("GRADES", "STAFF", "DEMAND"):  # these spell the names that are shown
        tabs[f" {name}  "][1:] = small_firm()[name.title()][1:]
    assert fingerprint(base_firm(tabs)) == CLEAN


@pytest.mark.parametrize(
    "label",
    [["Total", None, None], [None, None, "Grand total"], [None] * 3, ["Σ", None, None]],
)
def test_a_totals_row_is_skipped_with_a_note(tabs, label):
    tabs["Staff"].append([*label, 47])
    inputs = read(tabs)
    assert inputs.scenarios["Base"].fingerprint == CLEAN
    assert any(
        "totals row" in problem.text and problem.where.row == 5
        for problem in inputs.problems
    )


def test_subtotals_and_an_industry_named_total(tabs):
    tabs["Staff"].insert(3, ["Retail", "Audit Total", None, 30])
    assert fingerprint(base_firm(tabs)) == CLEAN
    renamed = {
        name: [["Total" if cell == "Retail" else cell for cell in row] for row in rows]
        for name, rows in small_firm().items()
    }
    assert base_firm(renamed).opening.sum() == 47


def test_staff_with_a_column_for_each_grade(tabs):
    tabs["Staff"] = [
        ["Industry", "Business line", "senior", "Junior", "Total"],
        ["Retail", "Audit", 10, 20, 30],
        ["Retail", "Tax", 5, 12, 17],
        ["Total", None, 15, 32, 47],
    ]
    assert fingerprint(base_firm(tabs)) == CLEAN


def test_a_column_for_each_year(tabs):
    tabs["Rates"] = [
        ["Grade", "Parameter", 2027, "FY2028"],
        [None, "Project hours", 1500, 1500],
        ["All", "turnover", "15%", "15 %"],
        ["Junior", "Promotion eligibility", 0.2, 0.2],
    ]
    assert fingerprint(base_firm(tabs)) == CLEAN


def test_numeric_grades_and_a_line_called_na(tabs, tmp_path):
    names = {"Junior": 7, "Senior": 1.0, "Audit": "NA", "Tax": "None"}
    tabs = {
        name: [[names.get(cell, cell) for cell in row] for row in rows]
        for name, rows in tabs.items()
    }
    tabs["Staff"][2][2] = "1"
    firm = load(write_folder(tabs, tmp_path)).scenarios["Base"].firm
    assert [str(one) for one in firm.practices] == ["Retail / NA", "Retail / None"]
    assert (len(firm.grades), firm.grades[0], firm.opening.tolist()) == (
        2,
        "7",
        [[20, 10], [12, 5]],
    )


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]
)
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_csv_as_any_country_saves_it(tabs, tmp_path, encoding, delimiter):
    def local(cell):
        return (
            "Énergie €"
            if cell == "Retail"
            else str(cell).replace(".", ",")
            if isinstance(cell, float)
            else cell
        )

    tabs = {
        name: [[local(cell) for cell in row] for row in rows]
        for name, rows in tabs.items()
    }
    firm = (
        load(write_folder(tabs, tmp_path, encoding, delimiter)).scenarios["Base"].firm
    )
    assert (firm.practices[0].industry, firm.turnover.max(), firm.opening.sum()) == (
        "Énergie €",
        0.15,
        47,
    )


def test_merged_keys_and_hidden_rows(tabs, tmp_path):
    book = as_openpyxl(tabs)
    for merge in ("A2:A5", "B2:B3", "B4:B5"):
        book["Staff"].merge_cells(merge)
    book["Staff"].row_dimensions[3].hidden = True
    book.save(tmp_path / "merged.xlsx")
    assert saved_fingerprint(tmp_path / "merged.xlsx") == CLEAN


def test_formatting_to_the_last_row(tabs, tmp_path):
    as_openpyxl(tabs).save(tmp_path / "plain.xlsx")
    empty = "".join(
        f'<row r="{row}"><c r="A{row}" s="0"/></row>' for row in range(10, 1_048_577)
    ).encode()
    with (
        zipfile.ZipFile(tmp_path / "plain.xlsx") as plain,
        zipfile.ZipFile(tmp_path / "long.xlsx", "w") as long,
    ):
        for part in plain.namelist():
            added = empty if part.endswith("sheet4.xml") else b""
            long.writestr(
                part, plain.read(part).replace(b"</sheetData>", added + b"</sheetData>")
            )
    assert saved_fingerprint(tmp_path / "long.xlsx") == CLEAN


@needs_libreoffice
def test_formulas_by_their_values_after_libreoffice(tabs, tmp_path):
    tabs["Staff"][1][3], tabs["Rates"][1][0] = "=D3*2", '=IF(1=1,"","x")'
    as_openpyxl(tabs).save(tmp_path / "formulas.xlsx")
    assert (
        saved_fingerprint(*saved_again([tmp_path / "formulas.xlsx"], tmp_path / "out"))
        == CLEAN
    )


@pytest.mark.parametrize("seed", range(10))
def test_shuffling_rows_and_columns_changes_nothing(office, seed):
    shuffle, tabs = random.Random(seed), {}
    for tab, table in office.tables.items():
        order = shuffle.sample(range(len(table.tab.columns)), len(table.tab.columns))
        rows = [
            [column.name for column in table.tab.columns],
            *shuffle.sample(table.as_rows(), len(table.rows)),
        ]
        tabs[tab.name] = [[row[index] for index in order] for row in rows]
    expected = {
        name: scenario.fingerprint for name, scenario in office.scenarios.items()
    }
    assert {
        name: scenario.fingerprint for name, scenario in read(tabs).scenarios.items()
    } == expected


@pytest.mark.parametrize("seed", range(8))
def test_any_firm_survives_workbook_to_csv_to_workbook(
    tabs, make_workbook, run, tmp_path, seed
):
    chance = random.Random(seed)
    awkward = [
        "=1+1",
        "+Senior",
        "1-2",
        "007",
        "NA",
        "'quoted'",
        "a;b",
        'say "hi", twice',
        "Zürich $",
        "@x",
        "1.234",
        "_x000D_",
    ]
    names = dict(
        zip(
            ("Junior", "Senior", "Retail", "Audit", "Tax"),
            chance.sample(awkward, 5),
            strict=True,
        )
    )
    for row in (*tabs["Costs"][1:], *tabs["Demand"][1:3]):
        row[4:6] = (
            round(value * chance.uniform(1, 1.1), chance.choice([0, 3, 6]))
            for value in row[4:6]
        )
    tabs = {
        name: [[names.get(cell, cell) for cell in row] for row in rows]
        for name, rows in tabs.items()
    }
    first = make_workbook(tabs)
    assert run("export", first, tmp_path / "csv").status == 0
    assert (
        run(
            "new", second := tmp_path / "second.xlsm", "--from", tmp_path / "csv"
        ).status
        == 0
    )
    assert (
        saved_fingerprint(first)
        == saved_fingerprint(tmp_path / "csv")
        == saved_fingerprint(second)
        == fingerprint(base_firm(tabs))
    )
    assert [one.as_rows() for one in load(first).tables.values()] == [
        one.as_rows() for one in load(second).tables.values()
    ]
    assert "\n=1+1" not in (tmp_path / "csv" / "Costs.csv").read_text(encoding="utf-8")


def test_a_csv_file_in_two_encodings_with_padding(tabs, tmp_path):
    file = write_folder(tabs, tmp_path) / "Settings.csv"
    file.write_bytes(
        file.read_bytes()
        + "Firm,Zürich ".encode()
        + "Société".encode("cp1252")
        + b"\0\0"
    )
    assert load(tmp_path).settings.text(schema.FIRM) == "Zürich Société"
    file.write_bytes("Setting,Value\nFirm,Москва".encode("cp1251"))
    with pytest.raises(InputError, match="Save it again as CSV UTF-8"):
        load(tmp_path)


def test_a_totals_row_under_another_tab(tabs):
    tabs["Costs"].append(["Total", None, None, None, 135_000])
    assert fingerprint(base_firm(tabs)) == CLEAN


@seeded(25)
@given(chance=st.randoms(), mark=st.sampled_from(".,"))
def test_a_firm_with_every_column_in_any_order_and_as_text(chance, mark):
    def as_text(cell):
        return (
            f"{cell:.4f}".replace(".", mark) if isinstance(cell, int | float) else cell
        )

    tabs, retyped = as_a_real_firm(small_firm()), {}
    for name, (header, *rows) in tabs.items():
        order = chance.sample(range(len(header)), len(header))
        rows = [
            [as_text(row[at]) if at < len(row) else None for at in order]
            for row in chance.sample(rows, len(rows))
        ]
        retyped[name] = [[header[at].upper() for at in order], *rows]
    assert fingerprint(base_firm(retyped)) == fingerprint(base_firm(tabs))


def test_rows_of_units_that_say_little_and_a_total_that_is_out_of_range(tabs):
    tabs["Staff"].insert(1, [None, None, None, "-"])
    tabs["Costs"].insert(1, [None] * 4 + ["€"] * 3)
    tabs["Rates"].append(["Total", None, None, None, 3000, 1.15, 0.3])
    assert fingerprint(base_firm(tabs)) == CLEAN
