"""The schema agrees with itself."""

from consultplan import schema


def test_nothing_is_newer_than_the_format_that_is_written():
    columns = [*schema.SETTING_ROWS, *schema.PARAMETERS]
    for tab in schema.TABS:
        columns += tab.columns

    newest = max(item.since for item in (*schema.TABS, *columns))

    assert newest <= schema.FORMAT_VERSION
