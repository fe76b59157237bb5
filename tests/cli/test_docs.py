"""The manual's examples run, and its lists are complete."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import BUILD, ROOT, SANITIZED, at_terminal, check, query, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text()


def blocks(text, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", text)


def run_examples(page):
    shutil.copytree(ROOT / "examples", "examples")
    Path("build").symlink_to(BUILD)
    for script in blocks(page.read_text(), "sh"):
        assert "fetch" not in script
        # Status 1 is an invalid table, which most examples are about.
        result = subprocess.run(["bash", "-c", "trap '(($? == 1)) || exit 2' ERR\n" + script + "true"],
                                env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}, capture_output=True)
        assert result.returncode == 0 and result.stdout, result.stderr


@pytest.mark.parametrize("page", [page for page in PAGES if "```sh\n" in page.read_text()], ids=lambda p: p.name)
def test_the_commands_of_a_page_run_after_a_plain_run(page, catalogue):
    run_examples(page)
    assert page != PAGES[0] or check("repaired.csv")["verdict"] == "positive_definite"


@pytest.mark.parametrize("page", [page for page in PAGES if "```console\n" in page.read_text()], ids=lambda p: p.name)
def test_what_a_page_shows_as_output_is_the_output_in_an_empty_folder(page):
    """A line of three dots stands for lines that are left out."""
    shutil.copytree(ROOT / "examples", "examples")
    for session in blocks(page.read_text(), "console"):
        for command, expected in re.findall(r"(?ms)^\$ constaudit (.*?)\n(.*?)(?=^\$ |\Z)", session):
            pattern = ".*".join(re.escape(" ".join(part.split())) for part in re.split(r"(?m)^\.\.\.$", expected))
            shown = at_terminal(*shlex.split(command))
            assert re.fullmatch(pattern, " ".join(shown.split())), shown


@pytest.mark.skipif(SANITIZED, reason="Python itself is not built with the sanitizer")
@pytest.mark.parametrize("page", [page for page in PAGES if "```pycon\n" in page.read_text()], ids=lambda p: p.name)
def test_what_a_page_shows_of_python_is_what_python_shows(page):
    shutil.copytree(ROOT / "examples", "examples")
    Path("page.txt").write_text("\n".join(blocks(page.read_text(), "pycon")))
    result = subprocess.run([sys.executable, "-m", "doctest", "-o", "ELLIPSIS", "page.txt"], capture_output=True,
                            text=True, env={**os.environ, "PYTHONPATH": str(BUILD / "python")})
    assert (result.returncode, result.stdout) == (0, "")


def test_each_documented_query_has_an_answer(database):
    queries = blocks(text_of("queries.md"), "sql")
    assert len(queries) == 15
    for statement in queries:
        assert len(json.loads(run("sql", statement, "--json", "--db", database).stdout)) == len(
            query(database, statement)) > 0, statement


def test_the_referees_program_accepts_true_certificates_and_no_others(catalogue):
    (program,) = blocks(text_of("bundle.md"), "python")
    # It is there to be read, so it has short lines with one statement each.
    assert ";" not in program and max(map(len, program.splitlines())) <= 120

    def accepts(folder):
        return subprocess.run([sys.executable, "-c", program, folder], capture_output=True).returncode == 0

    Path("wrong.csv").write_text("1\n0.9,1\n0.9,-0.9,1\n")
    Path("covariance.csv").write_text("1.0e-20\n-5.9e-9,1.0e4\n-4.9e-11,1.0e2,1.0\n")
    run("run", "wrong.csv", "covariance.csv")
    answers = []
    for path in Path("report/bundle/tables").glob("*/result.json"):
        result = json.loads(path.read_text())
        if result["verdict"] != "indefinite":
            continue
        assert accepts(path.parent), path
        answers.append(result["rounding"])
        explains = result["rounding"] == "explains"
        box = {"box": {"centre": None, "radius": "0" if explains else "5"}}  # no box at all, or a vast one
        detail = result["rounding_detail"]
        for change in ({"witness": ["1"] + ["0"] * (result["n"] - 1)}, {"rounding_detail": detail | box}):
            path.write_text(json.dumps(result | change))
            assert not accepts(path.parent), (path, change)
        if explains:  # the table itself is in the box, but is not valid
            rows = [line.split(",")[1:] for line in (path.parent / "table.csv").read_text().splitlines()[1:]]
            itself = [" ".join(row[:i + 1]) for i, row in enumerate(rows)]
            path.write_text(json.dumps(result | {"rounding_detail": detail | {"valid_matrix": itself}}))
            assert not accepts(path.parent), path
    assert answers.count("explains") > 10 and "cannot_explain" in answers


def test_every_finding_is_documented_with_its_severity():
    defined = re.findall(r'\{"(\w+)", Severity::(\w+)\}', (ROOT / "core/model/finding.hpp").read_text())
    assert defined and sorted(defined) == sorted(re.findall(r"(?m)^\| `(\w+)` \| (\w+) \|", text_of("findings.md")))


def test_every_view_and_table_is_documented(catalogue):
    page = text_of("database.md")
    for kind, name in query("constaudit.db", "SELECT type, name FROM sqlite_schema WHERE name <> 'current_audits'"):
        if kind == "table":
            assert name in blocks(page, "text")[0]
        elif kind == "view":
            documented = re.findall(r"`(\w+)`", re.search(rf"(?m)^\| `{name}` \|(.*)", page)[1])
            assert ["source", "release", *documented] == [
                column for _, column, *_ in query("constaudit.db", f"PRAGMA table_info({name})")]


def test_every_json_field_of_a_table_is_documented():
    assert [field for field in check(ROOT / "examples/table.csv") if f"`{field}`" not in text_of("commands.md")] == []


def test_every_command_has_an_example_and_every_documented_flag_exists():
    names = re.findall(r"(?m)^  ([a-z]+)  ", run("--help").stdout)
    helps = [run(name, "--help").stdout for name in names]
    assert len(names) == 18 and all(f"Example:\n  constaudit {name} " in text for name, text in zip(names, helps))
    flags = set(re.findall(r"--[a-z][a-z-]*", " ".join(helps)))
    for page in PAGES:
        lines = [line for line in page.read_text().splitlines()
                 if not re.search("cmake|systemctl|bench/run|pip ", line)]
        assert set(re.findall(r"--[a-z][a-z-]*", " ".join(lines))) <= flags, page


def test_every_link_and_named_file_exists():
    for page in PAGES:
        text = page.read_text()
        for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
            assert (page.parent / target).is_file(), (page, target)
            headings = re.findall(r"(?m)^#+ (.*)", (page.parent / target).read_text()) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings], anchor
        for path in re.findall(r"`((?:audit|core|data|examples|ingest|scripts)/[\w./-]+)`", text):
            assert (ROOT / path).exists(), (page, path)
