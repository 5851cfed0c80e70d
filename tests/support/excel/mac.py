"""Stands in for appscript, for `xlwings._xlmac` to run on.

A reference is only a path, which Excel follows afresh at each Apple event. Each step of
a path is a term of Excel's dictionary, or a pair of a term and a key for an element.
"""

import os
import struct
import subprocess
import unicodedata
from types import SimpleNamespace
from unittest import mock

from xlwings import mac_dict

from .parts import (
    ALIGNMENTS,
    AUTOMATIC,
    HIDDEN,
    LANDSCAPE,
    MANUAL,
    VISIBLE,
    NotFoundError,
    RefusedError,
)
from .platform import Platform
from .ranges import CellError, Range

TIMED_OUT = -1712
NOT_ALLOWED = -1743
_NO_SUCH_OBJECT = -1728
_BAD_PARAMETER = -50
_EXCELS_PID = 7
_LONGEST_FORMULA = 255

_DICTIONARY = (*mac_dict.properties, *mac_dict.elements, *mac_dict.commands)
_TERMS = {name for name, *_ in _DICTIONARY} | {"get", "set", "after", "properties"}
# This gives the model's collection for each kind of element.
_ELEMENTS = {
    "workbook": "Workbooks",
    "worksheet": "Worksheets",
    "sheet": "Worksheets",
    "picture": "pictures",
    "list_object": "ListObjects",
    "row": "Rows",
    "column": "Columns",
}
# This gives the model's name for each property that isn't just spelt in another case.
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
# These properties take keywords, for which the model has other values.
_KEYWORDS = {
    "calculation": {"calculation_automatic": AUTOMATIC, "calculation_manual": MANUAL},
    "visible": {"sheet_visible": VISIBLE, "sheet_hidden": HIDDEN},
    "page_orientation": {"landscape": LANDSCAPE},
    "merge_cells": {"missing_value": None},
    "horizontal_alignment": {
        f"horizontal_align_{side}": number for side, number in ALIGNMENTS.items()
    },
}


class Keyword(SimpleNamespace):
    """A keyword is a constant of AppleScript, which is known by its `name`."""

    def __hash__(self):
        return hash(self.name)


class Keywords:
    """This is `appscript.k`, which has a keyword for any name."""

    def __getattr__(self, name):
        return Keyword(name=name)


class CommandError(Exception):
    """Excel has refused an Apple event."""

    def __init__(self, number, text=""):
        super().__init__(number, text)
        self.errornumber = number


class Reference:
    """A reference is a path into Excel. Calling it sends its last step as a command."""

    def __init__(self, mac, path=()):
        self._mac = mac
        self._path = path

    def __getattr__(self, name):
        if name == "AS_appdata":
            return _app_data()
        if name not in _TERMS:
            raise AttributeError(name)
        return Reference(self._mac, (*self._path, name))

    def __getitem__(self, key):
        *earlier, elements = self._path
        return Reference(self._mac, (*earlier, (elements, key)))

    def __call__(self, *arguments, **named):
        *path, command = self._path
        call = f"{path[-1]} {command}" if command in ("get", "set") else command
        self._mac.trip(call)
        event = _Event(self._mac, tuple(path))
        try:
            return getattr(event, command)(*arguments, **named)
        except NotFoundError as refusal:
            raise CommandError(_NO_SUCH_OBJECT, str(refusal)) from None
        except RefusedError as refusal:
            raise CommandError(_BAD_PARAMETER, str(refusal)) from None


def _app_data():
    """Return the part of appscript where xlwings digs out Excel's process id."""
    app_data = mock.Mock()
    address = app_data.target.return_value.addressdesc
    address.coerce.return_value.data = struct.pack("i", _EXCELS_PID)
    return app_data


def _member(term):
    """Return the model's name for a property."""
    return _PROPERTIES.get(term) or term.title().replace("_", "")


def _as_a_mac_gives(rows):
    """Return a range's values: without its errors, and flat if it is one line."""
    given = []
    for row in rows:
        values = [value for value in row if not isinstance(value, CellError)]
        given.append(["" if value is None else value for value in values])
    height = len(rows)
    width = len(rows[0])
    if height > 1 and width > 1:
        return given
    flat = [value for row in given for value in row]
    if height > 1 or width > 1:
        return flat
    return flat[0] if flat else Keyword(name="missing_value")


def _as_a_mac_takes(term, value):
    """Return what reaches Excel when a property is set to a value."""
    if isinstance(value, Keyword):
        return _KEYWORDS[term][value.name]
    if term == "color":
        return int.from_bytes(bytes(value), "little")
    if term == "formula":
        # A long formula is dropped without a word.
        return [
            [formula if len(formula) <= _LONGEST_FORMULA else "" for formula in row]
            for row in value
        ]
    if term == "value":
        kinds = {type(cell) for row in value for cell in row}
        assert kinds.isdisjoint({int, type(None)}), "appscript garbles these"
    return value


class _Event:
    """This is one Apple event, sent to a path. Each public method is a command."""

    def __init__(self, mac, path):
        self.mac = mac
        self.path = path

    @property
    def _target(self):
        return self._follow(self.path)

    def _follow(self, path):
        """Return the part of the model that a path leads to just now."""
        part = self.mac.app
        for step in path:
            if not isinstance(step, tuple):
                part = getattr(part, _member(step))
                continue
            elements, key = step
            if elements == "cells":
                part = part.Range(key)
            elif elements == "rows":  # These two only come as rows[r].columns[c].
                part = part.Cells(key, 1)
            elif elements == "columns":
                part = part(1, key)
            else:
                collection = getattr(part, _ELEMENTS[elements.removesuffix("s")])
                part = collection(key)
        return part

    def get(self):
        value = self._target
        term = self.path[-1]
        if term == "value":
            return _as_a_mac_gives(value)
        for name, meaning in _KEYWORDS.get(term, {}).items():
            if meaning == value:
                return Keyword(name=name)
        return value

    def set(self, value):
        *owners_path, term = self.path
        taken = _as_a_mac_takes(term, value)
        setattr(self._follow(owners_path), _member(term), taken)

    def exists(self):
        try:
            return bool(self._target)
        except NotFoundError:
            return False

    def count(self, each):
        return getattr(self._target, _ELEMENTS[each.name]).Count

    def make(self, new, at, with_properties=None):
        if new.name == "worksheet":
            # The path of `at` is that of a sheet, and then "after".
            made = self._target.Worksheets.Add(After=self._follow(at._path[:-1]))
            return Reference(self.mac, (*self.path, ("worksheets", made.Name)))
        given = {key.name: value for key, value in (with_properties or {}).items()}
        sheet = self._follow(at._path)
        if new.name == "picture":
            made = sheet.pictures.AddPicture(
                Filename=given["file_name"].replace(":xlwings", "/xlwings"),
                LinkToFile=given["link_to_file"],
                SaveWithDocument=given["save_with_document"],
                Left=given["left_position"],
                Top=given["top"],
                Width=given["width"],
                Height=given["height"],
            )
        else:
            made = sheet.ListObjects.Add(self._follow(given["range_object"]._path))
        return Reference(self.mac, (*at._path, (f"{new.name}s", made.Name)))

    def resize(self, range):
        self._target.Resize(self._follow(range._path))

    def run_VB_macro(self, name, **arguments):
        return self.mac.app.Run(name, *arguments.values())

    def properties(self):
        area = self._target
        assert isinstance(area, Range)
        return {Keyword(name="top"): area.Top}

    def get_address(self):
        return self._target.Address

    def show_all_data(self):
        self._target.ShowAllData()

    def clear_range(self):
        self._target.Clear()

    def delete(self):
        self._target.Delete()

    def activate_object(self):
        self._target.Activate()

    def calculate(self):
        self.mac.app.Calculate()


class Mac(Platform):
    """This is Excel on a Mac.

    Attributes:
        refusal: The number of the error that a call gets while `is_busy`.
        seconds_away: How long the user takes to answer a message.
    """

    system = "Macintosh (Intel) Version 15.1"
    back_end = "_xlmac"
    sys_platform = "darwin"
    refusal = TIMED_OUT
    seconds_away = 0

    def arguments(self, book_name):
        """Return what the add-in passes to Python. It garbles any accent on the way."""
        garbled = unicodedata.normalize("NFD", book_name).encode().decode("mac_roman")
        return [f"--wb={garbled}"]

    def busy_error(self, call):
        """Return the error for a call that Excel refuses."""
        return CommandError(self.refusal)

    def display_alert(self, title, message, buttons, as_, timeout=60):
        """Show a message in Excel's box, and time out if the user is away too long."""
        self.trip("display_alert")
        self.alerts.append(message)
        if 0 < timeout < self.seconds_away:
            self.seconds_away -= timeout
            raise CommandError(TIMED_OUT)
        answer = "OK" if buttons == "OK" else self.answer
        return {Keyword(name="button_returned"): answer}

    def run_program(self, words, **options):
        """Stand in for `subprocess.run`, and note what osascript would have shown."""
        if words[0] != "osascript":
            return self.real_run(words, **options)
        if "display alert" in " ".join(words):
            self.alerts.append(words[-1])
        else:
            self.notices.append(words[-1])
        return subprocess.CompletedProcess(words, returncode=0)

    def load_back_end(self):
        """Return xlwings' module for a Mac, joined to this Excel."""
        self.real_run = subprocess.run
        self.patch(subprocess, "run", self.run_program)
        excels_folder = self.home / "Library/Containers/com.microsoft.Excel/Data"
        excels_folder.mkdir(parents=True, exist_ok=True)
        module = self.import_over(self._libraries())

        # xlwings asks the lsappinfo program which Excels are running.
        app_info = {
            "visibleprocesslist": b'ASN:0x0-"Microsoft_Excel":',
            "info": f'"pid"={_EXCELS_PID}'.encode(),
        }
        module.subprocess = SimpleNamespace(
            check_output=lambda words: app_info[words[1]]
        )
        path = SimpleNamespace(expanduser=lambda _: str(self.home), split=os.path.split)
        module.os = SimpleNamespace(path=path, remove=os.remove)
        return module

    def _libraries(self):
        def app(*_, **named):
            return Reference(self) if "pid" in named else mock.MagicMock()

        appscript = mock.MagicMock(k=Keywords(), app=app)
        appscript.mactypes.Alias = lambda folder: SimpleNamespace(hfspath=folder)
        additions = SimpleNamespace(
            activate=lambda: None, display_alert=self.display_alert
        )
        return {
            "aem": mock.MagicMock(),
            "appscript": appscript,
            "appscript.reference": SimpleNamespace(
                CommandError=CommandError, Reference=Reference
            ),
            "osax": SimpleNamespace(OSAX=lambda pid: additions),
        }
