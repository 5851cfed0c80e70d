"""Defines what the mocks of Windows and of a Mac share."""

import atexit
import importlib.util
import sys
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import xlwings

from .model import Application


class Platform:
    """A platform has a running Excel, and the add-in that starts Python.

    Use it in a `with`. A subclass gives `arguments`, `busy_error` and `load_back_end`.

    Attributes:
        system: What Excel says that it runs on.
        back_end: The name of xlwings' module for the platform.
        sys_platform: What Python says that it runs on.
        trips: How many calls of each kind have reached Excel.
        alerts: The messages that the user has had to dismiss.
        notices: The messages that the system has shown, past Excel.
        exit_hooks: What Python would run when it exits.
        started: The workbook's name and the code for each Python that is yet to run.
        answer: What the user says to a question.
        is_busy: Says before each call, given its name, whether Excel refuses it.
    """

    system = ""
    back_end = ""
    sys_platform = ""

    def __init__(self, home):
        self.home = Path(home)
        self.app = Application(self.system, run_python=self._start_python)
        self.trips = Counter()
        self.alerts = []
        self.notices = []
        self.exit_hooks = []
        self.started = []
        self.answer = "Yes"
        self.is_busy = lambda call: False

    def __enter__(self):
        # If this fails halfway, the patches so far are undone.
        with ExitStack() as self.patches:
            self.patch(atexit, "register", self._register_hook)
            self.patch(atexit, "unregister", self._unregister_hook)
            self.patch(xlwings, "_xlwindows", None)
            module = self.load_back_end()
            self.patch(xlwings, self.back_end, module)
            self.patch(xlwings.engines, "active", xlwings.Engine(impl=module.engine))
            pretend_sys = SimpleNamespace(platform=self.sys_platform, argv=[])
            self.patch(xlwings.main, "sys", pretend_sys)
            self.patches = self.patches.pop_all()
        return self

    def __exit__(self, *_):
        self.patches.close()

    def _register_hook(self, hook):
        self.exit_hooks.append(hook)
        return hook

    def _unregister_hook(self, hook):
        if hook in self.exit_hooks:
            self.exit_hooks.remove(hook)

    def _start_python(self, book, code):
        self.started.append((book.Name, code))

    def patch(self, owner, name, value):
        """Set an attribute until the `with` ends."""
        self.patches.enter_context(mock.patch.object(owner, name, value, create=True))

    def import_over(self, libraries):
        """Return a fresh copy of xlwings' back end, with these as its libraries."""
        for name, library in libraries.items():
            self.patches.callback(_restore_module, name, sys.modules.get(name))
            sys.modules[name] = library
        file = Path(xlwings.__file__).with_name(f"{self.back_end}.py")
        spec = importlib.util.spec_from_file_location(f"xlwings.{self.back_end}", file)
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module

    def open(self, path, name=None):
        """Open and return a workbook, under another name than its file's if given."""
        return self.app.open(path, name)

    def trip(self, call):
        """Count a call to Excel, or refuse it if Excel is busy."""
        if self.is_busy(call):
            raise self.busy_error(call)
        self.trips[call] += 1

    def click(self, book, caption):
        """Click a button, and return the messages that the user saw.

        The button's VBA runs, and then any Python that the add-in would have started.
        """
        earlier_alerts = len(self.alerts)
        macros_boxes = book.macro.interpreter.dialogs
        book.run(book.macro.buttons[caption])
        self.alerts.extend(text for _, text, *_ in macros_boxes)
        macros_boxes.clear()
        while self.started:
            book_name, code = self.started.pop()
            self._run_python(book_name, code)
        return self.alerts[earlier_alerts:]

    def _run_python(self, book_name, code):
        argv = ["-c", *self.arguments(book_name), "--from_xl=1"]
        with mock.patch.object(sys, "argv", argv):
            try:
                exec(code, {})
            except SystemExit as stopped:
                # The add-in shows this in a box of its own.
                self.alerts.append(str(stopped))


def _restore_module(name, module):
    del sys.modules[name]
    if module is not None:
        sys.modules[name] = module
