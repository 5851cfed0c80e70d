"""These helpers retype the cells of a firm's tabs, and say where those cells are."""

from consultplan.errors import Address

from ..support.tabs import read

# Each of these picks a row of the small firm by its keys. Join them with `|`.
JUNIOR = {"Grade": "Junior"}
SENIOR = {"Grade": "Senior"}
EACH_GRADE = {"Grade": None}
AUDIT = {"Business line": "Audit"}
TAX = {"Business line": "Tax"}
IN_2028 = {"Year": 2028}


def set_cell(tabs, tab, keys, heading, value):
    """Type a value in the one row that has these keys, and return its address."""
    header = tabs[tab][0]
    row = row_index(tabs, tab, keys)
    column = header.index(heading)
    tabs[tab][row][column] = value
    return str(Address(tab, row, column))


def set_heading(tabs, tab, heading, text):
    """Type over a heading, and return its address."""
    header = tabs[tab][0]
    column = header.index(heading)
    header[column] = text
    return str(Address(tab, 0, column))


def row_index(tabs, tab, keys):
    """Return the index of the one row that has these keys. The header's is 0."""
    header, *rows = tabs[tab]
    indices = []
    for index, row in enumerate(rows, start=1):
        cells = dict(zip(header, row, strict=False))
        if all(cells.get(heading) == key for heading, key in keys.items()):
            indices.append(index)
    (index,) = indices
    return index


def row_of(tabs, tab, cells):
    """Return a row for a tab, from its cells by their headings."""
    header = tabs[tab][0]
    assert set(cells) <= set(header)
    return [cells.get(heading) for heading in header]


def add_row(tabs, tab, cells):
    """Add a row at the foot of a tab, from its cells by their headings."""
    tabs[tab].append(row_of(tabs, tab, cells))


def with_each_cell(tabs, retype):
    """Return a copy of the tabs in which a function has retyped every cell."""
    retyped = {}
    for name, rows in tabs.items():
        retyped[name] = [[retype(cell) for cell in row] for row in rows]
    return retyped


def renamed(tabs, names):
    """Return a copy of the tabs in which these new names replace the old ones."""
    return with_each_cell(tabs, lambda cell: names.get(cell, cell))


def warnings(tabs):
    """Return the warnings of a firm whose Base is valid, as they are printed."""
    problems = read(tabs).problems
    return [str(problem) for problem in problems if problem.severity == "Warning"]


def fingerprints(inputs):
    """Return the fingerprint of each scenario, by its name."""
    return {name: scenario.fingerprint for name, scenario in inputs.scenarios.items()}
