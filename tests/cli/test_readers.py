"""A researcher and the periodic run, at work on one machine at once."""

import contextlib
import os
import shutil
import sqlite3
import subprocess
from pathlib import Path

from support import PORTABLE, PROGRAM, ROOT, query, run, views_of

COPY = "constaudit-readers.db"
TABLE = ROOT / "examples/table.csv"
COUNT = "SELECT count(*) FROM audit_summary WHERE source = 'local'"


@contextlib.contextmanager
def open_cursor(path):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        cursor = connection.execute("SELECT * FROM correlations")
        cursor.fetchone()
        yield cursor


def test_a_query_left_open_on_the_copy_does_not_hold_up_the_run(catalogue):
    with open_cursor(COPY) as cursor:
        assert "waiting" not in run("run", TABLE, "--wait", "0").stderr
        assert query(COPY, COUNT) == [(1,)]
        assert cursor.fetchall()


def test_a_waiting_run_says_for_what_and_keeps_no_other_reader_out(catalogue):
    with open_cursor("constaudit.db"):
        waiting = subprocess.Popen([PROGRAM, "run", TABLE], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                                   text=True)
        said = waiting.stderr.readline()
        holder = "another program" if PORTABLE else f"(process {os.getpid()})"
        assert "waiting up to 600 s" in said and holder in said
        other = subprocess.run(["sqlite3", "-cmd", ".timeout 5000", "constaudit.db", COUNT], capture_output=True,
                               text=True, check=True)
        assert other.stdout == "0\n"
    waiting.communicate()
    assert waiting.returncode == 0 and query("constaudit.db", COUNT) == [(1,)]


def test_a_run_that_gives_up_stores_nothing(catalogue):
    before = views_of("constaudit.db")
    with open_cursor("constaudit.db"):
        assert "gave up after 1 s" in run("run", TABLE, "--wait", "1", status=2).stderr
    assert views_of("constaudit.db") == before


def test_the_copy_has_every_result_and_no_path_of_this_machine(catalogue):
    Path("private-folder/tables").mkdir(parents=True)
    run("run", shutil.copy(TABLE, Path("private-folder/tables").resolve()))
    assert b"private-folder" in Path("constaudit.db").read_bytes()
    assert b"private-folder" not in Path(COPY).read_bytes()
    everything = "SELECT source, release, table_name, verdict, min_eigenvalue, rounding FROM audit_summary"
    assert query(COPY, everything) == query("constaudit.db", everything)
    assert query(COPY, "PRAGMA journal_mode") == [("delete",)]  # so it opens from a read-only folder
    assert "indefinite" in run("sql", everything, "--db", COPY).stdout


def test_the_copy_never_replaces_another_file(catalogue):
    Path("notes.txt").write_text("mine")
    for victim in ("notes.txt", "constaudit.db"):
        assert "not a readers' copy" in run("run", "--readers-copy", victim, status=2).stderr
    assert Path("notes.txt").read_text() == "mine"
    os.remove(COPY)
    run("run", "--readers-copy", "none")
    assert not Path(COPY).exists()
