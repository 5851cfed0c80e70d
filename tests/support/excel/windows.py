"""Stands in for pywin32, for `xlwings._xlwindows` to run on.

Each property that is read or set, and each method that is called, is one COM call.
"""

import ctypes
from datetime import UTC, datetime
from decimal import Decimal
from inspect import ismethod
from types import MethodType, SimpleNamespace
from unittest import mock

from .parts import Part, RefusedError
from .platform import Platform
from .ranges import CellError, Currency, Looks

_CELL_ERRORS = {"#REF!": -2146826265, "#N/A": -2146826246, "#DIV/0!": -2146826281}
_EXCEPTION = -2147352567
_REJECTED = -2147418111
_EDITING_A_CELL = -2146777998
_RUN_TIME_1004 = -2146827284
# A message box answers with the number of the button that was chosen.
_BUTTONS = {"OK": 1, "Yes": 6, "No": 7}


class ComError(Exception):
    """A COM call has failed. It has a `code` if Excel itself raised the error."""

    def __init__(self, hresult, code=None, text=""):
        self.hresult = hresult
        self.excepinfo = None
        if code is not None:
            self.excepinfo = (0, "Microsoft Excel", text, None, 0, code)
        super().__init__(hresult, text, self.excepinfo, None)


class Dispatch:
    """This is a part of the model as COM hands it over."""

    def __init__(self, part, windows):
        vars(self).update(_part=part, _windows=windows)

    def __getattr__(self, name):
        assert name[0].isupper(), f"COM has no {name}"
        if not _is_method(self._part, name):
            return self._ask(name, lambda: getattr(self._part, name))

        def method(_, *arguments, **named):
            return self._invoke(name, getattr(self._part, name), arguments, named)

        # xlwings tells a method by its type.
        return MethodType(method, self)

    def __setattr__(self, name, value):
        part = self._part
        is_known = hasattr(type(part), name) or name in vars(part)
        assert is_known or isinstance(part, Looks), f"COM has no {name}"
        self._ask(f"{name} =", lambda: setattr(part, name, value))

    def __call__(self, *arguments):
        return self._invoke("Item", self._part, arguments, named={})

    def __iter__(self):
        self._windows.trip("_NewEnum")
        for item in self._part:
            self._windows.trip("Next")
            yield self._sent(item)

    def _invoke(self, call, method, arguments, named):
        arguments = [_received(value) for value in arguments]
        named = {name: _received(value) for name, value in named.items()}
        return self._ask(call, lambda: method(*arguments, **named))

    def _ask(self, call, step):
        """Count a call, take its step in the model, and return Excel's answer."""
        self._windows.trip(call)
        try:
            return self._sent(step())
        except RefusedError as refusal:
            raise ComError(_EXCEPTION, _RUN_TIME_1004, str(refusal)) from None

    def _sent(self, value):
        """Return one of the model's values as it reaches Python."""
        if isinstance(value, Part):
            return Dispatch(value, self._windows)
        if isinstance(value, list):
            rows = tuple(tuple(map(_as_com, row)) for row in value)
            is_one_cell = len(rows) == len(rows[0]) == 1
            return rows[0][0] if is_one_cell else rows
        return value


def _is_method(part, name):
    """Return whether a member is a method, without reading it if it is a property."""
    if isinstance(getattr(type(part), name, None), property):
        return False
    return ismethod(getattr(part, name))


def _received(value):
    """Return an argument as it reaches the model."""
    # xlwings wraps each COM object, to try its calls again.
    inner = getattr(value, "__dict__", {}).get("_inner", value)
    return inner._part if isinstance(inner, Dispatch) else value


def _as_com(value):
    """Return a cell's value as it reaches Python."""
    if isinstance(value, CellError):
        return _CELL_ERRORS[value.text]
    if isinstance(value, Currency):
        return Decimal(f"{value:.4f}")
    if isinstance(value, datetime):
        return value.replace(tzinfo=UTC)
    return value


class Windows(Platform):
    """This is Excel on Windows."""

    system = "Windows (64-bit) NT 10.00"
    back_end = "_xlwindows"
    sys_platform = "win32"

    def arguments(self, book_name):
        """Return what the add-in passes to Python."""
        return [f"--wb={book_name}", f"--hwnd={self.app.Hwnd}"]

    def busy_error(self, call):
        """Return the error for a call that Excel refuses, as pywin32 passes it on.

        There are several kinds. The call's spelling picks one, so that all are met.
        """
        if call == "_NewEnum":
            return TypeError("This object does not support enumeration")
        if call.endswith(" =") and len(call) % 2:
            name = call.removesuffix(" =")
            return AttributeError(f"Property '<unknown>.{name}' can not be set.")
        if sum(map(ord, call)) % 2:
            return ComError(_EXCEPTION, _EDITING_A_CELL)
        return ComError(_REJECTED)

    def message_box(self, window, text, title, style):
        """Note a message, and return the user's answer. Excel's own has a `window`."""
        if window:
            self.alerts.append(text)
        else:
            self.notices.append(text)
        return _BUTTONS[self.answer if style is self.yes_or_no else "OK"]

    def load_back_end(self):
        """Return xlwings' module for Windows, joined to this Excel."""
        self.com_client = mock.MagicMock(
            CDispatch=Dispatch,
            CoClassBaseClass=type("CoClassBaseClass", (), {}),
            DispatchBaseClass=type("DispatchBaseClass", (), {}),
            Dispatch=lambda _: Dispatch(self.app, self),
        )
        libraries = self._libraries()
        self.yes_or_no = libraries["win32con"].MB_YESNO
        # Excel's is the only window there is.
        self.user32 = mock.MagicMock()
        self.user32.GetTopWindow.return_value = self.app.Hwnd
        self.user32.GetWindow.return_value = 0
        with mock.patch.multiple(
            ctypes,
            create=True,
            windll=SimpleNamespace(user32=self.user32),
            oledll=mock.MagicMock(),
            PyDLL=mock.MagicMock(),
        ):
            return self.import_over(libraries)

    def _libraries(self):
        thread_and_process = (1, 7)
        return {
            "pywintypes": SimpleNamespace(
                com_error=ComError, error=OSError, TimeType=datetime
            ),
            "pythoncom": mock.MagicMock(__file__="pythoncom.dll", ole_error=ComError),
            "win32api": SimpleNamespace(MessageBox=self.message_box),
            "win32com": SimpleNamespace(client=self.com_client),
            "win32com.client": self.com_client,
            "win32process": SimpleNamespace(
                GetWindowThreadProcessId=lambda window: thread_and_process
            ),
            "win32con": mock.MagicMock(),
            "win32gui": mock.MagicMock(),
            "win32timezone": mock.MagicMock(),
        }
