"""Reads an export from a database, over a connection that can't write wherever the driver allows that."""

from __future__ import annotations

import re
from itertools import chain
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...inputs.files.grid import ROSTER_ROOM, Grid
from .source import SourceSheet

# By SQLAlchemy's name for the database. A query's words prove nothing: `with … delete` starts like a reading one.
# They hold for this transaction alone, as a pooler hands the session on to other programs.
_READ_ONLY = {
    **dict.fromkeys(("postgresql", "mysql", "mariadb", "oracle"), "SET TRANSACTION READ ONLY"),
    "sqlite": "PRAGMA query_only = ON",
}
_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"|--[^\r\n]*")
_OTHER_QUOTING = re.compile(r"[\\$`#\[]|/\*")  # databases disagree on these


def sheets_in_database(url: str, query: str) -> list[SourceSheet]:
    try:
        import sqlalchemy
    except ImportError:
        raise InputError("--sql needs SQLAlchemy. Install consultplan again with its 'sql' extra.") from None
    if not re.match(r"(\s|\(|--.*\n)*(select|with)\b", query, re.IGNORECASE):
        raise InputError("--query must be a SELECT: import only reads the database.")
    if _may_be_several(query):
        raise InputError("--query must be one statement, with no semicolon inside it.")
    try:
        with _engine(sqlalchemy, url).connect() as connection:
            if order := _READ_ONLY.get(connection.dialect.name):
                connection.exec_driver_sql(order)
            grid = _answer(connection, query)
    except sqlalchemy.exc.ArgumentError:  # its message repeats the URL, password and all
        raise InputError("--sql isn't a database URL that SQLAlchemy knows, such as sqlite:///hr.db.") from None
    except (sqlalchemy.exc.SQLAlchemyError, ImportError) as error:
        cause = str(getattr(error, "orig", None) or error).partition("\n")[0]
        raise InputError(f"The database can't be read: {cause}") from None
    return [SourceSheet(grid.name, lambda: grid)]


def _engine(sqlalchemy: Any, url: str) -> Any:
    address = sqlalchemy.make_url(url)
    kind = address.get_backend_name()
    file = address.database if kind == "sqlite" and "uri" not in address.query else None
    if file and not Path(file).is_file():  # SQLite would make an empty one
        raise InputError(f"There is no database file {file}.")
    options = {"read_only": True} if kind == "duckdb" else {}
    return sqlalchemy.create_engine(address, poolclass=sqlalchemy.NullPool, connect_args=options)


def _may_be_several(query: str) -> bool:
    """A later one could end the read-only transaction."""
    bare = query if _OTHER_QUOTING.search(query) else _QUOTED.sub("", query)
    return ";" in bare.rstrip("; \t\r\n")


def _answer(connection: Any, query: str) -> Grid:
    """As typed: SQLAlchemy's own text() would read a colon in a string as a parameter. Never committed."""
    answer = connection.execution_options(no_parameters=True, stream_results=True).exec_driver_sql(query)
    grid = Grid("query", point_is_decimal=True, room=ROSTER_ROOM)
    for row, values in enumerate(chain([answer.keys()], answer)):
        for column, value in enumerate(values):
            grid.put(row, column, value)
    return grid
