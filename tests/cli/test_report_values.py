"""The recommended values that a report prints, against NIST's listing of the same release."""

import json
import re
from pathlib import Path

import pytest

from support import query, run, run_json

REPORT = """CODATA recommended values of the fundamental physical constants: 2030
\f
TABLE IX. The CODATA recommended values of the fundamental constants of physics and chemistry.
Quantity                       Symbol      Numerical value                   Unit        uncert. ur
                                           UNIVERSAL
speed of light in vacuum       c           299 792 458                       m s−1       (exact)
Planck constant                h           6.626 0701共12兲 ⫻ 10−34            Js          1.7 ⫻ 10−7
  in eV s                                  4.135 667 11(35) × 10   −15
                                                                             eV s        8.5 × 10−8
                                                                −31
electron mass                  me          9.109 3811(16) × 10               kg          1.7 × 10−7
                                           5:485 799 0911ð24Þ \x02 10\x014        u           4:4 \x02 10\x0110
electron magnetic moment       μe          {moment} × 10−26          J T−1       8.6 × 10−8
  to nuclear magneton ratio    μe/μN       − 1 838.281 971 11(85)                        4.6 × 10−10
electron-muon                  μe/μμ       206.766 9811(54)                              2.6 × 10−8
  magnetic moment ratio
\f
TABLE IX. (Continued)
{row}
electron-tau mass ratio        me/mτ       2.875 11(47) × 10−4                           1.6 × 10−4
 a
   The value of F for coulometry is 96 485.311(16) [1.7 × 10−7] when the current is conventional.
TABLE X. The values of some energy equivalents derived from the relations E = mc2.
 1 K     (1 K)k = 1.380 6511(24) × 10−23 J     (1 K)k/h = 2.083 6611(36) × 1010 Hz
"""
SOUND_ROW = "electron-muon mass ratio       me/mμ       4.836 331 11(13) × 10−3                       2.6 × 10−8"
LISTED = {
    "speed of light in vacuum": ("299 792 458", "(exact)", "m s^-1"),
    "Planck constant": ("6.626 0701 e-34", "0.000 0012 e-34", "J s"),
    "Planck constant in eV s": ("4.135 667 11 e-15", "0.000 000 35 e-15", "eV s"),
    "electron mass": ("9.109 3811 e-31", "0.000 0016 e-31", "kg"),
    "electron mass in u": ("5.485 799 0911 e-4", "0.000 000 0024 e-4", "u"),
    "electron mag. mom.": ("-928.476 411 e-26", "0.000 080 e-26", "J T^-1"),
    "electron mag. mom. to nuclear magneton ratio": ("-1838.281 971 11", "0.000 000 85", ""),
    "electron-muon mag. mom. ratio": ("206.766 9811", "0.000 0054", ""),
    "electron-muon mass ratio": ("4.836 331 11 e-3", "0.000 000 13 e-3", ""),
    "electron-tau mass ratio": ("2.875 11 e-4", "0.000 47 e-4", ""),
    "kelvin-joule relationship": ("1.380 6511 e-23", "0.000 0024 e-23", "J"),
    "kelvin-hertz relationship": ("2.083 6611 e10", "0.000 0036 e10", "Hz"),
}
LISTING = ("Fundamental Physical Constants --- Complete Listing\n2030 CODATA adjustment\n\n"
           "  Quantity    Value    Uncertainty    Unit\n" + "-" * 60 + "\n"
           + "".join("    ".join((name, *fields)) + "\n" for name, fields in LISTED.items()))


def findings_in(database, release):
    return query(database, "SELECT code, severity, quantities, message FROM findings "
                 "WHERE release = ? AND table_name = 'values in report'", release)


def compare(moment="−928.476 411(80)", row=SOUND_ROW):
    Path("report.txt").write_text(REPORT.format(moment=moment, row=row))
    Path("listing.txt").write_text(LISTING)
    run("ingest", "report.txt", "listing.txt")
    run("audit")
    return {code: (severity, message) for code, severity, _, message in findings_in("constaudit.db", "2030")}


def test_rows_are_read_however_they_are_broken_or_garbled():
    assert compare() == {
        "report_compared": ("info", "We compared 12 values in the report with NIST's listing, and 12 agree.")}


@pytest.mark.parametrize("moment, how, quoted", [
    ("−928.476 412(80)", "by one in the last digit", "-9.284 764 12(80)e-24"),
    ("−928.476 411(81)", "by one in the last digit", "-9.284 764 11(81)e-24"),
    ("−928.467 411(80)", "by more than the last digit", "-9.284 674 11(80)e-24"),
    ("−92.847 6411(80)", "by more than the last digit", "-9.284 764 11(80)e-25"),
])
def test_a_difference_is_a_warning_that_quotes_both(moment, how, quoted):
    severity, message = compare(moment)["report_differs_from_listing"]
    assert severity == "warning" and how in message
    assert f"the report has {quoted} and the listing -9.284 764 11(80)e-24" in message


def test_fewer_digits_are_no_difference():
    assert set(compare("−928.476 41(8)")) == {"report_compared"}


@pytest.mark.parametrize("moment", ["928.476 411(80)", "−141.060 671(12)"])
def test_what_may_be_our_misreading_is_no_charge(moment):
    findings = compare(moment)
    assert set(findings) == {"report_compared"}
    assert "We may have misread 1 further row" in findings["report_compared"][1]


@pytest.mark.parametrize("old, new, named", [
    ("4.836", "À4.836", "4.836 331 11(13)"),
    ("× 10−3", "Â 10−3", "4.836 331 11(13)"),
    ("10−3", "10À3", "4.836 331 11(13)"),
    ("4.836", "4,836", "4,836 331 11(13)"),
    ("electron-muon", "electron-pion", "4.836 331 11(13)"),
    ("10−3     ", "10−3   kg", "4.836 331 11(13)"),
])
def test_a_row_that_cannot_be_read_is_named_and_spoils_no_other(old, new, named):
    findings = compare(row=SOUND_ROW.replace(old, new))
    assert set(findings) == {"report_compared", "rows_not_read"}
    assert f"{named} in table IX on page 3" in findings["rows_not_read"][1]
    assert findings["report_compared"][1].endswith("11 values in the report with NIST's listing, and 11 agree.")


def test_the_values_in_a_report_never_stand_in_for_the_listing():
    Path("report.txt").write_text(REPORT.format(moment="−928.476 412(80)", row=SOUND_ROW))
    run("run", "report.txt")
    assert "not compared" in findings_in("constaudit.db", "2030")[0][3]
    assert "2030" not in json.dumps(run_json("show", "me"))
    Path("listing.txt").write_text(LISTING)
    run("run", "listing.txt")
    assert query("constaudit.db", "SELECT value, table_name FROM constants "
                 "WHERE release = '2030' AND key = 'muem'") == [(-928.476411e-26, "listing")]
    assert "-9.284 764 12(80)" in Path("report/report.md").read_text().replace("−", "-")
    run("verify", "report/bundle")


def test_the_published_reports(data):
    run("ingest", *data.glob("reports/*.pdf"), *data.glob("codata/nist/allascii*"))
    run("audit")
    seven = {"k", "kj", "muem", "jminv", "esmp", "mpc2mev", "bwien"}
    for release, compared, unread, differing in [
            ("1998", 296, 0, [{"mu0"}]), ("2002", 300, 0, [{"rydchz"}, seven]), ("2006", 316, 1, []),
            ("2010", 326, 1, []), ("2014", 327, 0, []), ("2018", 330, 1, [])]:
        findings = findings_in("constaudit.db", release)
        assert [set(re.findall(r"\w+", keys)) for _, severity, keys, _ in findings if severity != "info"] == differing
        said = " ".join(message for *_, message in findings)
        assert f"We compared {compared} values" in said and "misread" not in said
        assert said.count(" on page ") == unread
