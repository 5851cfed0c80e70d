"""The setup and doctor commands."""

from __future__ import annotations

import platform
import sys
from argparse import Namespace
from collections.abc import Iterator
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
    "There is no Excel on this system, so there is no add-in to connect and the buttons won't work. "
    "Run `consultplan solve FILE` on the saved workbook, and open it in LibreOffice."
)
_RUN_SETUP = "Close Excel and run: consultplan setup"
_REINSTALL = "Install consultplan again in a new virtual environment."
_NO_RUNTIME = (
    "Numba needs Microsoft's Visual C++ runtime (msvcp140.dll). consultplan's Windows installer brings it. "
    "Otherwise install the Visual C++ Redistributable."
)


class Finding(NamedTuple):
    link: str
    holds: bool
    detail: str
    fix: str


def setup(arguments: Namespace) -> ExitStatus:
    connection = Connection.here()
    if arguments.remove:
        if connection:
            connection.remove()
        return ExitStatus.OK
    if connection is None:
        print(_NO_EXCEL)
    elif not _connect_if_allowed(connection, arguments.yes):
        return ExitStatus.FAILED
    print(
        "The search is compiled and ready." if prepare_kernel(print) else WITHOUT_NUMBA
    )
    from matplotlib import font_manager

    font_manager.get_font_names()  # builds matplotlib's font cache, which the first click would wait for
    return ExitStatus.OK


def _connect_if_allowed(connection: Connection, confirmed: bool) -> bool:
    try:
        return _connect(connection, confirmed)
    except PermissionError as error:
        print(f"Can't use {error.filename}. {_fix_for(connection)}")
        return False


def _fix_for(connection: Connection) -> str:
    """A Mac locks no open file, so closing Excel wouldn't help there."""
    return (
        f"{CONTAINER_DENIED} Then run this again." if connection.is_mac else _RUN_SETUP
    )


def _connect(connection: Connection, confirmed: bool) -> bool:
    recorded = connection.recorded_interpreter()
    if recorded and not connection.is_this_python(recorded):
        print(
            f"Warning: xlwings now uses {recorded}. Your other xlwings workbooks would use {connection.python} too."
        )
        if not confirmed and not (
            sys.stdin.isatty()
            and input("Replace it? [y/N] ").strip().lower() in ("y", "yes")
        ):
            print("Nothing was changed. To replace it, run: consultplan setup --yes")
            return False
    try:
        connection.install_launcher()
        connection.note_what_was_there()
        connection.install_addin()
        connection.record_interpreter()
    except UnicodeEncodeError:
        print(
            f"Excel can't read the letters in {connection.python}. Install consultplan in a folder with a plainer name."
        )
        return False
    print(
        f"Installed the xlwings add-in {xlwings.__version__} in {connection.startup_folder}."
    )
    print(f"Excel's buttons now run {connection.python}. Restart Excel if it is open.")
    return True


def doctor(arguments: Namespace) -> ExitStatus:
    connection = Connection.here()
    if connection is None:
        print(_NO_EXCEL)
    failed = False
    for finding in (
        *(_excel_findings(connection) if connection else ()),
        *_python_findings(),
    ):
        print(
            f"{'ok  ' if finding.holds else 'FAIL'}  {finding.link}: {finding.detail}"
        )
        if not finding.holds:
            failed = True
            print(f"      Fix: {finding.fix}")
    print(f"The log is in {user_folder()}.")
    if arguments.wait:
        input("Press Enter to close.")
    return ExitStatus.FAILED if failed else ExitStatus.OK


def _excel_findings(connection: Connection) -> Iterator[Finding]:
    try:
        yield from _policies(connection)
        yield from _links_to_excel(connection)
    except PermissionError as error:
        yield Finding(
            "Excel's folders",
            False,
            f"can't use {error.filename}",
            _fix_for(connection),
        )


def _policies(connection: Connection) -> Iterator[Finding]:
    on_a_mac = connection.is_mac
    blocks = list(
        blocks_on_a_mac(MAC_POLICIES)
        if on_a_mac
        else blocks_on_windows(windows_registry)
    )
    meanwhile = f"Meanwhile, open consultplan from {'Applications' if on_a_mac else 'the Start menu'}: it needs no macros."
    for one in blocks:
        yield Finding(
            f"Policy {one.policy}",
            False,
            f"{one.effect}, so the buttons won't work",
            f"{one.remedy} {meanwhile}",
        )
    if not blocks:
        yield Finding(
            "Policies", True, "none of those known to block the buttons is set", ""
        )


def _links_to_excel(connection: Connection) -> Iterator[Finding]:
    yield Finding(
        "Add-in", connection.addin.exists(), str(connection.addin), _RUN_SETUP
    )
    if connection.addin.exists():
        version = connection.addin_version()
        detail = f"add-in {version or 'unreadable'}, package {xlwings.__version__}"
        yield Finding(
            "Versions match", version == xlwings.__version__, detail, _RUN_SETUP
        )
    if connection.is_mac:
        yield Finding(
            "Mac script", connection.script.exists(), str(connection.script), _RUN_SETUP
        )
    recorded = connection.recorded_interpreter()
    is_this_one = (
        connection.is_this_python(recorded) and connection.interpreter.exists()
    )
    yield Finding(
        "Interpreter",
        is_this_one,
        f"Excel runs {recorded or 'whichever Python it finds'}",
        _RUN_SETUP,
    )
    if not connection.has_readable_settings:
        fix = f"{_RUN_SETUP}. If that doesn't help, remove each line of the file that has an accent."
        yield Finding(
            "Settings",
            False,
            f"Python can't read the letters in {connection.settings_file}",
            fix,
        )
    if connection.is_mac and " " in str(connection.interpreter):
        fix = "Install consultplan in a folder whose path has no space."
        yield Finding(
            "Interpreter's path",
            False,
            "it has a space, which xlwings can't run on a Mac",
            fix,
        )


def _python_findings() -> Iterator[Finding]:
    try:
        with scratch_folder() as folder:
            (folder / "é test").write_text("test")
        yield Finding("Working folder", True, str(user_folder()), "")
    except OSError as error:
        fix = "Free some disk space, or set CONSULTPLAN_HOME to a folder that you can write to."
        yield Finding("Working folder", False, str(error), fix)
    if fault_of(CBC) and (sys.platform, platform.machine()) == ("darwin", "arm64"):
        yield Finding(CBC.name, True, "it needs Rosetta, so HiGHS takes over", "")
    else:
        yield _tiny_solve(CBC, f"HiGHS takes over meanwhile. {_REINSTALL}")
    yield _tiny_solve(HIGHS, _REINSTALL)
    loads = prepare_kernel(print)
    yield Finding(
        "Fast search",
        loads,
        "compiled" if loads else WITHOUT_NUMBA,
        _NO_RUNTIME if sys.platform == "win32" else _REINSTALL,
    )


def _tiny_solve(solver: Solver, fix: str) -> Finding:
    if fault := fault_of(solver):
        return Finding(solver.name, False, f"can't start ({fault})", fix)
    firm = load(EXAMPLES / "office").scenarios[BASE].firm.only(0).during(slice(1))
    (solution,) = solve_all([Job("test", firm, solver, 20, 0.05, Method.SINGLE)])
    return Finding(
        solver.name,
        solution.status == Status.OPTIMAL,
        f"a year of one practice: {solution.status}",
        fix,
    )
