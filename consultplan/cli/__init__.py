"""The command line. A command's module is imported only when it runs, so that each starts quickly."""

from __future__ import annotations

import importlib
import signal
import sys
import threading
from collections.abc import Sequence

from ..errors import InputError
from ..system.folders import remove_leftovers
from ..system.log import logging_to_file, report_failure
from ..system.own_process import exit_past_stuck_threads, tune_process
from .arguments import parser
from .streams import forgiving_streams

OK, FAILED, BAD_INPUT, NO_PLAN = range(4)


def main(argv: Sequence[str] | None = None) -> int:
    with forgiving_streams():
        status = _run(argv)
    if argv is None:
        exit_past_stuck_threads(status)
    return status


def _run(argv: Sequence[str] | None) -> int:
    arguments = parser().parse_args(argv)
    if argv is None and threading.current_thread() is threading.main_thread():
        tune_process()
        signal.signal(
            signal.SIGTERM, signal.default_int_handler
        )  # so that no solver is left running
    remove_leftovers()
    with logging_to_file() as log:
        try:
            module, function = arguments.run.split(":")
            return int(
                getattr(importlib.import_module(f"{__name__}.{module}"), function)(
                    arguments
                )
            )
        except InputError as error:
            status, message = BAD_INPUT, str(error)
        except KeyboardInterrupt:
            status, message = FAILED, "Stopped."
        except OSError as error:
            report_failure(log)
            status, message = (
                FAILED,
                f"Can't use {error.filename or 'a file'}: {error.strerror or error}.",
            )
        except Exception:
            status, message = FAILED, report_failure(log)
    print(message, file=sys.stderr)
    return status
