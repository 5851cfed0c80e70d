"""An import only reads, on a real PostgreSQL server with a socket of its own."""

import os
import shutil
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import psycopg2
import pytest
import sqlalchemy

from consultplan.roster.reading import database

INITDB = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
# CI installs it, so there its absence is a failure.
pytestmark = pytest.mark.skipif(
    not INITDB and "CI" not in os.environ, reason="no PostgreSQL"
)

THEN_DELETE = "; commit; begin read write; delete from people; commit"
HARMFUL_QUERIES = {
    "a delete in a with": (
        "with gone as (delete from people returning grade) select * from gone"
    ),
    "a lock": "select * from people for update",
    "a second statement": f"select * from people{THEN_DELETE}",
    "behind an escaped quote": rf"select E'\''{THEN_DELETE}; --'",
    "behind dollar quotes": f"select $$'$${THEN_DELETE}; --'",
}


class Server(NamedTuple):
    """This is a running server's URL, and the test's own connection to it."""

    url: str
    connection: psycopg2.extensions.connection

    def count_people(self):
        """Return how many rows the table has."""
        cursor = self.connection.cursor()
        cursor.execute("select count(*) from people")
        (count,) = cursor.fetchone()
        return count


@pytest.fixture(scope="module")
def server():
    """Run a server that has a table of five people."""
    folder = tempfile.mkdtemp()
    user = "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.
    shutil.chown(folder, user or os.geteuid())

    def call(program, *arguments):
        words = [INITDB.with_name(program), "-D", f"{folder}/data", *arguments]
        subprocess.run(words, check=True, user=user, cwd=folder)

    only_on_its_socket = f"-k {folder} -c listen_addresses=''"
    call("initdb", "--no-sync", "--auth=trust", "--username=hr")
    call("pg_ctl", "start", "--wait", "-l", f"{folder}/log", "-o", only_on_its_socket)
    try:
        connection = psycopg2.connect(host=folder, user="hr", dbname="postgres")
        with closing(connection):
            connection.autocommit = True
            connection.cursor().execute(
                "create table people as select 'L1' as grade from generate_series(1, 5)"
            )
            url = f"postgresql+psycopg2://hr@/postgres?host={folder}"
            yield Server(url, connection)
    finally:
        call("pg_ctl", "stop", "--mode=immediate")
        shutil.rmtree(folder)


def test_it_is_read(server, run, workbook):
    query = "select * from people where grade <> ';';"

    imported = run("import", workbook, "--sql", server.url, "--query", query)

    assert imported.status == 0
    assert "Imported 5 staff" in imported.out


@pytest.mark.parametrize("query", HARMFUL_QUERIES.values(), ids=HARMFUL_QUERIES)
def test_no_query_changes_it(server, run, workbook, query):
    refused = run("import", workbook, "--sql", server.url, "--query", query)

    assert refused.status == 2
    assert server.count_people() == 5


def test_a_session_that_a_pooler_hands_on_can_still_write(server, monkeypatch):
    pooled = sqlalchemy.create_engine(server.url, poolclass=sqlalchemy.StaticPool)
    monkeypatch.setattr(database, "_engine", lambda *_: pooled)

    database.sheets_in_database(server.url, "select * from people")

    with pooled.connect() as next_client:
        update = next_client.exec_driver_sql("update people set grade = grade")
        assert update.rowcount == 5
    pooled.dispose()
