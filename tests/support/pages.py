"""These helpers read the sentences and the tables of a page."""

from consultplan.report.blocks import Table, Text


def words(page):
    """Return all of a page's paragraphs and headings as one text."""
    return " ".join(block.text for block in page.blocks if isinstance(block, Text))


def tables_of(page):
    """Return a page's tables, from the top down."""
    return [block for block in page.blocks if isinstance(block, Table)]


def table(page, title):
    """Return the rows of the only table with this title, each by its headings."""
    (titled,) = [block for block in tables_of(page) if block.title == title]
    return [dict(zip(titled.header, row, strict=True)) for row in titled.rows]


def table_row(page, title, label):
    """Return the only row of a table that holds this label, by its headings."""
    (row,) = [row for row in table(page, title) if label in row.values()]
    return row
