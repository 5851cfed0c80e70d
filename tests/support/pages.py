from consultplan.report.blocks import Table, Text


def words(page):
    return " ".join(block.text for block in page.blocks if isinstance(block, Text))


def table(page, title):
    (found,) = (
        block
        for block in page.blocks
        if isinstance(block, Table) and block.title == title
    )
    return [dict(zip(found.header, row, strict=True)) for row in found.rows]
