"""The command line. It only parses and prints, and `actions/` does the work."""

from __future__ import annotations

import importlib
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Sequence

from ..errors import InputError
from ..system.folders import remove_leftovers
from ..system.log import logging_to_file, report_failure
from ..system.own_process import exit_past_stuck_threads, tune_process
from .arguments import parser
from .exit_status import ExitStatus
from .streams import forgiving_streams


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status.

    With no `argv`, the arguments are the process's own, and so is the process.
    """
    is_own_process = argv is None
    with forgiving_streams():
        arguments = parser().parse_args(argv)
        if is_own_process and threading.current_thread() is threading.main_thread():
            tune_process()
            # Being told to end is treated as Ctrl-C, so that no solver is left running.
            signal.signal(signal.SIGTERM, signal.default_int_handler)
        remove_leftovers()
        status = _run(arguments).value
    if is_own_process:
        exit_past_stuck_threads(status)
    return status


def _run(arguments: Namespace) -> ExitStatus:
    """Run the command, and turn any failure into one message."""
    status = ExitStatus.FAILED
    with logging_to_file() as log:
        try:
            return _dispatch(arguments)
        except InputError as error:
            status = ExitStatus.BAD_INPUT
            message = str(error)
        except KeyboardInterrupt:
            message = "Stopped."
        except OSError as error:
            report_failure(log)
            file = error.filename or "a file"
            message = f"Can't use {file}: {error.strerror or error}."
        except Exception:
            message = report_failure(log)
    print(message, file=sys.stderr)
    return status


def _dispatch(arguments: Namespace) -> ExitStatus:
    """Load the command's module only now, so that each command starts quickly."""
    module_name, function_name = arguments.run.split(":")
    module = importlib.import_module(f"{__name__}.{module_name}")
    status: ExitStatus = getattr(module, function_name)(arguments)
    return status
