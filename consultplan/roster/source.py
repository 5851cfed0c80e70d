"""Reads a roster from a file or a database, and finds out what its columns hold."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from ..errors import InputError
from ..inputs.csv_files import read_csv
from ..inputs.grid import Cell, Grid
from ..inputs.names import did_you_mean, key, label_key
from ..inputs.xlsx import SavedSheets
from .fields import FIELDS

Chosen = Mapping[str, str | None]  # field -> the column that the user named
_ROWS_SEARCHED = 30


@dataclass(frozen=True)
class Roster:
    grid: Grid
    header_row: int
    columns: dict[str, int]  # by field

    def heading(self, field: str) -> str:
        return str(self.grid.rows[self.header_row][self.columns[field]])

    def rows(self) -> dict[int, dict[str, Cell]]:
        """Only the mapped columns: names are never looked at."""
        merged, cells = self.grid.merged_into(self.columns.values()), self.grid.rows
        rows = {}
        for row in (row for row in sorted(cells) if row > self.header_row):
            places = {field: merged.get((row, at), (row, at)) for field, at in self.columns.items()}
            rows[row] = {field: cells[top][left] for field, (top, left) in places.items() if left in cells.get(top, ())}
        return rows


def roster_in_file(path: Path, sheet: str | None, chosen: Chosen) -> Roster:
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    with path.open("rb") as file:
        is_workbook = file.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0") or path.suffix.lower().startswith(".xls")
    if not is_workbook:
        return _mapped(read_csv(path), chosen)
    sheets = SavedSheets(path)
    if sheet is None:
        likely = [name for name in sheets.names if "grade" in _header(sheets.grid(name, 200), chosen)[1]]
        if len(likely) > 1:
            raise InputError(
                f"{path.name} has several sheets with a grade column: {', '.join(likely)}. Choose one with --sheet."
            )
        return _mapped(sheets.grid((likely or sheets.names)[0]), chosen)
    named = [name for name in sheets.names if key(name) == key(sheet)]
    if not named:
        raise InputError(f"{path.name} has no sheet '{sheet}'.{did_you_mean(sheet, sheets.names)}")
    return _mapped(sheets.grid(named[0]), chosen)


def roster_in_database(url: str, query: str, chosen: Chosen) -> Roster:
    try:
        import sqlalchemy
    except ImportError:
        raise InputError("--sql needs SQLAlchemy. Install consultplan again with its 'sql' extra.") from None
    if not re.match(r"(\s|\(|--.*\n)*(select|with)\b", query, re.IGNORECASE):
        raise InputError("--query must be a SELECT: import only reads the database.")
    try:
        address = sqlalchemy.make_url(url)
        file = address.database if address.get_backend_name() == "sqlite" and "uri" not in address.query else None
        if file and not Path(file).is_file():  # SQLite would make an empty one
            raise InputError(f"There is no database file {file}.")
        with sqlalchemy.create_engine(address, poolclass=sqlalchemy.NullPool).connect() as connection:
            # As typed: SQLAlchemy's own text() would read a colon in a string as a parameter. Never committed.
            answer = connection.execution_options(no_parameters=True, stream_results=True).exec_driver_sql(query)
            grid = Grid.of("query", [list(answer.keys())])
            for row, values in enumerate(answer, 1):
                for column, value in enumerate(values):
                    grid.put(row, column, value)
    except sqlalchemy.exc.ArgumentError:  # its message repeats the URL, password and all
        raise InputError("--sql isn't a database URL that SQLAlchemy knows, such as sqlite:///hr.db.") from None
    except (sqlalchemy.exc.SQLAlchemyError, ImportError) as error:
        cause = str(getattr(error, "orig", None) or error).partition("\n")[0]
        raise InputError(f"The database can't be read: {cause}") from None
    grid.point_is_decimal = True
    return _mapped(grid, chosen)


def _mapped(grid: Grid, chosen: Chosen) -> Roster:
    row, columns = _header(grid, chosen)
    # With nothing recognised, that row may be a person's, so it isn't shown.
    headings = [cell for cell in grid.rows.get(row, {}).values() if isinstance(cell, str)] if columns else []
    for field in FIELDS:
        name = chosen.get(field.name)
        if name and key(name) != "none" and field.name not in columns:
            raise InputError(f"The roster has no column '{name}' for {field.flag}.{did_you_mean(name, headings)}")
    if "grade" not in columns:
        found = f" Its columns are: {', '.join(headings)}." if headings else ""
        raise InputError(f"No column of the roster looks like the grade. Name it with --grade-column.{found}")
    for at in columns.values():
        if headings.count(heading := str(grid.rows[row][at])) > 1:
            raise InputError(f"The roster has two columns named '{heading}'. Rename one.")
    return Roster(grid, row, columns)


def _header(grid: Grid, chosen: Chosen) -> tuple[int, dict[str, int]]:
    rows = ((row, _columns(grid.rows[row], chosen)) for row in islice(sorted(grid.rows), _ROWS_SEARCHED))
    return max(rows, key=lambda found: len(found[1]), default=(0, {}))


def _columns(cells: dict[int, Cell], chosen: Chosen) -> dict[str, int]:
    headings = {at: cell for at, cell in sorted(cells.items(), reverse=True) if isinstance(cell, str)}
    exact = {label_key(heading): at for at, heading in headings.items()}
    columns = {field: exact[label_key(name)] for field, name in chosen.items() if name and label_key(name) in exact}
    plain = {label_key(re.sub(r"[(\[].*|[?.#%]", "", heading)): at for at, heading in headings.items()}
    for field in (field for field in FIELDS if not chosen.get(field.name)):
        usual = (plain.get(label_key(name)) for name in field.usual_names.split(","))
        at = next((at for at in usual if at is not None and at not in columns.values()), None)
        columns.update({} if at is None else {field.name: at})
    return columns
