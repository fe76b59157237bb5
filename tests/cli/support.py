"""What the end-to-end tests share: the program, the reference data, and exact arithmetic of their own."""

import contextlib
import csv
import hashlib
import json
import os
import pty
import re
import shutil
import sqlite3
import subprocess
import termios
from fractions import Fraction
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("CONSTAUDIT_BUILD", ROOT / "build"))
PROGRAM = BUILD / "constaudit"
DATA = Path(os.environ.get("CONSTAUDIT_REFERENCE", ROOT.parent / "shared")) / "data"
IN_CI = os.environ.get("CI") == "true"
STANDING_IN = not DATA.is_dir() and not IN_CI
BAD_PDG_TABLE = "tau NOBODY 24A" if STANDING_IN else "tau ABDALLAH 06A"
YEARS = [str(year) for year in range(1998, 2023, 4)]
CXXFLAGS = os.environ.get("CONSTAUDIT_CXXFLAGS", "")
PORTABLE = os.environ.get("CONSTAUDIT_PORTABLE") == "1"  # built with the fallbacks of core/platform
SANITIZED = "-fsanitize" in CXXFLAGS
VIEWS = ("audit_summary", "negative_cases", "eigenvalues", "constants", "findings", "remedies", "release_changes",
         "recovered_constants")


def go_without(what):
    """Skips a test for want of something, except in CI, which must have everything."""
    (pytest.fail if IN_CI else pytest.skip)(what)


def system_tool(name):
    """The path of a program that conda-forge does not have."""
    return shutil.which(name) or go_without(f"{name} is not installed")


def run(*args, status=0, env=None, **options):
    """Runs the program, and requires this exit status, or one of these."""
    result = subprocess.run([PROGRAM, *map(str, args)], capture_output=True, encoding="utf-8", errors="replace",
                            env={**os.environ, **(env or {})}, check=False, **options)
    assert result.returncode in (status if isinstance(status, tuple) else (status,)), result.stderr + result.stdout
    return result


def run_json(*args, **options):
    return json.loads(run(*args, "--json", **options).stdout)


def check(*args, status=(0, 1), **options):
    """The one table that `check` finds."""
    (table,) = run_json("check", *args, status=status, **options)["tables"]
    return table


def codes(table):
    return {finding["code"] for finding in table["findings"]}


def query(database, sql, *parameters):
    """With Python's own SQLite, as a researcher would."""
    with contextlib.closing(sqlite3.connect(database, timeout=60)) as connection:
        return connection.execute(sql, parameters).fetchall()


def views_of(database):
    """Everything that a user can see, but times."""
    def rows(view):
        names = [name for _, name, *_ in query(database, f"PRAGMA table_info({view})") if name != "audited_at"]
        return query(database, f"SELECT {', '.join(names)} FROM {view}")
    return {view: rows(view) for view in VIEWS if query(database, f"PRAGMA table_info({view})")}


def files_of(folder):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in sorted(folder.rglob("*")) if path.is_file() and not path.name.startswith(".")}


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_square(path):
    """The labels and exact entries of a square CSV with a label row and column."""
    with open(path, newline="", encoding="utf-8") as file:
        head, *rows = csv.reader(file)
    return head[1:], [[Fraction(cell) for cell in row[1:]] for row in rows]


def read_corrcoef(path):
    """NIST's coefficients as text, by pair of keys."""
    lines = (line.split() for line in path.read_text().splitlines())
    return {(words[0], words[1]): words[2] for words in lines if len(words) == 3 and words[1] != "---"}


def from_triangle(rows):
    lower = [[Fraction(cell) for cell in row.split()] for row in rows]
    return [[lower[max(i, j)][min(i, j)] for j in range(len(lower))] for i in range(len(lower))]


def is_positive_definite(matrix):
    rest = [list(row) for row in matrix]
    while rest and rest[0][0] > 0:
        top, *rest = rest
        rest = [[entry - row[0] * above / top[0] for entry, above in zip(row[1:], top[1:])] for row in rest]
    return not rest


def at_terminal(*args):
    """What a person sees, without colours: stdout and stderr on one terminal, 100 columns wide."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (50, 100))
    with subprocess.Popen([PROGRAM, *map(str, args)], stdout=theirs, stderr=theirs,
                          env={**os.environ, "NO_COLOR": "1"}):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):  # how Linux says that the program has ended
            while part := os.read(ours, 65536):
                shown += part
    os.close(ours)
    return re.sub(r"\x1b\[[\d;]*[mK]|\r", "", shown.decode())


def redo_hashes(bundle):
    package = json.loads((bundle / "datapackage.json").read_text())
    for resource in package["resources"]:
        content = (bundle / resource["path"]).read_bytes()
        resource.update(bytes=len(content), hash="sha256:" + hashlib.sha256(content).hexdigest())
    (bundle / "datapackage.json").write_text(json.dumps(package))
