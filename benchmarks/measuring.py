"""These functions run a command in a process of its own, and measure what it takes."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

_FINISHED = (0, 3)  # Status 3 only says that some scenario has no plan.
_SECONDS_BETWEEN_LOOKS = 0.05

# This is one scenario's part of the JSON that `solve` writes.
Result = dict[str, Any]


class Usage(NamedTuple):
    """This is what one command took."""

    seconds: float
    megabytes: float  # at the peak, with its side processes and solvers


def command(*arguments: object) -> Usage:
    """Run a command of consultplan, and exit if it fails."""
    words = [sys.executable, "-m", "consultplan", *map(str, arguments)]
    peak = 0
    started = time.monotonic()
    process = psutil.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, _bytes_in_use(process))
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    if process.returncode not in _FINISHED:
        raise SystemExit(f"Failed: {' '.join(words)}")
    return Usage(seconds=time.monotonic() - started, megabytes=peak / 2**20)


def _bytes_in_use(process: psutil.Process) -> int:
    in_use = process.memory_info().rss
    for child in process.children(recursive=True):
        # A child that hasn't yet become a solver or a side process still shows its
        # parent's memory.
        if child.cmdline() != child.parent().cmdline():
            in_use += child.memory_info().rss
    return in_use


def solve(source: Path, *options: object) -> tuple[list[Result], Usage]:
    """Run `solve`, and return each scenario's result with what the command took."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.json")
        usage = command("solve", source, "--json", output, *options)
        return json.loads(output.read_text())["scenarios"], usage


def seconds_of_python(*arguments: object) -> float:
    """Time Python with these arguments, with nothing watching its memory meanwhile."""
    words = [sys.executable, *map(str, arguments)]
    started = time.monotonic()
    subprocess.run(words, capture_output=True, check=True)
    return time.monotonic() - started
