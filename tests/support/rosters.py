"""These helpers make rosters, read what an import wrote, and answer its questions."""

from collections import Counter
from typing import NamedTuple

from consultplan.errors import Problems
from consultplan.inputs.files.sources import read_grids, tab_named
from consultplan.inputs.table_reading import read_tables

from .sheets import filled_cells, place_of, put

# These options suit a roster of analysts and managers.
LADDER = ("--grades", "Analyst,Manager", "--as-of", "2026-12-01")


class Staff(NamedTuple):
    """This is the headcount of each grade of LADDER, in all practices."""

    analysts: float
    managers: float


NOBODY = Staff(analysts=0, managers=0)


def csv_of(header, *groups):
    """Return the text of a CSV file.

    Each group is a count and the line to repeat, in which # is the person's number.
    """
    lines = []
    for count, line in groups:
        lines += [line] * count
    numbered = [line.replace("#", str(number)) for number, line in enumerate(lines, 1)]
    return "\n".join([header, *numbered])


def typed(path, tab):
    """Return the filled cells of each row of an input tab, by their headings."""
    table = read_tables(read_grids(path), Problems())[tab_named(tab)]
    return [
        {column.name: value for column, value in row.values.items()}
        for row in table.rows
    ]


def by_place(path, tab, column):
    """Return a column's values by grade and business line. A blank key is None."""
    return {
        (row.get("Grade"), row.get("Business line")): row[column]
        for row in typed(path, tab)
        if column in row
    }


def staff(path):
    """Return how many analysts and managers the Staff tab has."""
    counts = Counter()
    for (grade, _), count in by_place(path, "Staff", "Headcount").items():
        counts[grade] += count
    return Staff(
        analysts=round(counts["Analyst"], 6), managers=round(counts["Manager"], 6)
    )


def answer(path, answers):
    """On the Import sheet, type each answer in the last row that has its label."""
    filled = filled_cells(path, "Import")
    _, label_column = place_of("In the file", filled)
    _, answer_column = place_of("Read as", filled)
    row_of = {
        label: row for (row, column), label in filled.items() if column == label_column
    }
    values = {(row_of[label], answer_column): text for label, text in answers.items()}
    put(path, "Import", values)
