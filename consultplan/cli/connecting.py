"""The setup command connects Excel to this Python, and doctor checks each link."""

from __future__ import annotations

import platform
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..excel.connection import Connection
from ..excel.live.refusals import CONTAINER_DENIED
from ..excel.safe_xlwings import xlwings
from ..inputs.files.sources import EXAMPLES
from ..inputs.loading import load
from ..schema import BASE
from ..solving import (
    CBC,
    HIGHS,
    WITHOUT_NUMBA,
    Job,
    Method,
    Solver,
    Status,
    fault_of,
    prepare_kernel,
    solve_all,
)
from ..system.folders import scratch_folder, user_folder
from ..system.policies import (
    MAC_POLICIES,
    blocks_on_a_mac,
    blocks_on_windows,
    windows_registry,
)
from .exit_status import ExitStatus

_NO_EXCEL = (
    "There is no Excel on this system, so there is no add-in to connect and the "
    "buttons won't work. Run `consultplan solve FILE` on the saved workbook, and open "
    "it in LibreOffice."
)
_RUN_SETUP = "Close Excel and run: consultplan setup"
_REINSTALL = "Install consultplan again in a new virtual environment."
_NO_RUNTIME = (
    "Numba needs Microsoft's Visual C++ runtime (msvcp140.dll). consultplan's Windows "
    "installer brings it. Otherwise install the Visual C++ Redistributable."
)


class Finding(NamedTuple):
    """A finding says whether one link from Excel to the solvers holds."""

    link: str
    holds: bool
    detail: str
    fix: str = ""  # shown only if it doesn't hold


def setup(arguments: Namespace) -> ExitStatus:
    """Connect Excel's buttons and prepare for the first click, or undo that."""
    connection = Connection.here()
    if arguments.remove:
        if connection:
            connection.remove()
        return ExitStatus.OK
    if connection is None:
        print(_NO_EXCEL)
    elif not _connect(connection, may_replace=arguments.yes):
        return ExitStatus.FAILED

    if prepare_kernel(print):
        print("The search is compiled and ready.")
    else:
        print(WITHOUT_NUMBA)
    from matplotlib import font_manager

    # This builds matplotlib's font cache, which the first click would wait for.
    font_manager.get_font_names()
    return ExitStatus.OK


def _connect(connection: Connection, may_replace: bool) -> bool:
    """Install the add-in and record this Python. Return whether that was done."""
    try:
        if not _is_agreed(connection, may_replace):
            print("Nothing was changed. To replace it, run: consultplan setup --yes")
            return False
        connection.install_launcher()
        connection.note_what_was_there()
        connection.install_addin()
        connection.record_interpreter()
    except PermissionError as error:
        print(f"Can't use {error.filename}. {_fix_for_a_denied_file(connection)}")
        return False
    except UnicodeEncodeError:
        print(
            f"Excel can't read the letters in {connection.python}. "
            "Install consultplan in a folder with a plainer name."
        )
        return False
    version = xlwings.__version__
    print(f"Installed the xlwings add-in {version} in {connection.startup_folder}.")
    print(f"Excel's buttons now run {connection.python}. Restart Excel if it is open.")
    return True


def _is_agreed(connection: Connection, may_replace: bool) -> bool:
    """Warn if xlwings uses another Python, and return whether to go on."""
    recorded = connection.recorded_interpreter()
    if not recorded or connection.is_this_python(recorded):
        return True
    print(
        f"Warning: xlwings now uses {recorded}. "
        f"Your other xlwings workbooks would use {connection.python} too."
    )
    if may_replace:
        return True
    if not sys.stdin.isatty():
        return False
    answer = input("Replace it? [y/N] ")
    return answer.strip().lower() in ("y", "yes")


def _fix_for_a_denied_file(connection: Connection) -> str:
    # A Mac locks no open file, so closing Excel wouldn't help there.
    if connection.is_mac:
        return f"{CONTAINER_DENIED} Then run this again."
    return _RUN_SETUP


def doctor(arguments: Namespace) -> ExitStatus:
    """Print whether each link holds, and how to mend one that doesn't."""
    connection = Connection.here()
    findings: list[Finding] = []
    if connection is None:
        print(_NO_EXCEL)
    else:
        findings += _excel_findings(connection)
    findings += _python_findings()

    for finding in findings:
        if finding.holds:
            print(f"ok    {finding.link}: {finding.detail}")
        else:
            print(f"FAIL  {finding.link}: {finding.detail}")
            print(f"      Fix: {finding.fix}")
    print(f"The log is in {user_folder()}.")
    if arguments.wait:
        input("Press Enter to close.")
    if all(finding.holds for finding in findings):
        return ExitStatus.OK
    return ExitStatus.FAILED


def _excel_findings(connection: Connection) -> Iterator[Finding]:
    try:
        yield from _policies(connection)
        yield from _add_in(connection)
        yield from _interpreter(connection)
    except PermissionError as error:
        yield Finding(
            "Excel's folders",
            holds=False,
            detail=f"can't use {error.filename}",
            fix=_fix_for_a_denied_file(connection),
        )


def _policies(connection: Connection) -> Iterator[Finding]:
    if connection.is_mac:
        blocks = list(blocks_on_a_mac(MAC_POLICIES))
        menu = "Applications"
    else:
        blocks = list(blocks_on_windows(windows_registry))
        menu = "the Start menu"
    meanwhile = f"Meanwhile, open consultplan from {menu}: it needs no macros."
    for block in blocks:
        yield Finding(
            f"Policy {block.policy}",
            holds=False,
            detail=f"{block.effect}, so the buttons won't work",
            fix=f"{block.remedy} {meanwhile}",
        )
    if not blocks:
        detail = "none of those known to block the buttons is set"
        yield Finding("Policies", holds=True, detail=detail)


def _add_in(connection: Connection) -> Iterator[Finding]:
    yield _installed_file("Add-in", connection.addin)
    if connection.addin.exists():
        version = connection.addin_version()
        yield Finding(
            "Versions match",
            holds=version == xlwings.__version__,
            detail=f"add-in {version or 'unreadable'}, package {xlwings.__version__}",
            fix=_RUN_SETUP,
        )
    if connection.is_mac:
        yield _installed_file("Mac script", connection.script)


def _installed_file(link: str, path: Path) -> Finding:
    return Finding(link, holds=path.exists(), detail=str(path), fix=_RUN_SETUP)


def _interpreter(connection: Connection) -> Iterator[Finding]:
    recorded = connection.recorded_interpreter()
    yield Finding(
        "Interpreter",
        holds=connection.is_this_python(recorded) and connection.interpreter.exists(),
        detail=f"Excel runs {recorded or 'whichever Python it finds'}",
        fix=_RUN_SETUP,
    )
    if not connection.has_readable_settings:
        yield Finding(
            "Settings",
            holds=False,
            detail=f"Python can't read the letters in {connection.settings_file}",
            fix=(
                f"{_RUN_SETUP}. If that doesn't help, remove each line of the file "
                "that has an accent."
            ),
        )
    if connection.is_mac and " " in str(connection.interpreter):
        yield Finding(
            "Interpreter's path",
            holds=False,
            detail="it has a space, which xlwings can't run on a Mac",
            fix="Install consultplan in a folder whose path has no space.",
        )


def _python_findings() -> Iterator[Finding]:
    yield _working_folder()
    is_apple_silicon = sys.platform == "darwin" and platform.machine() == "arm64"
    if is_apple_silicon and fault_of(CBC):
        detail = "it needs Rosetta, so HiGHS takes over"
        yield Finding(CBC.name, holds=True, detail=detail)
    else:
        yield _tiny_solve(CBC, fix=f"HiGHS takes over meanwhile. {_REINSTALL}")
    yield _tiny_solve(HIGHS, fix=_REINSTALL)
    is_compiled = prepare_kernel(print)
    yield Finding(
        "Fast search",
        holds=is_compiled,
        detail="compiled" if is_compiled else WITHOUT_NUMBA,
        fix=_NO_RUNTIME if sys.platform == "win32" else _REINSTALL,
    )


def _working_folder() -> Finding:
    try:
        with scratch_folder() as folder:
            (folder / "é test").write_text("test")
    except OSError as error:
        fix = (
            "Free some disk space, or set CONSULTPLAN_HOME to a folder that you can "
            "write to."
        )
        return Finding("Working folder", holds=False, detail=str(error), fix=fix)
    return Finding("Working folder", holds=True, detail=str(user_folder()))


def _tiny_solve(solver: Solver, fix: str) -> Finding:
    if fault := fault_of(solver):
        detail = f"can't start ({fault})"
        return Finding(solver.name, holds=False, detail=detail, fix=fix)
    office = load(EXAMPLES / "office").scenarios[BASE].firm
    job = Job(
        name="test",
        firm=office.only(0).during(slice(1)),
        solver=solver,
        time_limit=20,
        target_gap=0.05,
        method=Method.SINGLE,
    )
    (solution,) = solve_all([job])
    return Finding(
        solver.name,
        holds=solution.status is Status.OPTIMAL,
        detail=f"a year of one practice: {solution.status}",
        fix=fix,
    )
