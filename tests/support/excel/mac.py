"""appscript, for `xlwings._xlmac`. A reference is only a path, which Excel follows afresh at each Apple event."""

import os
import struct
import subprocess
import unicodedata
from types import SimpleNamespace
from unittest import mock

from xlwings import mac_dict

from .model import AUTOMATIC, MANUAL, CellError, NotFoundError, Range, RefusedError
from .platform import Platform

_TERMS = {
    name for name, *_ in (*mac_dict.properties, *mac_dict.elements, *mac_dict.commands)
}
_TERMS |= {"get", "set", "after", "properties"}
_ELEMENTS = {
    "workbook": "Workbooks",
    "worksheet": "Worksheets",
    "picture": "pictures",
    "list_object": "ListObjects",
}
_ELEMENTS |= {"sheet": "Worksheets", "row": "Rows", "column": "Columns"}
_PROPERTIES = {
    "first_row_index": "Row",
    "first_column_index": "Column",
    "entry_index": "Index",
    "left_position": "Left",
    "font_object": "Font",
    "interior_object": "Interior",
    "font_size": "Size",
    "cell_table": "Range",
    "range_object": "Range",
    "show_autofilter": "ShowAutoFilter",
    "page_setup_object": "PageSetup",
    "page_orientation": "Orientation",
}
_KEYWORDS = {
    "calculation": {"calculation_automatic": AUTOMATIC, "calculation_manual": MANUAL},
    "visible": {"sheet_visible": -1, "sheet_hidden": 0},
    "page_orientation": {"landscape": 2},
    "merge_cells": {"missing_value": None},
    "horizontal_alignment": {
        f"horizontal_align_{side}": number
        for side, number in (("left", -4131), ("center", -4108), ("right", -4152))
    },
}
TIMED_OUT, NOT_ALLOWED, _NO_SUCH_OBJECT, _BAD_PARAMETER = -1712, -1743, -1728, -50


class Keyword(SimpleNamespace):
    def __hash__(self):
        return hash(self.name)


class Keywords:
    def __getattr__(self, name):
        return Keyword(name=name)


class CommandError(Exception):
    def __init__(self, number, text=""):
        super().__init__(number, text)
        self.errornumber = number


class Reference:
    def __init__(self, mac, path=()):
        self._mac, self._path = mac, path

    def __getattr__(self, name):
        if name == "AS_appdata":
            return mock.Mock(
                **{
                    "target.return_value.addressdesc.coerce.return_value.data": struct.pack(
                        "i", 7
                    )
                }
            )
        if name not in _TERMS:
            raise AttributeError(name)
        return Reference(self._mac, (*self._path, name))

    def __getitem__(self, key):
        return Reference(self._mac, (*self._path[:-1], (self._path[-1], key)))

    def __call__(self, *arguments, **named):
        *path, command = self._path
        self._mac.trip(
            f"{path[-1]} {command}" if command in ("get", "set") else command
        )
        try:
            return getattr(_Event(self._mac, tuple(path)), command)(*arguments, **named)
        except RefusedError as refusal:
            number = (
                _NO_SUCH_OBJECT
                if isinstance(refusal, NotFoundError)
                else _BAD_PARAMETER
            )
            raise CommandError(number, str(refusal)) from None


def _member(term):
    return _PROPERTIES.get(term) or term.title().replace("_", "")


class _Event:
    """One Apple event. Each public method is a command."""

    def __init__(self, mac, path):
        self.mac, self.path = mac, path

    def _follow(self, path=None):
        part = self.mac.app
        for step in self.path if path is None else path:
            name, key = step if isinstance(step, tuple) else (step, None)
            if name == "cells":
                part = part.Range(key)
            elif name in ("rows", "columns"):  # only ever as rows[r].columns[c]
                part = part.Cells(key, 1) if name == "rows" else part(1, key)
            else:
                part = (
                    getattr(part, _member(name))
                    if key is None
                    else getattr(part, _ELEMENTS[name[:-1]])(key)
                )
        return part

    def get(self):
        value, term = self._follow(), self.path[-1]
        if term == "value":
            rows = [
                [
                    "" if one is None else one
                    for one in row
                    if not isinstance(one, CellError)
                ]
                for row in value
            ]
            rows = (
                [one for row in rows for one in row]
                if 1 in (len(value), len(value[0]))
                else rows
            )
            return (
                (rows or [Keyword(name="missing_value")])[0]
                if len(value) == len(value[0]) == 1
                else rows
            )
        return next(
            (
                Keyword(name=name)
                for name, one in _KEYWORDS.get(term, {}).items()
                if one == value
            ),
            value,
        )

    def set(self, value):
        term = self.path[-1]
        if isinstance(value, Keyword):
            value = _KEYWORDS[term][value.name]
        elif term == "color":
            value = int.from_bytes(bytes(value), "little")
        elif term == "formula":
            value = [
                [one if len(one) <= 255 else "" for one in row] for row in value
            ]  # without a word
        elif term == "value":
            assert not any(
                type(one) is int or one is None for row in value for one in row
            ), "appscript garbles these"
        setattr(self._follow(self.path[:-1]), _member(term), value)

    def exists(self):
        try:
            return bool(self._follow())
        except NotFoundError:
            return False

    def count(self, each):
        return getattr(self._follow(), _ELEMENTS[each.name]).Count

    def make(self, new, at, with_properties=None):
        given = {key.name: value for key, value in (with_properties or {}).items()}
        if new.name == "worksheet":
            made = self._follow().Worksheets.Add(After=self._follow(at._path[:-1]))
            return Reference(self.mac, (*self.path, ("worksheets", made.Name)))
        sheet = self._follow(at._path)
        if new.name == "picture":
            file = given["file_name"].replace(":xlwings", "/xlwings")
            place = (
                given[name] for name in ("left_position", "top", "width", "height")
            )
            made = sheet.pictures.AddPicture(
                file, given["link_to_file"], given["save_with_document"], *place
            )
        else:
            made = sheet.ListObjects.Add(self._follow(given["range_object"]._path))
        return Reference(self.mac, (*at._path, (f"{new.name}s", made.Name)))

    def resize(self, range):
        self._follow().Resize(self._follow(range._path))

    def run_VB_macro(self, name, **arguments):
        return self.mac.app.Run(name, *arguments.values())

    def properties(self):
        area = self._follow()
        assert isinstance(area, Range)
        return {Keyword(name="top"): area.Top}

    def get_address(self):
        return self._follow().Address

    def show_all_data(self):
        self._follow().ShowAllData()

    def clear_range(self):
        self._follow().Clear()

    def delete(self):
        self._follow().Delete()

    def activate_object(self):
        self._follow().Activate()

    def calculate(self):
        self.mac.app.Calculate()


class Mac(Platform):
    system, back_end, sys_platform = (
        "Macintosh (Intel) Version 15.1",
        "_xlmac",
        "darwin",
    )
    refusal, seconds_away = TIMED_OUT, 0  # before the user answers a message

    def arguments(self, book_name):
        return [
            f"--wb={unicodedata.normalize('NFD', book_name).encode().decode('mac_roman')}"
        ]

    def busy_error(self, call):
        return CommandError(self.refusal)

    def display_alert(self, title, message, buttons, as_, timeout=60):
        self.trip("display_alert")
        self.alerts.append(message)
        if 0 < timeout < self.seconds_away:
            self.seconds_away -= timeout
            raise CommandError(TIMED_OUT)
        return {
            Keyword(name="button_returned"): "OK" if buttons == "OK" else self.answer
        }

    def run_program(self, words, **options):
        if words[0] != "osascript":
            return self.real_run(words, **options)
        (self.alerts if "display alert" in " ".join(words) else self.notices).append(
            words[-1]
        )
        return subprocess.CompletedProcess(words, 0)

    def load_back_end(self):
        self.real_run = subprocess.run
        self.patch(subprocess, "run", self.run_program)
        (self.home / "Library/Containers/com.microsoft.Excel/Data").mkdir(
            parents=True, exist_ok=True
        )
        appscript = mock.MagicMock(k=Keywords())
        appscript.app = lambda *_, **named: (
            Reference(self) if "pid" in named else mock.MagicMock()
        )
        appscript.mactypes.Alias = lambda folder: SimpleNamespace(hfspath=folder)
        scripting = SimpleNamespace(
            activate=lambda: None, display_alert=self.display_alert
        )
        module = self.import_over(
            {
                "aem": mock.MagicMock(),
                "appscript": appscript,
                "appscript.reference": SimpleNamespace(
                    CommandError=CommandError, Reference=Reference
                ),
                "osax": SimpleNamespace(OSAX=lambda pid: scripting),
            }
        )
        answers = {
            "visibleprocesslist": b'ASN:0x0-"Microsoft_Excel":',
            "info": b'"pid"=7',
        }
        module.subprocess = SimpleNamespace(
            check_output=lambda words: answers[words[1]]
        )
        paths = SimpleNamespace(
            expanduser=lambda _: str(self.home), split=os.path.split
        )
        module.os = SimpleNamespace(path=paths, remove=os.remove)
        return module
