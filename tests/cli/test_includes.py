"""Adjustments' files that include one another."""

from pathlib import Path

import pytest

from stand_ins import write_files
from support import run, run_json

HEAD = "constaudit catalogue 1\n"
MAIN = HEAD + "[adjustment]\nname = mine\n[include]\n{}\n[data]\ndatum = A | 12.0(6) | | triple(x)\n"


def fitted(path):
    return {value["key"]: float(value["value"]) for value in run_json("adjust", path)["tables"][0]["values"]}


def test_a_path_starts_at_the_including_file_and_each_file_is_taken_once():
    write_files(
        Path("fit"),
        {
            "main.catalogue": MAIN.format("file = parts/a.catalogue\nfile = parts/b.catalogue"),
            "parts/a.catalogue": HEAD
            + "[include]\nfile = b.catalogue\n[definitions]\ndefine = triple(x) = three * x\n",
            "parts/b.catalogue": HEAD + "[include]\nfile = a.catalogue\n[definitions]\ndefine = three = 3\n",
        },
    )
    assert fitted("fit/main.catalogue") == {"x": 4}


def test_a_built_in_adjustment_can_be_included_whole():
    Path("g.catalogue").write_text(HEAD + "[adjustment]\nname = mine\n[include]\nbuilt-in = codata-2018-g\n")
    assert fitted("g.catalogue") == fitted("codata-2018-g")


@pytest.mark.parametrize(
    "line, message",
    [
        ("file = bad.catalogue", "main.catalogue: bad.catalogue: line 3: "),
        ("file = absent.catalogue", "main.catalogue: line 5: absent.catalogue"),
        ("built-in = nothing", "main.catalogue: line 5: 'nothing' is not built in"),
        ("file =", "line 5: 'file' needs a name"),
    ],
)
def test_a_fault_names_the_file_and_the_line(line, message):
    write_files(Path(), {"main.catalogue": MAIN.format(line), "bad.catalogue": HEAD + "[definitions]\ndefine = 1 +\n"})
    assert message in run("adjust", "main.catalogue", status=2).stderr
