"""Clicks a workbook's buttons in LibreOffice. It runs in the system's Python, which has UNO, and prints JSON.

python3 real_click.py WORKBOOK ROSTER CAPTION...

The button's own macro runs. A stand-in for the xlwings add-in takes the Python code that the macro hands over, and that
code runs here on a Book over UNO. The macro's message boxes and its file dialog are answered by stand-ins too.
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
_A_POINT, _EVERYTHING, _ALWAYS_RUN_MACROS = 35.28, 1023, 4


def named(**values):
    return tuple(
        uno.createUnoStruct("com.sun.star.beans.PropertyValue", name, 0, one, 0)
        for name, one in values.items()
    )


class UnoBook:
    def __init__(self, context, document, folder):
        self.make, self.document, self.folder = (
            context.ServiceManager.createInstance,
            document,
            folder,
        )
        libraries = document.BasicLibraries
        self.library = next(
            one
            for one in libraries.ElementNames
            if libraries.getByName(one).hasByName("ConsultPlan")
        )
        self.sheets, self.unformatted = document.Sheets, []

    names = property(lambda self: list(self.sheets.ElementNames))

    def answer_the_boxes(self, roster):
        modules = self.document.BasicLibraries.getByName(self.library)
        source = modules.getByName("ConsultPlan").replace(
            "Application.GetOpenFilename()", f'"{roster}"'
        )
        modules.replaceByName(
            "ConsultPlan", source.replace("MsgBox", "TestBox") + _BOXES
        )

    def invoke(self, script, *arguments):
        return self.document.ScriptProvider.getScript(script).invoke(arguments, (), ())[
            0
        ]

    def run_helper(self, name, *arguments):
        script = f"vnd.sun.star.script:{self.library}.ConsultPlan.{name}?language=Basic&location=document"
        return self.invoke(script, *arguments)

    def press(self, caption):
        form = self.sheets["Start"].DrawPage.Forms[0]
        (place,) = (
            place for place in range(form.Count) if form[place].Label == caption
        )
        self.invoke(form.getScriptEvents(place)[0].ScriptCode)

    def grid(self, name, most_rows=None):
        (cursor := self.sheets[name].createCursor()).gotoEndOfUsedArea(False)
        last = cursor.RangeAddress
        area = self.sheets[name].getCellRangeByPosition(
            0, 0, last.EndColumn, min(last.EndRow, most_rows or last.EndRow)
        )
        return Grid.of(name, area.DataArray)

    def put(self, name, row, column, content):
        cell = self.sheets[name].getCellByPosition(column, row)
        if not isinstance(content, Formula):
            cell.DataArray = ((_plain(content),),)
            return
        parser = self.document.createInstance("com.sun.star.sheet.FormulaParser")
        parser.CompileEnglish, parser.FormulaConvention = (
            True,
            3,
        )  # Excel's own notation
        parser.OpCodeMap = self.make(
            "com.sun.star.sheet.FormulaOpCodeMapper"
        ).getAvailableMappings(4, 2**31 - 1)
        cell.setTokens(parser.parseFormula(f"={content.text}", cell.CellAddress))

    def put_all(self, name, cells):
        for place, content in cells.items():
            self.put(name, *place, content)

    def write(self, sheet):
        if is_new := sheet.name not in self.names:
            self.sheets.insertNewByName(sheet.name, len(self.names))
        target, width = self.sheets[sheet.name], max(map(len, sheet.rows))
        target.clearContents(_EVERYTHING)
        rows = tuple(
            tuple(map(_plain, [*row, *[None] * (width - len(row))]))
            for row in sheet.rows
        )
        target.getCellRangeByPosition(0, 0, width - 1, len(rows) - 1).DataArray = rows
        cells = {
            (r, c): one for r, row in enumerate(sheet.rows) for c, one in enumerate(row)
        }
        self.put_all(
            sheet.name,
            {place: one for place, one in cells.items() if isinstance(one, Formula)},
        )
        orders = formatting.orders_for(sheet)
        if orders and self.run_helper(
            "FormatSheet", sheet.name, "|".join(orders)
        ) != len(orders):
            self.unformatted.append(sheet.name)
        for number, picture in enumerate(sheet.pictures, 1):
            self._add_picture(target, picture, f"{PICTURE_PREFIX}{number}")
        target.IsVisible = not sheet.hidden
        if is_new and not sheet.hidden:
            self.run_helper("DressSheet", sheet.name, 65280, bool(sheet.table_columns))

    def _add_picture(self, target, picture, name):
        (file := self.folder / "chart.png").write_bytes(picture.png)
        shape = self.document.createInstance("com.sun.star.drawing.GraphicObjectShape")
        shape.Graphic = self.make("com.sun.star.graphic.GraphicProvider").queryGraphic(
            named(URL=file.as_uri())
        )
        target.DrawPage.add(shape)
        left, width, height = (
            int(one * _A_POINT) for one in (picture.left, picture.width, picture.height)
        )
        shape.Name, shape.Size = (
            name,
            uno.createUnoStruct("com.sun.star.awt.Size", width, height),
        )
        top = target.getCellByPosition(0, picture.row).Position.Y
        shape.Position = uno.createUnoStruct("com.sun.star.awt.Point", left, top)

    def has_formula(self, name, row, column):
        return self.sheets[name].getCellByPosition(column, row).Formula.startswith("=")

    def chart_count(self, name):
        return sum(is_chart_name(one.Name) for one in self.sheets[name].DrawPage)

    def show(self, name):
        self.document.CurrentController.setActiveSheet(self.sheets[name])

    def quietly(self):
        return nullcontext()

    def ask(self, question):
        return True

    def _nothing(self, *_, **__):
        return False

    check_protection = calculate_if_manual = look_again = shade = fit_table = (
        take_in_changes
    ) = _nothing


def _plain(content):
    return (
        ""
        if content is None or isinstance(content, Formula)
        else content
        if isinstance(content, str)
        else float(content)
    )


def connected(pipe):
    own = uno.getComponentContext().ServiceManager.createInstance(
        "com.sun.star.bridge.UnoUrlResolver"
    )
    for _ in range(600):
        with suppress(Exception):
            return own.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        time.sleep(0.2)
    raise TimeoutError("LibreOffice didn't start")


def add_in(folder, code_file):
    xlsxwriter.Workbook(str(carrier := folder / "add-in.xlsm")).close()
    with ExcelFile(carrier) as file:
        file.add_vba_project().add_module(
            "Main", _ADD_IN.format(code_file).replace("\n", "\r\n")
        )
        file.save()
    return carrier.rename(folder / "xlwings.xlam")


def clicked(book, caption, code_file):
    code_file.unlink(missing_ok=True)
    book.press(caption)
    said = []
    with mock.patch.object(
        click, "run_click", lambda job: said.append(job(book, lambda *_: None))
    ):
        exec(code_file.read_text(), {})
    book.document.calculateAll()
    start = [cell for row in book.grid("Start").rows.values() for cell in row.values()]
    return {
        "message": said[0],
        "shown": book.document.CurrentController.ActiveSheet.Name,
        "changed": start[start.index("Inputs changed since") + 1],
        "unformatted": book.unformatted,
    }


def main(workbook, roster, *captions):
    folder, pipe = Path(workbook).parent, f"consultplan{time.monotonic_ns()}"
    profile, code_file = (
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
        folder / "code.txt",
    )
    with subprocess.Popen(
        [
            "soffice",
            profile,
            "--headless",
            "--norestore",
            f"--accept=pipe,name={pipe};urp;",
        ]
    ):
        context = connected(pipe)
        desktop = context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        try:
            for path in (add_in(folder, code_file), Path(workbook)):
                document = desktop.loadComponentFromURL(
                    path.as_uri(),
                    "_blank",
                    0,
                    named(MacroExecutionMode=_ALWAYS_RUN_MACROS),
                )
            (book := UnoBook(context, document, folder)).answer_the_boxes(roster)
            print(
                json.dumps([clicked(book, caption, code_file) for caption in captions])
            )
            document.storeToURL(
                (folder / "clicked.xlsx").as_uri(),
                named(FilterName="Calc MS Excel 2007 XML"),
            )
        finally:
            with suppress(Exception):  # it may hang up before it answers
                desktop.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
