"""Counts what a click on the example costs: calls to Excel, on the tests' mocks, and launches of CBC.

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
sys.path.insert(0, str(ROOT))


def main() -> None:
    from tests.support.excel import PLATFORMS

    print("| Platform | Button | Calls to Excel | CBC launches |\n|---|---|--:|--:|")
    for platform in PLATFORMS:
        for caption in ("Solve", "Solve all scenarios"):
            with (
                tempfile.TemporaryDirectory() as home,
                platform(home) as excel,
                mock.patch.object(
                    processes, "_MOST", 0
                ),  # so that every launch is seen here
                mock.patch.object(cbc, "_run", wraps=cbc._run) as launches,
            ):
                if said := excel.click(
                    excel.open(ROOT / "workbook_template.xlsm"), caption
                ):
                    raise SystemExit(said)
            print(
                f"| {platform.__name__} | {caption} | {excel.trips.total():,} | {launches.call_count} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
