"""These helpers edit a firm's tabs in place, and find each cell by its labels."""

import pytest

# A test with this mark runs once for each way to count people, given as a setting.
EACH_COUNTING = pytest.mark.parametrize(
    "counting",
    [("Rounding", "FTE"), ("Remainders", "Dropped"), ("Remainders", "Carried")],
    ids=["FTE", "dropped", "carried"],
)


def set_setting(tabs, name, value):
    """Change a setting, or add it if the Settings tab lacks it."""
    if any(name in row for row in tabs["Settings"]):
        set_values(tabs, "Settings", name, {"Value": value})
    else:
        tabs["Settings"].append([name, value])


def set_values(tabs, tab, label, values):
    """Fill in values, by heading, in the one row of a tab that holds this label."""
    header, *rows = tabs[tab]
    (row,) = [row for row in rows if label in row]
    for heading, value in values.items():
        row[header.index(heading)] = value


def scale_column(tabs, tab, heading, factor, label=None):
    """Multiply a column's numbers, in all rows or in those that hold this label."""
    header, *rows = tabs[tab]
    column = header.index(heading)
    for row in rows:
        if row[column] is not None and (label is None or label in row):
            row[column] *= factor
