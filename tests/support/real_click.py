"""Clicks a workbook's buttons in LibreOffice, and prints what each did as JSON.

    python3 real_click.py WORKBOOK ROSTER CAPTION...

It runs in the system's Python, which has UNO. The button's own macro runs. A stand-in
for the xlwings add-in takes the Python code that the macro hands over, and that code
runs here on a Book over UNO. Stand-ins answer the macro's message boxes and its file
dialog too. The workbook ends up beside the original, as clicked.xlsx.

UNO gives a cell by its column and then its row, and takes no keywords.
"""

import json
import subprocess
import sys
import time
from contextlib import nullcontext, suppress
from pathlib import Path
from unittest import mock

import uno
import xlsxwriter
from pyopenvba import ExcelFile

from consultplan.excel.book import PICTURE_PREFIX, Formula, is_chart_name
from consultplan.excel.live import click, formatting
from consultplan.inputs.files.grid import Grid

_MODULE = "ConsultPlan"
_ADD_IN = """Public Function RunPython(code As String)
    Open "{}" For Output As #1
    Print #1, code
    Close #1
End Function
"""
_BOXES = """
Private Function TestBox(words, Optional buttons, Optional title)
    TestBox = vbYes
End Function
"""
# UNO measures in hundredths of a millimetre.
_A_POINT = 35.28
_GREEN = 65280
# These are LibreOffice's own numbers.
_ALL_CONTENTS = 1023
_ALWAYS_RUN_MACROS = 4
_EXCELS_ADDRESSES = 3
_EXCELS_FUNCTIONS = 4
_EVERY_GROUP_OF_FUNCTIONS = 2**31 - 1


def named(**values):
    """Return named arguments as UNO takes them."""
    return tuple(
        uno.createUnoStruct("com.sun.star.beans.PropertyValue", name, 0, value, 0)
        for name, value in values.items()
    )


class UnoBook:
    """This is a workbook that is open in LibreOffice, as a `Workbook`.

    `unformatted` lists the sheets where the macro didn't carry out all of its orders.
    """

    def __init__(self, context, document, folder):
        self.service = context.ServiceManager.createInstance
        self.document = document
        self.folder = folder
        self.sheets = document.Sheets
        self.unformatted = []
        libraries = document.BasicLibraries
        self.library = next(
            name
            for name in libraries.ElementNames
            if libraries.getByName(name).hasByName(_MODULE)
        )

    def answer_the_boxes(self, roster):
        """Edit the macro so that it picks the roster, and hears Yes to any question."""
        modules = self.document.BasicLibraries.getByName(self.library)
        source = modules.getByName(_MODULE)
        source = source.replace("Application.GetOpenFilename()", f'"{roster}"')
        source = source.replace("MsgBox", "TestBox")
        modules.replaceByName(_MODULE, source + _BOXES)

    def press(self, caption):
        """Run the macro behind one of Start's buttons."""
        form = self.sheets["Start"].DrawPage.Forms[0]
        captions = [form[position].Label for position in range(form.Count)]
        assert captions.count(caption) == 1
        events = form.getScriptEvents(captions.index(caption))
        self._invoke(events[0].ScriptCode)

    def _invoke(self, script_uri, *arguments):
        script = self.document.ScriptProvider.getScript(script_uri)
        result, *_ = script.invoke(arguments, (), ())
        return result

    def run_helper(self, name, *arguments):
        script = f"vnd.sun.star.script:{self.library}.{_MODULE}.{name}"
        return self._invoke(f"{script}?language=Basic&location=document", *arguments)

    @property
    def names(self):
        return list(self.sheets.ElementNames)

    def grid(self, name, most_rows=None):
        target = self.sheets[name]
        cursor = target.createCursor()
        cursor.gotoEndOfUsedArea(False)
        right = cursor.RangeAddress.EndColumn
        bottom = cursor.RangeAddress.EndRow
        if most_rows:
            bottom = min(bottom, most_rows)
        area = target.getCellRangeByPosition(0, 0, right, bottom)
        return Grid.of(name, area.DataArray)

    def put(self, name, row, column, content):
        cell = self.sheets[name].getCellByPosition(column, row)
        if isinstance(content, Formula):
            parser = self._parser_for_excel()
            cell.setTokens(parser.parseFormula(f"={content.text}", cell.CellAddress))
        else:
            cell.DataArray = ((_plain(content),),)

    def _parser_for_excel(self):
        """Return a parser of formulas that are in Excel's own notation."""
        parser = self.document.createInstance("com.sun.star.sheet.FormulaParser")
        parser.CompileEnglish = True
        parser.FormulaConvention = _EXCELS_ADDRESSES
        mapper = self.service("com.sun.star.sheet.FormulaOpCodeMapper")
        parser.OpCodeMap = mapper.getAvailableMappings(
            _EXCELS_FUNCTIONS, _EVERY_GROUP_OF_FUNCTIONS
        )
        return parser

    def put_all(self, name, cells):
        for (row, column), content in cells.items():
            self.put(name, row, column, content)

    def write(self, sheet):
        is_new = sheet.name not in self.names
        if is_new:
            self.sheets.insertNewByName(sheet.name, len(self.names))
        target = self.sheets[sheet.name]
        target.clearContents(_ALL_CONTENTS)
        self._fill(target, sheet)
        if orders := formatting.orders_for(sheet):
            carried_out = self.run_helper("FormatSheet", sheet.name, "|".join(orders))
            if carried_out != len(orders):
                self.unformatted.append(sheet.name)
        for number, picture in enumerate(sheet.pictures, 1):
            self._add_picture(target, picture, f"{PICTURE_PREFIX}{number}")
        target.IsVisible = not sheet.hidden
        if is_new and not sheet.hidden:
            self.run_helper("DressSheet", sheet.name, _GREEN, bool(sheet.table_columns))

    def _fill(self, target, sheet):
        """Write the sheet's values as one block, and then its formulas one by one."""
        width = max(map(len, sheet.rows))
        padded = [row + [None] * (width - len(row)) for row in sheet.rows]
        area = target.getCellRangeByPosition(0, 0, width - 1, len(padded) - 1)
        area.DataArray = tuple(tuple(map(_plain, row)) for row in padded)
        for row, contents in enumerate(sheet.rows):
            for column, content in enumerate(contents):
                if isinstance(content, Formula):
                    self.put(sheet.name, row, column, content)

    def _add_picture(self, target, picture, name):
        file = self.folder / "chart.png"
        file.write_bytes(picture.png)
        provider = self.service("com.sun.star.graphic.GraphicProvider")
        shape = self.document.createInstance("com.sun.star.drawing.GraphicObjectShape")
        shape.Graphic = provider.queryGraphic(named(URL=file.as_uri()))
        target.DrawPage.add(shape)
        shape.Name = name
        width = int(picture.width * _A_POINT)
        height = int(picture.height * _A_POINT)
        shape.Size = uno.createUnoStruct("com.sun.star.awt.Size", width, height)
        left = int(picture.left * _A_POINT)
        top = target.getCellByPosition(0, picture.row).Position.Y
        shape.Position = uno.createUnoStruct("com.sun.star.awt.Point", left, top)

    def has_formula(self, name, row, column):
        return self.sheets[name].getCellByPosition(column, row).Formula.startswith("=")

    def chart_count(self, name):
        return sum(is_chart_name(shape.Name) for shape in self.sheets[name].DrawPage)

    def show(self, name):
        self.document.CurrentController.setActiveSheet(self.sheets[name])

    def quietly(self):
        return nullcontext()

    def ask(self, question):
        return True

    def look_again(self):
        return False

    def _do_nothing(self, *_, **__):
        """Skip a step that these tests don't depend on."""

    is_open_in_excel = True
    check_protection = _do_nothing
    calculate_if_manual = _do_nothing
    keep_changes = _do_nothing
    shade = _do_nothing
    fit_table = _do_nothing
    take_in_changes = _do_nothing


def _plain(content):
    """Return a cell's content as UNO takes it in a block, where a formula is blank."""
    if content is None or isinstance(content, Formula):
        return ""
    return content if isinstance(content, str) else float(content)


def connect(pipe):
    """Wait for LibreOffice to listen on the pipe, and return its context."""
    services = uno.getComponentContext().ServiceManager
    resolver = services.createInstance("com.sun.star.bridge.UnoUrlResolver")
    address = f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext"
    for _ in range(600):
        with suppress(Exception):
            return resolver.resolve(address)
        time.sleep(0.2)
    raise TimeoutError("LibreOffice didn't start")


def make_add_in(folder, code_file):
    """Return the path of an add-in whose RunPython only writes its code to a file."""
    carrier = folder / "add-in.xlsm"
    xlsxwriter.Workbook(str(carrier)).close()
    source = _ADD_IN.format(code_file).replace("\n", "\r\n")
    with ExcelFile(carrier) as file:
        file.add_vba_project().add_module("Main", source)
        file.save()
    return carrier.rename(folder / "xlwings.xlam")


def open_with_macros(desktop, path):
    """Open and return a document, whose macros may run."""
    options = named(MacroExecutionMode=_ALWAYS_RUN_MACROS)
    return desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, options)


def click_button(book, caption, code_file):
    """Click a button, and return its message and what the workbook then shows."""
    code_file.unlink(missing_ok=True)
    book.press(caption)
    messages = []

    def run_click(handler):
        messages.append(handler(book, lambda *_: None))

    with mock.patch.object(click, "run_click", run_click):
        exec(code_file.read_text(), {})
    book.document.calculateAll()
    start = [cell for row in book.grid("Start").rows.values() for cell in row.values()]
    return {
        "message": messages[0],
        "shown": book.document.CurrentController.ActiveSheet.Name,
        "changed": start[start.index("Inputs changed since") + 1],
        "unformatted": book.unformatted,
    }


def main(workbook, roster, *captions):
    """Start LibreOffice, click the buttons in turn, and save the result."""
    folder = Path(workbook).parent
    code_file = folder / "code.txt"
    pipe = f"consultplan{time.monotonic_ns()}"
    command = [
        "soffice",
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
        "--headless",
        "--norestore",
        f"--accept=pipe,name={pipe};urp;",
    ]
    with subprocess.Popen(command):
        context = connect(pipe)
        desktop = context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        try:
            open_with_macros(desktop, make_add_in(folder, code_file))
            document = open_with_macros(desktop, Path(workbook))
            book = UnoBook(context, document, folder)
            book.answer_the_boxes(roster)
            outcomes = [click_button(book, caption, code_file) for caption in captions]
            print(json.dumps(outcomes))
            as_xlsx = named(FilterName="Calc MS Excel 2007 XML")
            document.storeToURL((folder / "clicked.xlsx").as_uri(), as_xlsx)
        finally:
            # LibreOffice may hang up before it answers.
            with suppress(Exception):
                desktop.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
