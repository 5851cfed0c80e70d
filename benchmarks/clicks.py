"""Count the calls to Excel and the launches of CBC in a click on the example.

The calls are counted on the tests' mocks of Excel.

python benchmarks/clicks.py
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path
from unittest import mock

from consultplan.parallel import processes
from consultplan.solving.backends import cbc

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))  # The tests aren't installed with the package.


def row_for(platform: type, caption: str) -> str:
    """Click a button on one platform's mock, and return the table's row for it."""
    # With no side processes, every launch is seen here.
    with (
        tempfile.TemporaryDirectory() as home,
        platform(home) as excel,
        mock.patch.object(processes, "_MOST", 0),
        mock.patch.object(cbc, "_run", wraps=cbc._run) as launches,
    ):
        workbook = excel.open(ROOT / "workbook_template.xlsm")
        if complaint := excel.click(workbook, caption):
            raise SystemExit(complaint)
    calls = excel.trips.total()
    return f"| {platform.__name__} | {caption} | {calls:,} | {launches.call_count} |"


def main() -> None:
    """Print the table, with a row for each platform and button."""
    from tests.support.excel import PLATFORMS

    print("| Platform | Button | Calls to Excel | CBC launches |")
    print("|---|---|--:|--:|")
    for platform in PLATFORMS:
        for caption in ("Solve", "Solve all scenarios"):
            print(row_for(platform, caption), flush=True)


if __name__ == "__main__":
    main()
