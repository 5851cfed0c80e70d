"""An ordinary file gives the same firm as a clean one."""

import random
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consultplan import schema
from consultplan.errors import InputError
from consultplan.inputs.loading import load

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
from .retyping import (
    AUDIT,
    EACH_GRADE,
    JUNIOR,
    add_row,
    fingerprints,
    renamed,
    row_of,
    set_cell,
    with_each_cell,
)

NO_BREAK_SPACE = "\u00a0"
ROWS_IN_A_SHEET = 1_048_576
# A spreadsheet or a CSV file might take each of these names for something else.
AWKWARD_NAMES = [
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


def fingerprint_of(tabs):
    """Return the fingerprint of the Base that these tabs hold."""
    return read(tabs).scenarios["Base"].fingerprint


def saved_fingerprint(path):
    """Return the fingerprint of the Base in a workbook or a folder."""
    return load(path).scenarios["Base"].fingerprint


def saved_rows(path):
    """Return the rows of every tab in a workbook or a folder, as they are read."""
    return [table.as_rows() for table in load(path).tables.values()]


def shuffled(header, rows, chance):
    """Return a tab with its rows and its columns in a random order."""
    columns = chance.sample(header, len(header))
    tab = [columns]
    for row in chance.sample(rows, len(rows)):
        cells = dict(zip(header, row, strict=False))
        tab.append([cells.get(heading) for heading in columns])
    return tab


CLEAN = fingerprint_of(small_firm())


def test_titles_gaps_notes_and_footnotes(tabs):
    for name, (header, *rows) in tabs.items():
        first, *rest = [[None, *row, None, "checked 2 times"] for row in rows]
        tabs[name] = [
            [f"{name} by grade"],
            [],
            [None, *header, None, "Notes"],
            first,
            [],
            *rest,
        ]
    tabs["Staff"].append([None, "Source: the HR system"])

    fingerprint = fingerprint_of(tabs)

    assert fingerprint == CLEAN


def test_case_and_spaces_anywhere(tabs):
    def sloppy(cell):
        if not isinstance(cell, str):
            return cell
        shouted = cell.upper().replace(" ", NO_BREAK_SPACE)
        return f" {shouted}  "

    retyped = with_each_cell(tabs, sloppy)
    # The rows of these tabs spell the names that are shown, so they stay as they are.
    for name in ("Grades", "Staff", "Demand"):
        sloppy_header, *_ = retyped[name]
        _, *rows = tabs[name]
        retyped[name] = [sloppy_header, *rows]
    retyped = {sloppy(name): rows for name, rows in retyped.items()}

    fingerprint = fingerprint_of(retyped)

    assert fingerprint == CLEAN


@pytest.mark.parametrize(
    "label",
    [{"Industry": "Total"}, {"Grade": "Grand total"}, {}, {"Industry": "Σ"}],
    ids=["total", "grand total", "no label", "a sign"],
)
def test_a_totals_row_is_skipped_with_a_note(tabs, label):
    add_row(tabs, "Staff", label | {"Headcount": 47})

    inputs = read(tabs)

    assert inputs.scenarios["Base"].fingerprint == CLEAN
    (note,) = inputs.problems
    assert "totals row" in note.text
    assert note.where.row == 5


def test_a_subtotal_is_skipped(tabs):
    header, juniors, seniors, *of_tax = tabs["Staff"]
    subtotal = ["Retail", "Audit Total", None, 30]
    tabs["Staff"] = [header, juniors, seniors, subtotal, *of_tax]

    fingerprint = fingerprint_of(tabs)

    assert fingerprint == CLEAN


def test_an_industry_may_be_named_total(tabs):
    firm = base_firm(renamed(tabs, {"Retail": "Total"}))

    assert firm.opening.sum() == 47


def test_a_totals_row_under_another_tab(tabs):
    add_row(tabs, "Costs", {"Grade": "Total", "Labour cost": 135_000})

    fingerprint = fingerprint_of(tabs)

    assert fingerprint == CLEAN


def test_a_total_that_is_out_of_range_is_not_read(tabs):
    sums = {"Project hours": 3000, "Promotion eligibility": 1.15, "Turnover": 0.3}
    add_row(tabs, "Rates", {"Grade": "Total"} | sums)

    fingerprint = fingerprint_of(tabs)

    assert fingerprint == CLEAN


@pytest.mark.parametrize(
    ("tab", "units"),
    [
        ("Staff", {"Headcount": "-"}),
        ("Costs", {"Labour cost": "€", "Hiring cost": "€", "Dismissal cost": "€"}),
    ],
    ids=["a dash", "a currency"],
)
def test_a_row_of_units_that_says_little(tabs, tab, units):
    header, *rows = tabs[tab]
    tabs[tab] = [header, row_of(tabs, tab, units), *rows]

    fingerprint = fingerprint_of(tabs)

    assert fingerprint == CLEAN


def test_staff_with_a_column_for_each_grade(tabs):
    tabs["Staff"] = [
        ["Industry", "Business line", "senior", "Junior", "Total"],
        ["Retail", "Audit", 10, 20, 30],
        ["Retail", "Tax", 5, 12, 17],
        ["Total", None, 15, 32, 47],
    ]

    fingerprint = fingerprint_of(tabs)

    assert fingerprint == CLEAN


def test_a_column_for_each_year(tabs):
    tabs["Rates"] = [
        ["Grade", "Parameter", 2027, "FY2028"],
        [None, "Project hours", 1500, 1500],
        ["All", "turnover", "15%", "15 %"],
        ["Junior", "Promotion eligibility", 0.2, 0.2],
    ]

    fingerprint = fingerprint_of(tabs)

    assert fingerprint == CLEAN


def test_numeric_grades_and_a_line_called_na(tabs, tmp_path):
    tabs = renamed(tabs, {"Junior": 7, "Senior": 1.0, "Audit": "NA", "Tax": "None"})
    set_cell(tabs, "Staff", {"Business line": "NA", "Grade": 1.0}, "Grade", "1")
    folder = write_folder(tabs, tmp_path)

    firm = load(folder).scenarios["Base"].firm

    practices = [str(practice) for practice in firm.practices]
    assert practices == ["Retail / NA", "Retail / None"]
    assert len(firm.grades) == 2
    assert firm.grades[0] == "7"
    assert firm.opening.tolist() == [[20, 10], [12, 5]]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]
)
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_csv_as_any_country_saves_it(tabs, tmp_path, encoding, delimiter):
    def with_decimal_comma(cell):
        return str(cell).replace(".", ",") if isinstance(cell, float) else cell

    tabs = renamed(tabs, {"Retail": "Énergie €"})
    tabs = with_each_cell(tabs, with_decimal_comma)
    folder = write_folder(tabs, tmp_path, encoding=encoding, delimiter=delimiter)

    firm = load(folder).scenarios["Base"].firm

    assert firm.practices[0].industry == "Énergie €"
    assert firm.turnover.max() == 0.15
    assert firm.opening.sum() == 47


def test_a_csv_file_in_two_encodings_with_padding(tabs, tmp_path):
    file = write_folder(tabs, tmp_path) / "Settings.csv"
    line = "Firm,Zürich ".encode() + "Société".encode("cp1252")
    file.write_bytes(file.read_bytes() + line + b"\0\0")

    inputs = load(tmp_path)

    assert inputs.settings.text(schema.FIRM) == "Zürich Société"


def test_a_csv_file_in_another_code_page_is_refused(tabs, tmp_path):
    file = write_folder(tabs, tmp_path) / "Settings.csv"
    file.write_bytes("Setting,Value\nFirm,Москва".encode("cp1251"))

    with pytest.raises(InputError, match="Save it again as CSV UTF-8"):
        load(tmp_path)


def test_merged_keys_and_hidden_rows(tabs, tmp_path):
    book = as_openpyxl(tabs)
    staff = book["Staff"]
    staff.merge_cells("A2:A5")  # Retail
    staff.merge_cells("B2:B3")  # Audit
    staff.merge_cells("B4:B5")  # Tax
    staff.row_dimensions[3].hidden = True
    book.save(tmp_path / "merged.xlsx")

    fingerprint = saved_fingerprint(tmp_path / "merged.xlsx")

    assert fingerprint == CLEAN


def test_formatting_to_the_last_row(tabs, tmp_path):
    as_openpyxl(tabs).save(tmp_path / "plain.xlsx")
    staff_part = f"sheet{list(tabs).index('Staff') + 1}.xml"
    empty_rows = "".join(
        f'<row r="{row}"><c r="A{row}" s="0"/></row>'
        for row in range(10, ROWS_IN_A_SHEET + 1)
    )
    with (
        zipfile.ZipFile(tmp_path / "plain.xlsx") as plain,
        zipfile.ZipFile(tmp_path / "long.xlsx", "w") as long,
    ):
        for part in plain.namelist():
            xml = plain.read(part)
            if part.endswith(staff_part):
                xml = xml.replace(b"</sheetData>", f"{empty_rows}</sheetData>".encode())
            long.writestr(part, xml)

    fingerprint = saved_fingerprint(tmp_path / "long.xlsx")

    assert fingerprint == CLEAN


@needs_libreoffice
def test_formulas_by_their_values_after_libreoffice(tabs, tmp_path):
    twice_the_seniors = "=D3*2"
    empty_text = '=IF(1=1,"","x")'
    set_cell(tabs, "Staff", AUDIT | JUNIOR, "Headcount", twice_the_seniors)
    set_cell(tabs, "Rates", EACH_GRADE, "Grade", empty_text)
    as_openpyxl(tabs).save(tmp_path / "formulas.xlsx")
    (calculated,) = saved_again([tmp_path / "formulas.xlsx"], tmp_path / "out")

    fingerprint = saved_fingerprint(calculated)

    assert fingerprint == CLEAN


@pytest.mark.parametrize("seed", range(10))
def test_shuffling_rows_and_columns_changes_nothing(office, seed):
    chance = random.Random(seed)
    tabs = {}
    for tab, table in office.tables.items():
        header = [column.name for column in tab.columns]
        tabs[tab.name] = shuffled(header, table.as_rows(), chance)

    inputs = read(tabs)

    assert fingerprints(inputs) == fingerprints(office)


@seeded(25)
@given(chance=st.randoms(), mark=st.sampled_from(".,"))
def test_a_firm_with_every_column_in_any_order_and_as_text(chance, mark):
    def as_text(cell):
        if isinstance(cell, int | float):
            return f"{cell:.4f}".replace(".", mark)
        return cell

    tabs = as_a_real_firm(small_firm())
    expected = fingerprint_of(tabs)
    retyped = {}
    for name, (header, *rows) in with_each_cell(tabs, as_text).items():
        shouted = [heading.upper() for heading in header]
        retyped[name] = shuffled(shouted, rows, chance)

    fingerprint = fingerprint_of(retyped)

    assert fingerprint == expected


def awkward_firm(tabs, chance):
    """Return the small firm with awkward names, and money with up to six decimals."""
    names = ("Junior", "Senior", "Retail", "Audit", "Tax")
    new_names = chance.sample(AWKWARD_NAMES, len(names))
    blur_money(tabs["Costs"], ("Labour cost", "Hiring cost"), chance)
    blur_money(tabs["Demand"], ("Max income", "Price per hour"), chance)
    return renamed(tabs, dict(zip(names, new_names, strict=True)))


def blur_money(tab, headings, chance):
    """Raise each amount in these columns of a tab by up to a tenth."""
    header, *rows = tab
    columns = [header.index(heading) for heading in headings]
    for row in rows:
        for column in columns:
            if row[column] is not None:
                raised = row[column] * chance.uniform(1, 1.1)
                row[column] = round(raised, chance.choice([0, 3, 6]))


@pytest.mark.parametrize("seed", range(8))
def test_any_firm_survives_workbook_to_csv_to_workbook(
    tabs, make_workbook, run, tmp_path, seed
):
    tabs = awkward_firm(tabs, random.Random(seed))
    expected = fingerprint_of(tabs)
    first = make_workbook(tabs)
    folder = tmp_path / "csv"
    second = tmp_path / "second.xlsm"

    exported = run("export", first, folder)
    made = run("new", second, "--from", folder)

    assert exported.status == 0
    assert made.status == 0
    assert saved_fingerprint(first) == expected
    assert saved_fingerprint(folder) == expected
    assert saved_fingerprint(second) == expected
    assert saved_rows(second) == saved_rows(first)
    assert "\n=1+1" not in (folder / "Costs.csv").read_text(encoding="utf-8")
