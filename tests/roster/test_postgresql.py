"""The read-only import, against a real PostgreSQL server that the test starts on a socket of its own."""

import os
import shutil
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import psycopg2
import pytest
import sqlalchemy

from consultplan.roster.reading import database

PROGRAMS = max(
    (one.parent for one in Path("/usr/lib/postgresql").glob("*/bin/initdb")),
    default=None,
)
# CI installs it, so there its absence is a failure.
pytestmark = pytest.mark.skipif(
    not PROGRAMS and "CI" not in os.environ, reason="no PostgreSQL"
)


@pytest.fixture(scope="module")
def server():
    folder, user = (
        tempfile.mkdtemp(),
        "postgres" if os.geteuid() == 0 else None,
    )  # it refuses to run as root
    shutil.chown(folder, user or os.geteuid())

    def call(program, *words):
        subprocess.run(
            [PROGRAMS / program, "-D", f"{folder}/data", *words],
            check=True,
            user=user,
            cwd=folder,
        )

    call("initdb", "--no-sync", "--auth=trust", "--username=hr")
    call(
        "pg_ctl",
        "start",
        "--wait",
        "-l",
        f"{folder}/log",
        "-o",
        f"-k {folder} -c listen_addresses=''",
    )
    try:
        with closing(
            psycopg2.connect(host=folder, user="hr", dbname="postgres")
        ) as own:
            own.autocommit = True
            own.cursor().execute(
                "create table people as select 'L1' as grade from generate_series(1, 5)"
            )
            yield f"postgresql+psycopg2://hr@/postgres?host={folder}", own
    finally:
        call("pg_ctl", "stop", "--mode=immediate")
        shutil.rmtree(folder)


def rows_in(connection):
    (cursor := connection.cursor()).execute("select count(*) from people")
    return cursor.fetchone()[0]


def test_it_is_read(server, run, tmp_path):
    done = run(
        "import",
        tmp_path / "a.xlsm",
        "--sql",
        server[0],
        "--query",
        "select * from people where grade <> ';';",
    )
    assert done.status == 0 and "Imported 5 staff" in done.out


@pytest.mark.parametrize(
    "query",
    [
        "with gone as (delete from people returning grade) select * from gone",
        "select * from people for update",
        "select * from people; commit; begin read write; delete from people; commit",
        r"select E'\''; commit; begin read write; delete from people; commit; --'",
        "select $$'$$; commit; begin read write; delete from people; commit; --'",
    ],
)
def test_no_query_changes_it(server, run, tmp_path, query):
    assert (
        run("import", tmp_path / "a.xlsm", "--sql", server[0], "--query", query).status
        == 2
    )
    assert rows_in(server[1]) == 5


def test_a_session_that_a_pooler_hands_on_can_still_write(server, monkeypatch):
    pooled = sqlalchemy.create_engine(server[0], poolclass=sqlalchemy.StaticPool)
    monkeypatch.setattr(database, "_engine", lambda *_: pooled)
    database.sheets_in_database(server[0], "select * from people")
    with pooled.connect() as next_client:
        assert (
            next_client.exec_driver_sql("update people set grade = grade").rowcount == 5
        )
    pooled.dispose()
