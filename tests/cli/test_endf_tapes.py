"""ENDF-6 files as they are kept: their forms, their headers, their damage, and whole libraries."""

import gzip
import re
import zipfile
from pathlib import Path

import pytest

from endf_files import block, cont, derived, material, reaction, rectangle, steps, tape, triangle, write
from support import check, query, run, run_json

EDGES = [1e-5, 1e3, 1e6, 2e7]
VALID = {(33, 2): reaction(block(2, triangle(EDGES, [[0.04, 0.01, 0], [0.01, 0.09, 0.02], [0, 0.02, 0.01]])))}
WRONG = {(33, 4): reaction(block(4, triangle(EDGES, [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]])))}


def names(*args, status=0):
    return [table["name"] for table in run_json("check", *args, status=status)["tables"]]


def test_a_tape_is_known_by_its_content_in_every_form():
    text = tape(material(VALID))
    forms = [text, tape(material(VALID), numbered=False), text.replace("\n", "\r\n"), text.split("\n", 1)[1],
             text.replace(" 4.000000-2", " 4.0000E-02").replace(" 9.000000-2", "0.090000000"), text + "\n\n",
             text.replace(" 26-Fe- 56    ", " 26-Fe- 56 Noé")]
    expected = check(write(VALID))["eigenvalues"]
    for content in [*(form.encode() for form in forms), gzip.compress(text.encode())]:
        Path("table.csv").write_bytes(content)
        table = check("table.csv")
        assert (table["name"], table["eigenvalues"]) == ("Fe-56 MF33 MT2", expected)


def test_a_tape_may_have_several_materials_and_tapes_may_be_joined():
    nickel = material(VALID, mat=2825, nuclide=" 28-Ni- 58 ")
    hydrogen = material({}, mat=125, nuclide="  1-H -  1 ")
    Path("tapes").write_text(tape(material(VALID), hydrogen, nickel) + tape(material(VALID)))
    assert names("tapes") == ["Fe-56 MF33 MT2", "Ni-58 MF33 MT2", "Fe-56 (2) MF33 MT2"]
    assert names(write(VALID), "--name", "mine") == ["mine MF33 MT2"]


@pytest.mark.parametrize("name, label, library, expected", [
    ("a", "----JENDL-4.0", (6, 4, 0), ("JENDL", "4.0")), ("a", "----TENDL-2021", (17, 2019, 1), ("TENDL", "2021")),
    ("a", "----ENDF/B-VII", (0, 7, 0), ("ENDF/B", "VII.0")), ("a", "", (0, 8, 0), ("ENDF/B", "VIII.0")),
    ("a", "----ENDF/B-VIII.1", (0, 8, 1), ("ENDF/B", "VIII.1")),
    ("a", "----ENDF/B-VIII", (0, 8, 1), ("ENDF/B", "VIII.1 unconfirmed")),
    ("a-beta2.endf", "----ENDF/B-VIII.1", (0, 8, 1), ("ENDF/B", "VIII.1 beta")),
    ("a", "----JEFF-4T2", (2, 4, 0), ("JEFF", "4T2"))])
def test_the_source_and_release_are_the_headers(name, label, library, expected):
    table = check(write(VALID, name, label=label, library=library))
    assert (table["source"], table["release"]) == expected


def test_every_covariance_that_is_not_read_is_named():
    foreign = block(18, rectangle([1, 2], [1, 2], [[0.1]]), mat=9228)
    path = write({(33, 1): reaction(block(1, nc=[derived(1e-5, 2e7)])), (34, 2): cont(), (40, 4): cont(),
                  (33, 18): reaction(block(18, steps(1, [1, 2], [0.1])), foreign)})
    for output in (run("check", path).stdout, run("check", path, "--json").stdout):
        for part in ("MF33 MT1 (derived)", "MF33 MT18 (blocks with other materials)", "MF34 MT2", "MF40 MT4"):
            assert part in " ".join(output.split())
    assert "only MF34 MT2" in run("check", write({(34, 2): cont()}), status=2).stderr


@pytest.mark.parametrize("old, new, cause", [
    (" 9.000000-2", " 9.0000x0-2", "is not a number"),
    ("         10          4", "99999999999          4", "is said to have 99999999999 numbers"),
    ("         10          4", "         10          3", "on its grid needs 6"),
    ("         10          4", "         10         -4", "cannot hold a grid"),
    ("          1          5", "          1         12", "LB=12"),
    ("          2          0          1", "          2          0  999999999", "NI is 999999999"),
    ("          2          0          1", "          2          0          0", "do not account for this line"),
    (" 1.000000+6", " 1.000000+2", "must ascend")])
def test_a_damaged_section_is_placed_and_costs_only_itself(old, new, cause):
    Path("bad").write_text(tape(material(VALID | WRONG)).replace(old, new, 1))
    result = run("check", "bad", "--json", status=2)
    assert re.search(rf"bad: line 1[2-5], MAT 2631 MF33 MT2: .*{cause}", result.stderr), result.stderr
    assert '"Fe-56 MF33 MT4"' in result.stdout


def test_a_truncated_file_is_refused_wherever_it_ends_and_the_others_are_loaded():
    text = tape(material(VALID | WRONG))
    Path("library").mkdir()
    ends = range(2 * 81, len(text) - 2 * 81, 67)
    for end in ends:
        Path(f"library/cut{end}").write_text(text[:end])
    write(VALID, "library/whole")
    failures = run("ingest", "library", "--verbose", status=2).stderr
    assert len(re.findall(r"cut\d+: line \d+, MAT 2631 MF\d+ MT\d+: ", failures)) == len(ends), failures
    assert query("constaudit.db", "SELECT source, release, name FROM tables") == [("JEFF", "3.3", "Fe-56 MF33 MT2")]


def test_a_damaged_material_costs_neither_its_tape_nor_its_archive():
    broken = material(VALID)
    broken[11] = broken[11][:40]
    with zipfile.ZipFile("library.zip", "w") as archive:
        archive.writestr("n.endf", tape(broken, material(VALID, mat=2825, nuclide=" 28-Ni- 58 ")))
    assert names("library.zip", status=2) == ["Ni-58 MF33 MT2"]


def test_a_library_gets_a_line_for_each_material_and_details_only_for_errors():
    Path("library").mkdir()
    for k in range(40):
        write(VALID | (WRONG if k == 7 else {}), f"library/{k}", mat=2600 + k, nuclide=f" 26-Fe-{k + 100}")
    shown = run("check", "library", status=1).stdout
    assert shown.count("Read as") == 1 and "Fe-107 MF33 MT4" in shown
    for text in (shown, run("run", "library", status=(0, 1)).stdout):
        assert len(re.findall(r"(?m)^  Fe-1\d\d +1 +0 +0 +[01] ", text)) == 40
    report = Path("report/report.md").read_text()
    assert "Nuclear data" in report and report.count("Fe-139") == 1 and "Fe-107 MF33 MT4" in report
    assert query("constaudit.db", "SELECT count(*) FROM audit_summary WHERE source = 'JEFF'") == [(41,)]
    assert "0 audited" in run("run", "library", status=(0, 1)).stdout
