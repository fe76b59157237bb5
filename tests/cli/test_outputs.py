"""No command writes over a database or its own input, and a replaced file keeps its permissions."""

import os
import shutil
import sqlite3
import stat
from pathlib import Path

import pytest

from support import ROOT, check, run


@pytest.fixture(autouse=True)
def examples():
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)


WRITERS = [["export", "--release", "2018", "--format", "csv"], ["recover", "--release", "2018"],
           ["rebuild", "--release", "2010"], ["propagate", "--input", "x = 1(1)", "-f", "y = x"],
           ["adjust", "lifetimes.csv"], ["repair", "table.csv"], ["round", "result.csv"]]


@pytest.mark.parametrize("command", WRITERS, ids=lambda command: command[0])
def test_no_database_is_replaced(command):
    sqlite3.connect("anyones").executescript("CREATE TABLE kept (x)").connection.close()
    os.symlink("anyones", "link.csv")
    before = Path("anyones").read_bytes()
    for name in ("anyones", "link.csv"):
        assert "is a database" in run(*command, "-o", name, status=2).stderr
    assert Path("anyones").read_bytes() == before


@pytest.mark.parametrize("command, victim", [
    (["adjust", "lifetimes.csv"], "lifetimes.csv"),
    (["adjust", "codata-2018", "--with", "new-alpha.csv"], "new-alpha.csv"),
    (["propagate", "result.csv", "-f", "y = offset"], "result.csv"),
    (["propagate", "table.csv", "--values", "result.csv", "-f", "y = R"], "result.csv"),
    (["repair", "table.csv", "--fixed", "result.csv"], "result.csv")])
def test_no_input_is_replaced_under_any_name(command, victim):
    before = Path(victim).read_bytes()
    os.symlink(victim, "soft.csv")
    os.link(victim, "hard.csv")
    for name in (victim, f"./library/../{victim}", "soft.csv", "hard.csv"):
        assert "which the command also uses" in run(*command, "-o", name, status=2).stderr
    assert Path(victim).read_bytes() == before


def test_neither_is_a_file_that_came_through_standard_input():
    with open("lifetimes.csv") as measurements:
        assert "standard input" in run("adjust", "-", "-o", "lifetimes.csv", stdin=measurements, status=2).stderr


def test_the_report_replaces_neither_its_database_nor_a_table():
    assert "is a database" in run("run", "--db", "out/report.pdf", "--out", "out", status=2).stderr
    Path("report.md").write_text("| | a | b |\n|---|---|---|\n| a | 1 | 0.5 |\n| b | 0.5 | 1 |\n")
    assert "also uses" in run("run", "report.md", "--out", ".", status=2).stderr
    assert check("report.md")["n"] == 2


@pytest.mark.parametrize("command, name", [("repair", "table.csv"), ("round", "result.csv")])
def test_repair_and_round_work_in_place_and_keep_the_permissions_and_links(command, name):
    before = Path(name).read_text()
    os.chmod(name, 0o640)
    os.symlink(name, "link.csv")
    run(command, "link.csv", "-o", "link.csv")
    assert Path(name).read_text() != before and check(name)["verdict"] == "positive_definite"
    assert stat.S_IMODE(os.stat(name).st_mode) == 0o640 and os.path.islink("link.csv")
