"""Runs a workbook's own macro, as extracted from its file, on the model."""

import re
import zipfile
from functools import cached_property
from inspect import ismethod, signature

from oletools.olevba import VBA_Parser
from pyopenvba.interpreter import _values as values
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._runtime import UNRESOLVED, HostBridge, Interpreter

MODULE = "ConsultPlan"


def source_in(path):
    found = [
        code
        for *_, name, code in VBA_Parser(str(path)).extract_macros()
        if name == f"{MODULE}.bas"
    ]
    return re.sub(r"(?m)^Attribute .*\n", "", "".join(found).replace("\r\n", "\n"))


def buttons_in(path):
    """The macro behind each caption."""
    drawing = zipfile.ZipFile(path).read("xl/drawings/vmlDrawing1.vml").decode()
    return dict(
        re.findall(r">([^<]+)</font>.*?<x:FmlaMacro>\[0\]!(\w+)<", drawing, re.DOTALL)
    )


class Macro(HostBridge):
    def __init__(self, book, path):
        self.book, self.source = book, source_in(path) if path.suffix == ".xlsm" else ""
        self.buttons = buttons_in(path) if self.source else {}

    @cached_property
    def interpreter(self):
        made = Interpreter(self)
        made.add_module(self.source, name=MODULE)
        return made

    def has(self, procedure):
        return bool(re.search(rf"Public (Sub|Function) {procedure}\(", self.source))

    def run(self, procedure, *arguments):
        return _to_python(
            self.interpreter.run(procedure, [_to_vba(one) for one in arguments])
        )

    def global_object(self, name):
        app = self.book.Application
        if name == "thisworkbook":
            return _Hosted(self.book)
        known = {
            one.lower(): one
            for one in ("Application", "ActiveWorkbook", "ActiveSheet", "ActiveWindow")
        }
        return _Hosted(getattr(app, known[name])) if name in known else UNRESOLVED

    def constant(self, name):
        known = {
            "vbinformation": 64,
            "vbexclamation": 48,
            "vbnewline": "\n",
            "vbyesnocancel": 3,
            "vbstring": 8,
        }
        return (known | {"vbcancel": 2, "vbno": 7}).get(name.lower(), UNRESOLVED)


class _Hosted(VBAObject):
    def __init__(self, part):
        self.part, self.vba_type_name = part, type(part).__name__

    def vba_get(self, name, args=(), named=None):
        def get():
            member = getattr(self.part, name)
            given = {one: _to_python(value) for one, value in (named or {}).items()}
            if given:
                spelt = {one.lower(): one for one in signature(member).parameters}
                return member(
                    *map(_to_python, args),
                    **{spelt[one.lower()]: value for one, value in given.items()},
                )
            return (
                member(*map(_to_python, args)) if args or ismethod(member) else member
            )

        return _to_vba(_refusing_as_vba(get))

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        _refusing_as_vba(lambda: setattr(self.part, name, _to_python(value)))


def _refusing_as_vba(step):
    from .model import RefusedError

    try:
        return step()
    except RefusedError as refusal:
        raise values.error(1004, str(refusal)) from None


def _to_vba(value):
    if type(value) is int:
        return values.VBAInt(value)
    return (
        values.EMPTY
        if value is None
        else value
        if isinstance(value, str | float | bool)
        else _Hosted(value)
    )


def _to_python(value):
    if isinstance(value, _Hosted):
        return value.part
    return (
        None
        if value is values.EMPTY
        else int(value)
        if isinstance(value, values.VBAInt)
        else value
    )
