"""A data centre tries its next release, here that of 2018 under a new year, before it publishes."""

import re
from pathlib import Path

import pytest

from support import query, run, run_json

SLIPS = {
    "bohrrada0": ("Bohr radius", "109 03", "190 03", "contradicts_release"),
    "mp": ("proton mass", "0.000 000 000 51", "0.000 000 005 10", "contradicts_release"),
    "mmu": ("muon mass", " kg", " u", "wrong_unit"),
}


def write_draft(published, changes=(), year="2018", as_year="2026"):
    """Each change is a constant's name, and a text to replace on its line. Returns the numbers of those lines."""
    Path("draft").mkdir()
    nist = published / "codata/nist"
    matrix = (nist / f"corrcoef{year}.txt").read_text()
    Path(f"draft/corrcoef{as_year}.txt").write_text(matrix.replace(year, as_year, 1))
    lines = (nist / f"allascii_{year}.txt").read_text().replace(year, as_year, 1).splitlines()
    numbers = []
    for name, old, new, *_ in changes:
        (k,) = (k for k, line in enumerate(lines) if re.match(rf" ?{name}  ", line))
        assert old in lines[k]
        lines[k] = lines[k].replace(old, new, 1)
        numbers.append(k + 1)
    Path(f"draft/allascii_{as_year}.txt").write_text("\n".join(lines) + "\n")
    return numbers


def findings_on_listing(*options, status):
    (listing,) = run_json("check", "draft", *options, status=status)["value_tables"]
    return listing["findings"]


def test_a_clean_draft_passes_although_its_matrix_is_indefinite(published):
    write_draft(published)
    assert not [found for found in findings_on_listing("--fail-on", "error", status=0) if found["severity"] == "error"]
    run("check", "draft", "--checks", "spectrum", status=1)
    run("check", "draft", "--checks", "spectrum", "--fail-on", "never")
    run("run", "draft", "--fail-on", "new-error")


def test_check_names_each_slip_with_its_line(published):
    lines = write_draft(published, SLIPS.values())
    errors = {found["quantities"][0]: found for found in findings_on_listing("--fail-on", "error", status=1)
              if found["severity"] == "error"}
    assert {key: found["code"] for key, found in errors.items()} == {key: slip[3] for key, slip in SLIPS.items()}
    for key, line in zip(SLIPS, lines):
        assert f"line {line}" in errors[key]["message"]
    assert "5.2917721090" in errors["bohrrada0"]["message"] and "the unit kg" in errors["mmu"]["message"]


def test_run_charges_them_too(published):
    write_draft(published, SLIPS.values())
    run("run", "draft", "--fail-on", "new-error", status=1)
    assert sorted(query("constaudit.db", "SELECT quantities FROM findings WHERE release = '2026' "
                        "AND severity = 'error'")) == [(key,) for key in sorted(SLIPS)]
    report = Path("report/report.md").read_text()
    assert "no mistake" not in report and "contradict the rest of their release, which is an error: 3 in 2026" in report


def test_a_last_digit_stays_a_warning(published):
    write_draft(published, [("Bohr radius", "109 03", "109 08")])
    found = findings_on_listing("--fail-on", "error", status=0)
    assert [each["severity"] for each in found if "bohrrada0" in each["message"]] == ["warning"]


def test_a_listing_is_checked_without_its_matrix(published):
    write_draft(published, [SLIPS["bohrrada0"]])
    Path("draft/corrcoef2026.txt").unlink()
    assert [(found["code"], found["quantities"]) for found in findings_on_listing("--fail-on", "error", status=1)
            if found["severity"] == "error"] == [("contradicts_release", ["bohrrada0"])]


@pytest.mark.parametrize("key, name, exponent", [
    ("me", "electron mass", "e-31"), ("bg", "Newtonian constant of gravitation", "e-11"),
    ("gf", "Fermi coupling constant", "e-5")])
def test_an_absurd_exponent_is_named_and_stops_no_later_run(published, key, name, exponent):
    (line,) = write_draft(published, [(name, exponent, "e310")])
    run("run", "draft")
    assert [message for message, in query("constaudit.db", "SELECT message FROM findings WHERE release = '2026'")
            if f"'{key}'" in message and f"line {line}" in message]
    Path("report/report.html").unlink()
    run("run")
    run("verify", "report/bundle")
    assert Path("report/report.html").exists()
