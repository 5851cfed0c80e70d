import csv

import pytest


@pytest.fixture
def bring(tmp_path, run):
    """Imports rows, or lines of CSV with | between them."""

    def bring(rows, *options, into=tmp_path / "firm.xlsm"):
        with (tmp_path / "roster.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(
                csv.reader(rows.split("|")) if isinstance(rows, str) else rows
            )
        return run("import", tmp_path / "roster.csv", into, *options)

    return bring
