"""Runs a workbook's own macro, as extracted from its file, on the model."""

import re
import zipfile
from contextlib import contextmanager
from functools import cached_property
from inspect import ismethod, signature

from oletools.olevba import VBA_Parser
from pyopenvba.interpreter import _values as values
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._runtime import UNRESOLVED, HostBridge, Interpreter

from .parts import RefusedError

MODULE = "ConsultPlan"
_BUTTON = re.compile(r">([^<]+)</font>.*?<x:FmlaMacro>\[0\]!(\w+)<", re.DOTALL)
# VBA ignores case, so the interpreter asks for these names in lower case.
_GLOBALS = {
    "application": "Application",
    "activeworkbook": "ActiveWorkbook",
    "activesheet": "ActiveSheet",
    "activewindow": "ActiveWindow",
}
_CONSTANTS = {
    "vbinformation": 64,
    "vbexclamation": 48,
    "vbnewline": "\n",
    "vbyesnocancel": 3,
    "vbstring": 8,
    "vbcancel": 2,
    "vbno": 7,
}


def source_in(path):
    """Return the text of our module in a workbook, as Excel's editor would show it."""
    source = ""
    for *_, name, code in VBA_Parser(str(path)).extract_macros():
        if name == f"{MODULE}.bas":
            source += code
    return re.sub(r"(?m)^Attribute .*\n", "", source.replace("\r\n", "\n"))


def buttons_in(path):
    """Return the macro behind each of Start's buttons, by the button's caption."""
    with zipfile.ZipFile(path) as archive:
        drawing = archive.read("xl/drawings/vmlDrawing1.vml").decode()
    return dict(_BUTTON.findall(drawing))


class Macro(HostBridge):
    """This is a workbook's macro. It also tells the interpreter what Excel has."""

    def __init__(self, book, path):
        self.book = book
        self.source = ""
        self.buttons = {}
        if path.suffix == ".xlsm":
            self.source = source_in(path)
        if self.source:
            self.buttons = buttons_in(path)

    @cached_property
    def interpreter(self):
        """Return the interpreter, with our module loaded."""
        interpreter = Interpreter(self)
        interpreter.add_module(self.source, name=MODULE)
        return interpreter

    def has(self, procedure):
        """Return whether the module has a public procedure of this name."""
        return bool(re.search(rf"Public (Sub|Function) {procedure}\(", self.source))

    def run(self, procedure, *arguments):
        """Run a procedure, and return its result."""
        result = self.interpreter.run(procedure, list(map(_to_vba, arguments)))
        return _to_python(result)

    def global_object(self, name):
        """Return the part of Excel that the macro may name without an owner."""
        if name == "thisworkbook":
            return _Hosted(self.book)
        if name in _GLOBALS:
            return _Hosted(getattr(self.book.Application, _GLOBALS[name]))
        return UNRESOLVED

    def constant(self, name):
        """Return the value of one of VBA's constants."""
        return _CONSTANTS.get(name.lower(), UNRESOLVED)


class _Hosted(VBAObject):
    """This is a part of the model as the macro sees it."""

    def __init__(self, part):
        self.part = part
        self.vba_type_name = type(part).__name__

    def vba_get(self, name, args=(), named=None):
        with _refusing_as_vba():
            member = getattr(self.part, name)
            if args or named or ismethod(member):
                member = member(*map(_to_python, args), **_keywords(member, named))
        return _to_vba(member)

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        with _refusing_as_vba():
            setattr(self.part, name, _to_python(value))


def _keywords(method, named):
    """Return the macro's named arguments, spelt as a method of the model has them."""
    if not named:
        return {}
    spelling = {name.lower(): name for name in signature(method).parameters}
    return {spelling[name.lower()]: _to_python(value) for name, value in named.items()}


@contextmanager
def _refusing_as_vba():
    """Turn a refusal into the run-time error that the macro would meet in Excel."""
    try:
        yield
    except RefusedError as refusal:
        raise values.error(1004, str(refusal)) from None


def _to_vba(value):
    if value is None:
        return values.EMPTY
    if type(value) is int:
        return values.VBAInt(value)
    if isinstance(value, str | float | bool):
        return value
    return _Hosted(value)


def _to_python(value):
    if value is values.EMPTY:
        return None
    if isinstance(value, values.VBAInt):
        return int(value)
    if isinstance(value, _Hosted):
        return value.part
    return value
