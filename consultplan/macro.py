"""What the workbook's buttons call. Released workbooks name these functions, so they never change."""

from __future__ import annotations

import hashlib
import io
import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .log import logging_to_file, report_failure, user_folder

if TYPE_CHECKING:
    from .planning import Planning

__all__ = ["check_inputs", "price_pyramid", "risk", "sensitivity", "solve_all", "solve_base"]

Work = Callable[["Planning"], object]
_BUSY = "consultplan is still working on your last click. The status bar shows how far it is."


def solve_base() -> None:
    _click(lambda planning: planning.solve(["Base"]))


def solve_all() -> None:
    _click(lambda planning: planning.solve())


def check_inputs() -> None:
    _click(None)


def price_pyramid() -> None:
    _click(lambda planning: planning.study("Pyramid price"))


def sensitivity() -> None:
    _click(lambda planning: planning.study("Sensitivity"))


def risk() -> None:
    _click(lambda planning: planning.study("Risk"))


def _click(work: Work | None) -> None:
    # On a Mac, anything at all on stderr pops up as an error.
    with logging_to_file() as log, redirect_stderr(io.StringIO()) as stray:
        book = None
        try:
            import xlwings

            book = xlwings.Book.caller()
            message = _one_at_a_time(book, work)
        except Exception:
            message = report_failure(log)
        if stray.getvalue():
            logging.getLogger(__name__).warning("Written to stderr: %s", stray.getvalue())
        if book is None:
            raise SystemExit(message)  # with no workbook in reach, xlwings' own box is the only way to say so
        try:
            if message:
                book.app.alert(message, "consultplan")
        except Exception:  # Excel was closed meanwhile
            report_failure(log)


def _one_at_a_time(book: Any, work: Work | None) -> str:
    """On a Mac the button returns at once, so a second click can come during a solve."""
    from filelock import FileLock, Timeout

    lock = FileLock(user_folder() / f"{hashlib.sha256(book.name.encode()).hexdigest()[:16]}.lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        return _BUSY
    try:
        with _status_bar(book.app) as tell:
            return _run(book, work, tell)
    finally:
        lock.release()


def _run(book: Any, work: Work | None, tell: Callable[[str], None]) -> str:
    """Returns the one message to show, if any."""
    tell("reading the inputs")
    from .excel.live.book import LiveBook
    from .excel.memory import Memory
    from .excel.publish import publish, write_checks
    from .inputs.sources import grids_of
    from .planning import NoPlanError, Planning
    from .report.wording import tally

    live = LiveBook(book)
    if book.app.calculation == "manual":
        book.app.calculate()
    try:
        planning = Planning(grids_of(live), Memory.of(live), tell=tell)
        problems = planning.inputs.problems
        if work:
            work(planning)
    except NoPlanError as error:
        return str(error)
    except InputError as error:
        if not error.problems:
            return str(error)
        work, problems = None, error.problems
    tell("writing the results")
    with _quietly(book.app):
        if work:
            publish(live, planning)
            failed = [one.name for one in planning.solved if not one.has_plan]
            return f"No plan for: {', '.join(failed[:5])}. The Compare sheet says why." if failed else ""
        sheet = write_checks(live, problems)
        live.show(sheet)
    return f"{tally(problems)}." + (f" The {sheet} sheet links to each cell." if problems else " Ready to solve.")


@contextmanager
def _status_bar(app: Any) -> Iterator[Callable[[str], None]]:
    def tell(text: str) -> None:
        try:
            app.status_bar = f"consultplan: {text}"[:250]
        except Exception:  # Excel refuses calls while a cell is being edited
            logging.getLogger(__name__).info("The status bar was busy.")

    before = app.status_bar
    try:
        yield tell
    finally:
        app.status_bar = before if isinstance(before, str) and before.upper() != "FALSE" else False


@contextmanager
def _quietly(app: Any) -> Iterator[None]:
    with ExitStack() as restore:
        restore.callback(setattr, app, "screen_updating", app.screen_updating)
        restore.callback(setattr, app, "calculation", app.calculation)
        app.screen_updating, app.calculation = False, "manual"
        yield
