"""What the two platforms share: a running Excel, the add-in that starts Python, and a count of the calls."""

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
    """Use in a `with`. `click` runs a button's VBA, and then the Python that the add-in would have started."""

    system = back_end = sys_platform = ""

    def __init__(self, home):
        self.home, self.app, self.trips = (
            Path(home),
            Application(self.system),
            Counter(),
        )
        self.alerts, self.notices, self.exit_hooks, self.started = [], [], [], []
        self.answer = "Yes"  # to a question
        self.is_busy = lambda call: False  # asked before each call
        self.app.run_python = lambda book, code: self.started.append((book.Name, code))

    def __enter__(self):
        with ExitStack() as self.patches:
            self.patch(
                atexit, "register", lambda hook: self.exit_hooks.append(hook) or hook
            )
            self.patch(
                atexit,
                "unregister",
                lambda hook: hook in self.exit_hooks and self.exit_hooks.remove(hook),
            )
            self.patch(xlwings, "_xlwindows", None)
            module = self.load_back_end()
            self.patch(xlwings, self.back_end, module)
            self.patch(xlwings.engines, "active", xlwings.Engine(impl=module.engine))
            self.patch(
                xlwings.main,
                "sys",
                SimpleNamespace(platform=self.sys_platform, argv=[]),
            )
            self.patches = self.patches.pop_all()
        return self

    def __exit__(self, *_):
        self.patches.close()

    def patch(self, owner, name, value):
        self.patches.enter_context(mock.patch.object(owner, name, value, create=True))

    def import_over(self, libraries):
        """A fresh copy of xlwings' own back end, with these in place of the libraries that it imports."""
        for name, library in libraries.items():
            self.patches.callback(_restore_module, name, sys.modules.get(name))
            sys.modules[name] = library
        name = f"xlwings.{self.back_end}"
        spec = importlib.util.spec_from_file_location(
            name, Path(xlwings.__file__).with_name(f"{self.back_end}.py")
        )
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module

    def open(self, path, name=None):
        return self.app.open(path, name)

    def trip(self, call):
        if self.is_busy(call):
            raise self.busy_error(call)
        self.trips[call] += 1

    def click(self, book, caption):
        """Returns the messages that the user saw."""
        boxes, before = book.macro.interpreter.dialogs, len(self.alerts)
        book.run(book.macro.buttons[caption])
        self.alerts.extend(text for _, text, *_ in boxes)
        boxes.clear()
        while self.started:
            name, code = self.started.pop()
            with mock.patch.object(
                sys, "argv", ["-c", *self.arguments(name), "--from_xl=1"]
            ):
                try:
                    exec(code, {})
                except SystemExit as stopped:
                    self.alerts.append(str(stopped))
        return self.alerts[before:]


def _restore_module(name, module):
    del sys.modules[name]
    if module is not None:
        sys.modules[name] = module
