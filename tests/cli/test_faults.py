"""Nothing is lost: kills, a full disk, two runs at once, readers during a run, Ctrl-C, a read-only folder."""

import os
import pty
import shutil
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from support import BUILD, PROGRAM, files_of, query, run, views_of

INJECTOR = os.environ.get("CONSTAUDIT_FAULTS", BUILD / "tests/libfault_injector.so")
COMMAND = ["run", "../in", "--jobs", "1", "--date", "2030-01-01"]


def write_inputs():
    Path("in").mkdir()
    Path("in/small.csv").write_text("1\n0.9,1\n0.9,-0.9,1\n")
    Path("in/large.csv").write_text("".join("0.01," * i + "1\n" for i in range(150)))


def with_fault(kind, call, folder, *extra):
    """Returns the exit status of a run that meets the fault at this call to change a file."""
    fault = {"LD_PRELOAD": str(INJECTOR), "FAULT": kind, "FAULT_AT": str(call),
             "ASAN_OPTIONS": "verify_asan_link_order=0:detect_leaks=0:exitcode=99"}
    result = run(*COMMAND, *extra, cwd=folder, env=fault, status=(0, -signal.SIGKILL if kind == "kill" else 2))
    assert result.returncode != 2 or "full" in result.stderr or "No space" in result.stderr, result.stderr
    return result.returncode


def assert_whole(database):
    assert query(database, "PRAGMA integrity_check") == [("ok",)]
    assert query(database, "PRAGMA foreign_key_check") == []
    if query(database, "PRAGMA user_version") == [(0,)]:
        assert query(database, "SELECT name FROM sqlite_schema") == []
        return
    assert query(database, "SELECT id FROM revisions r WHERE n <> (SELECT count(*) FROM quantities WHERE "
                 "revision_id = r.id) OR (kind <> 'values' AND n * (n + 1) / 2 <> (SELECT count(*) FROM cells "
                 "WHERE revision_id = r.id))") == []
    assert query(database, "SELECT id FROM files EXCEPT SELECT file_id FROM loads") == []
    assert query(database, "SELECT id FROM audits EXCEPT SELECT audit_id FROM audit_results") == []


@pytest.mark.parametrize("kind", ["kill", "full"])
def test_after_a_fault_at_any_point_the_next_run_finishes_the_job(kind):
    write_inputs()
    Path("clean").mkdir()
    run(*COMMAND, cwd="clean")
    views, report = views_of("clean/constaudit.db"), files_of(Path("clean/report"))
    call, points = 1, 0
    while True:  # the first points fall in the migration, the last in the report
        folder = Path(f"at{call}")
        folder.mkdir()
        if with_fault(kind, call, folder) == 0:
            break
        run("sql", "SELECT count(*) FROM audit_summary", cwd=folder)
        assert_whole(folder / "constaudit.db")
        run(*COMMAND, cwd=folder)
        assert views_of(folder / "constaudit.db") == views and files_of(folder / "report") == report, call
        call, points = call + min(call, 47), points + 1
    assert points > 20


@pytest.mark.parametrize("kind", ["kill", "full"])
def test_a_failed_report_leaves_the_previous_one_whole(kind):
    write_inputs()
    Path("out").mkdir()
    run(*COMMAND, cwd="out")
    before = files_of(Path("out/report"))
    for call in (1, 40, 110):
        assert with_fault(kind, call, "out", "--title", "Another") != 0
        assert {name: content for name, content in files_of(Path("out/report")).items() if name[0] != "."} == before


def start(*args, **options):
    return subprocess.Popen([PROGRAM, *map(str, args)], **{"stdout": subprocess.DEVNULL, **options})


def test_two_runs_at_once_while_another_program_queries(published):
    files = [*published.glob("codata/nist/*199*"), *published.glob("codata/nist/*2018*")]
    run("run", *files, "--db", "alone.db", "--out", "alone")
    runs = [start("run", *files) for _ in range(2)]
    answers = 0
    while any(process.poll() is None for process in runs):
        if Path("constaudit.db").exists() and query("constaudit.db", "PRAGMA user_version") != [(0,)]:
            assert_whole("constaudit.db")
            run("sql", "SELECT count(*) FROM findings")
            answers += 1
    assert [process.returncode for process in runs] == [0, 0] and answers > 0
    assert {view: set(rows) for view, rows in views_of("constaudit.db").items()} == {
        view: set(rows) for view, rows in views_of("alone.db").items()}
    assert query("constaudit.db", "SELECT max(revision) FROM provenance WHERE table_name = 'full'") == [(1,)]
    run("verify", "report")


def test_ctrl_c_in_a_long_write_rolls_it_back():
    Path("huge.csv").write_text("".join("0," * i + "1\n" for i in range(3000)))
    process = start("ingest", "huge.csv", stderr=subprocess.PIPE, text=True)
    database = Path("constaudit.db")
    while process.poll() is None and not (database.exists() and database.stat().st_size > 1e6):
        time.sleep(0.01)
    process.send_signal(signal.SIGINT)
    assert "interrupted" in process.communicate()[1] and process.returncode == -signal.SIGINT
    assert sorted(os.listdir()) == ["constaudit.db", "huge.csv"]
    assert query("constaudit.db", "SELECT count(*) FROM revisions") == [(0,)]


def test_long_work_shows_progress_on_a_terminal_and_none_in_a_log():
    endless = ["propagate", "--input", "x = 1(1)", "-f", "x", "--monte-carlo", "1000000000"]
    screen, terminal = pty.openpty()
    with open("log", "w") as log:
        processes = [start(*endless, stderr=log), start(*endless, stderr=terminal)]
    os.close(terminal)
    shown = b""
    while shown.count(b"Monte Carlo") < 3:
        shown += os.read(screen, 100)
    assert Path("log").read_text() == ""
    for process in processes:
        process.send_signal(signal.SIGINT)
        assert process.wait() == -signal.SIGINT


def test_a_published_database_opens_from_a_read_only_folder(catalogue):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(PROGRAM, folder)
        (folder / "published").mkdir()
        Path(shutil.copy("constaudit.db", folder / "published")).chmod(0o444)
        (folder / "published").chmod(0o555)
        folder.chmod(0o777)
        for command in (["sql", "SELECT * FROM audit_summary"], ["report"], ["diff", "2010", "2014"]):
            subprocess.run(["./constaudit", *command, "--db", "published/constaudit.db"], cwd=folder, check=True,
                           capture_output=True, user="nobody" if os.geteuid() == 0 else None)  # root may write anywhere
        assert os.listdir(folder / "published") == ["constaudit.db"]


def test_a_result_that_cannot_be_written_is_a_failure(catalogue):
    with open("/dev/full", "w") as full:
        assert start("sql", "SELECT 1", stdout=full, stderr=subprocess.DEVNULL).wait() == 2
