"""pywin32, for `xlwings._xlwindows`: each property and method is one COM call."""

import ctypes
from datetime import UTC, datetime
from decimal import Decimal
from inspect import ismethod
from types import MethodType, SimpleNamespace
from unittest import mock

from .model import CellError, Currency, Part, RefusedError
from .platform import Platform

_ERRORS = {"#REF!": -2146826265, "#N/A": -2146826246, "#DIV/0!": -2146826281}
_EXCEPTION, _REJECTED, _EDITING_A_CELL, _RUN_TIME_1004 = (
    -2147352567,
    -2147418111,
    -2146777998,
    -2146827284,
)


class ComError(Exception):
    def __init__(self, hresult, code=None, text=""):
        self.hresult, self.excepinfo = (
            hresult,
            code and (0, "Microsoft Excel", text, None, 0, code),
        )
        super().__init__(hresult, text, self.excepinfo, None)


class Dispatch:
    def __init__(self, part, windows):
        vars(self).update(_part=part, _windows=windows)

    def _ask(self, call, step):
        self._windows.trip(call)
        try:
            return self._sent(step())
        except RefusedError as refusal:
            raise ComError(_EXCEPTION, _RUN_TIME_1004, str(refusal)) from None

    def _sent(self, value):
        if isinstance(value, Part):
            return Dispatch(value, self._windows)
        if isinstance(value, list):
            rows = tuple(tuple(map(_as_com, row)) for row in value)
            return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
        return value

    def _invoke(self, call, method, arguments, named):
        arguments, named = (
            list(map(_received, arguments)),
            {name: _received(one) for name, one in named.items()},
        )
        return self._ask(call, lambda: method(*arguments, **named))

    def __getattr__(self, name):
        assert name[0].isupper(), f"COM has no {name}"
        if not isinstance(getattr(type(self._part), name, None), property) and ismethod(
            getattr(self._part, name)
        ):
            method = getattr(self._part, name)
            return MethodType(
                lambda _, *arguments, **named: self._invoke(
                    name, method, arguments, named
                ),
                self,
            )
        return self._ask(name, lambda: getattr(self._part, name))

    def __setattr__(self, name, value):
        assert (
            hasattr(type(self._part), name)
            or name in vars(self._part)
            or type(self._part).__name__ == "Looks"
        )
        self._ask(f"{name} =", lambda: setattr(self._part, name, value))

    def __call__(self, *arguments):
        return self._invoke("Item", self._part, arguments, {})

    def __iter__(self):
        self._windows.trip("_NewEnum")
        for item in self._part:
            yield self._ask("Next", lambda item=item: item)


def _received(value):
    inner = (
        vars(value).get("_inner", value) if hasattr(value, "__dict__") else value
    )  # xlwings' retry wrapper
    return inner._part if isinstance(inner, Dispatch) else value


def _as_com(value):
    if isinstance(value, CellError):
        return _ERRORS[value.text]
    if isinstance(value, Currency):
        return Decimal(f"{value:.4f}")
    return value.replace(tzinfo=UTC) if isinstance(value, datetime) else value


class Windows(Platform):
    system, back_end, sys_platform = "Windows (64-bit) NT 10.00", "_xlwindows", "win32"

    def arguments(self, book_name):
        return [f"--wb={book_name}", f"--hwnd={self.app.Hwnd}"]

    def busy_error(self, call):
        """As pywin32 passes it on."""
        if call == "_NewEnum":
            return TypeError("This object does not support enumeration")
        if call.endswith(" =") and len(call) % 2:
            return AttributeError(f"Property '<unknown>.{call[:-2]}' can not be set.")
        return (
            ComError(_EXCEPTION, _EDITING_A_CELL)
            if sum(map(ord, call)) % 2
            else ComError(_REJECTED)
        )

    def message_box(self, window, text, title, style):
        (self.alerts if window else self.notices).append(text)
        return {"Yes": 6, "No": 7}[self.answer] if style is self.yes_or_no else 1

    def load_back_end(self):
        classes = {
            name: type(name, (), {})
            for name in ("CoClassBaseClass", "DispatchBaseClass")
        }
        client = self.com_client = mock.MagicMock(CDispatch=Dispatch, **classes)
        client.Dispatch = lambda _: Dispatch(self.app, self)
        libraries = {
            "pywintypes": SimpleNamespace(
                com_error=ComError, error=OSError, TimeType=datetime
            ),
            "pythoncom": mock.MagicMock(__file__="pythoncom.dll", ole_error=ComError),
            "win32api": SimpleNamespace(MessageBox=self.message_box),
            "win32com": SimpleNamespace(client=client),
            "win32com.client": client,
            "win32process": SimpleNamespace(
                GetWindowThreadProcessId=lambda window: (1, 7)
            ),
            **{
                name: mock.MagicMock()
                for name in ("win32con", "win32gui", "win32timezone")
            },
        }
        self.yes_or_no = libraries["win32con"].MB_YESNO
        self.user32 = mock.MagicMock(
            **{"GetTopWindow.return_value": self.app.Hwnd, "GetWindow.return_value": 0}
        )
        system = {
            "windll": SimpleNamespace(user32=self.user32),
            "oledll": mock.MagicMock(),
            "PyDLL": mock.MagicMock(),
        }
        with mock.patch.multiple(ctypes, create=True, **system):
            return self.import_over(libraries)
