"""Looking at what an import wrote, and answering its questions."""

from collections import Counter

from consultplan.errors import Problems
from consultplan.excel.saved import SavedBook
from consultplan.inputs.files.sources import read_grids, tab_named
from consultplan.inputs.table_reading import read_tables

from .tabs import cells

LADDER = ("--grades", "Analyst,Manager", "--as-of", "2026-12-01")


def typed(path, tab):
    table = read_tables(read_grids(path), Problems())[tab_named(tab)]
    return [
        {column.name: value for column, value in row.values.items()}
        for row in table.rows
    ]


def by_place(path, tab, column):
    return {
        (row.get("Grade"), row.get("Business line")): row[column]
        for row in typed(path, tab)
        if column in row
    }


def staff(path):
    counts = Counter()
    for (grade, _), count in by_place(path, "Staff", "Headcount").items():
        counts[grade] += count
    return round(counts["Analyst"], 6), round(counts["Manager"], 6)


def answer(path, answers):
    book = SavedBook(path)
    rows = {
        text: row
        for (row, column), text in cells(path, "Import").items()
        if column == 2
    }
    for label, value in answers.items():
        book.put("Import", rows[label] - 1, 3, value)
    book.save(path)
