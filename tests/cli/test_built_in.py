"""The built-in releases: they work with nothing else, and still agree with the published files."""

import csv
import json
import os
import subprocess
from decimal import Decimal
from pathlib import Path

import numpy
import pytest

from nist_files import write_releases
from support import BUILD, ROOT, STANDING_IN, YEARS, go_without, query, read_corrcoef, rows_of, run, run_json

RYDBERG = ["propagate", "--release", "2022", "-f", "Ry = alph^2*me*c/(2*h)"]

# Where NIST's listing has a wrong unit or none, a recovered value has that of its formula.
CORRECTED_UNITS = {("1998", "kj90"): "Hz V^-1", **{(year, key): unit for year in ("2010", "2014") for key, unit in (
    ("mnmmp", "kg"), ("mnmmpu", "u"), ("mnmmpc2", "J"), ("mnmmpc2mev", "MeV"))}}


def exported(year, *flags):
    run("export", "--release", year, "-o", "constants.json", *flags)
    return json.loads(Path("constants.json").read_text())


def relative_factor(constants):
    return dict(zip(constants["keys"], numpy.array(constants["factor"]) / numpy.abs(constants["values"])[:, None]))


@pytest.mark.parametrize("command, said", [
    (RYDBERG, "as recovered by constaudit (built in)"),
    ([*RYDBERG, "--as-published"], "rounded as NIST printed them"),
    (["show", "mp"], "not from NIST's own files"),
    (["recover", "--release", "1998"], "not the publisher's own figures"),
    (["rebuild", "--release", "2010"], "not the publisher's own figures"),
    (["export", "--release", "2006", "-o", os.devnull, "--format", "csv"], "not the publisher's own figures"),
    (["diff", "2014", "2018"], "rounded as NIST printed them"),
    (["check", ROOT / "examples/constants.h", "--against", "CODATA"], "rounded as NIST printed them")])
def test_a_command_needs_no_database_makes_none_and_says_whose_numbers_it_gives(command, said):
    result = run(*command, status=(0, 1))
    assert said in " ".join((result.stdout + result.stderr).split())
    assert os.listdir() == []


def test_a_database_that_is_named_must_exist():
    assert "no such database" in run(*RYDBERG, "--db", "typo.db", status=2).stderr
    assert "1998, 2002" in run("recover", "--release", "2030", status=2).stderr


def test_the_principal_values_of_1986_are_known():
    Path("old.f").write_text("      BOLTZ = 1.380658D-23\n      AMU = 1.6605402D-27\n      GRAV = 6.67259D-11\n")
    found = run_json("check", "old.f", "--against", "CODATA", status=1)["constants"]
    assert [(entry["key"], entry["status"], entry["release"]) for entry in found] == [
        ("k", "stale", "1986"), ("u", "stale", "1986"), ("bg", "stale", "1986")]


def test_a_plain_run_fills_the_recovered_views_and_no_published_one(catalogue):
    counts = query("constaudit.db", "SELECT release, provenance, count(*) > 300 FROM recovered_constants GROUP BY 1, 2")
    assert counts == [(year, "built_in", 1) for year in YEARS]
    assert query("constaudit.db", "SELECT DISTINCT release FROM recovered_correlations WHERE a = 'me' AND b = 'mp' "
                 "ORDER BY 1") == [(year,) for year in YEARS]
    for view in ("constants", "correlations", "findings"):
        assert query("constaudit.db", f"SELECT * FROM {view} WHERE table_name IN ('listing', 'full')") == []
    report = " ".join((catalogue / "report/report.md").read_text().split())
    assert "without NIST's listing of values for every release from 1998 to 2022" in report
    assert "constaudit run --fetch" in report and "Of 474 products and quotients" in report


def test_a_value_that_the_print_does_not_pin_gets_a_warning():
    (table,) = run_json("propagate", "--release", "2014", "-f", "d = rd^2 - rp^2")["tables"]
    assert any("The value of 'd' is poorly pinned" in warning for warning in table["warnings"])
    # Each radius is anywhere within half of 0.0001 fm, and nothing else in the release depends on it.
    spread = numpy.hypot(2 * 2.1413, 2 * 0.8751) * 1e-4 / numpy.sqrt(12) * 1e-30
    assert table["values"][0]["value_range"] == pytest.approx(2 * spread, rel=0.2, abs=0)
    constants = exported("2014", "--only", "rd,c")
    assert constants["value_ranges"] == pytest.approx([2e-19 / numpy.sqrt(12), 0], rel=0.2, abs=0)
    assert 0 < constants["uncertainty_ranges"][0] < constants["uncertainties"][0] / 20


@pytest.mark.parametrize("year", YEARS[:5])
def test_every_relative_covariance_of_the_report_comes_back(data, year):
    rows = relative_factor(exported(year))
    printed = rows_of(data / f"codata/printed/selected{year}_as_printed.csv")
    for i, row in enumerate(printed):
        for other in [later["key"] for later in printed[i:]]:
            number = Decimal(row[other])
            ours = Decimal(rows[row["key"]] @ rows[other] * 1e16)
            assert abs(ours - number) <= Decimal(5).scaleb(number.as_tuple().exponent - 1), (row["key"], other)
    assert run_json("recover", "--release", year)["recovery"]["checked"]["covariances"] == 28


@pytest.mark.parametrize("year", YEARS)
def test_our_rounding_is_what_nist_printed(data, year):
    run("ingest", *data.glob(f"codata/nist/*{year}.txt"), "--db", "nist.db")
    listing = "FROM provenance JOIN quantities USING (revision_id) WHERE table_name ="
    listed = {key: (Decimal(value), Decimal(uncertainty), unit) for key, value, uncertainty, unit in query(
        "nist.db", f"SELECT key, value_exact, uncertainty_exact, unit {listing} 'listing'")}
    run("export", "--release", year, "--as-published", "-o", "ours.csv")
    with open("ours.csv", newline="") as file:
        rows = list(csv.DictReader((line for line in file if not line.startswith("#")), skipinitialspace=True))
    ours = {row["quantity"]: row for row in rows}
    assert len(ours) > 0.97 * len(listed)  # the rest have no printed correlations
    for key, row in ours.items():
        value, uncertainty, unit = listed[key]
        if (year, key) != ("1998", "mu0"):
            assert Decimal(row["value"].rstrip(".")).as_tuple() == value.as_tuple(), key
        assert Decimal(row["uncertainty"]) == uncertainty, key
        assert row["unit"] == CORRECTED_UNITS.get((year, key), unit), key
    stable = dict(query("nist.db", f"SELECT published_key, key {listing} 'full'"))
    for (a, b), r in read_corrcoef(data / f"codata/nist/corrcoef{year}.txt").items() if stable else ():
        if stable[a] in ours and stable[b] in ours and not (year == "2002" and {a, b} & {"uev90", "hrev90"}):
            assert Decimal(ours[stable[a]][stable[b]]) == Decimal(r), (a, b)


@pytest.mark.parametrize("year", YEARS)
def test_the_answer_is_the_same_with_the_published_files_loaded(database, year):
    if STANDING_IN and year == "1998":
        go_without("only NIST's own file has the correlations of the two radii of 1998")
    alone, loaded = (run_json("recover", "--release", year, *flags)["recovery"] for flags in ((), ("--db", database)))
    assert (alone["provenance"], loaded["provenance"]) == ("built_in", "verified")
    of_the_files = () if STANDING_IN else ("files", "checked", "outliers", "harm", "constants")
    for field in ("factor", *of_the_files):
        assert alone[field] == loaded[field], field
    numbers = [{constant["key"]: (constant["value"], constant["sensitivities"]) for constant in recovery["constants"]}
               for recovery in (alone, loaded)]
    assert len(numbers[1]) > 300 and numbers[1].items() <= numbers[0].items()


def test_the_stand_ins_hold_the_numbers_of_the_real_files(data, database):
    """So that what passes on them without the reference data says something about the real ones."""
    write_releases(Path("ours").resolve())
    run("ingest", "ours/web2022/corr2022_matrix.csv", "--source", "CODATA", "--release", "2022")
    run("ingest", "ours/nist")
    values = ("SELECT release, key, unit, value, uncertainty, exact, cut FROM constants "
              "WHERE table_name = 'listing' AND release >= '1998' AND via IS NULL")
    real, ours = (set(query(path, values)) for path in (database, "constaudit.db"))
    assert len(real) == len(ours) and {row[:2] for row in real - ours} == {("1998", "mu0"), *CORRECTED_UNITS}
    for year in YEARS:
        real, ours = ({(a, b): r for a, b, r in query(
            path, "SELECT a, b, r FROM correlations WHERE table_name = 'full' AND release = ?", year)}
            for path in (database, "constaudit.db"))
        outliers = run_json("recover", "--release", year, "--db", database)["recovery"]["outliers"]
        faulty = {outlier["key"] for outlier in outliers}
        assert len(real.keys() & ours.keys()) > 0.89 * len(real), year  # the rest are of keys with no value
        assert [pair for pair in real.keys() & ours.keys() if real[pair] != ours[pair] and not faulty & {*pair}] == []


@pytest.fixture
def changed_listing(published, catalogue):
    """2014's, with another Fermi constant, on which no other value depends."""
    text = (published / "codata/nist/allascii_2014.txt").read_text()
    Path("listing.txt").write_text(text.replace("1.166 3787 e-5", "1.166 3797 e-5"))
    return "listing.txt"


def fermi_constant(provenance, value):
    """The views and the commands must agree on it, and on where it is from. Returns the warnings."""
    run("audit")
    expected = pytest.approx(value, abs=5e-13)
    assert query("constaudit.db", "SELECT release, provenance FROM recovered_constants GROUP BY 1, 2") == [
        (year, provenance if year == "2014" else "built_in") for year in YEARS]
    assert query("constaudit.db", "SELECT value FROM recovered_constants WHERE release = '2014' AND key = 'gf'") == [
        (expected,)]
    assert query("constaudit.db", "SELECT r FROM recovered_correlations WHERE release = '2014' AND a = 'e' "
                 "AND b = 'h'") == [(pytest.approx(0.99983, abs=1e-5),)]
    assert run_json("recover", "--release", "2014")["recovery"]["provenance"] == provenance
    (table,) = run_json("propagate", "--release", "2014", "-f", "gf")["tables"]
    assert float(table["values"][0]["value"]) == expected
    return " ".join(table["warnings"])


def test_a_changed_listing_with_its_matrix_is_a_revision(published, changed_listing):
    run("ingest", changed_listing, published / "codata/nist/corrcoef2014.txt")
    assert "so it was recovered from those files" in fermi_constant("revised", 1.1663797e-5)
    recovery = run_json("recover", "--release", "2014")["recovery"]
    assert (recovery["reproduces"], recovery["outliers"], recovery["checked"]["covariances"]) == (True, [], 0)
    assert query("constaudit.db", "SELECT * FROM findings WHERE code = 'recovery_outlier'") == []


def test_a_changed_listing_alone_contradicts_the_built_in_release(published, changed_listing):
    run("ingest", published / "codata/nist/allascii_2014.txt")
    assert "differ" not in fermi_constant("built_in", 1.1663787e-5)
    run("ingest", changed_listing)
    assert "which is used all the same" in fermi_constant("contradicted", 1.1663787e-5)


def test_withdrawing_the_whole_matrix_brings_the_built_in_release_back(published, changed_listing):
    run("ingest", changed_listing, published / "codata/nist/corrcoef2014.txt")
    fermi_constant("revised", 1.1663797e-5)
    run("withdraw", "CODATA", "2014", "full")
    fermi_constant("contradicted", 1.1663787e-5)
    run("withdraw", "CODATA", "2014", "listing")
    assert "differ" not in fermi_constant("built_in", 1.1663787e-5)


def test_the_script_remakes_them(data):
    """A fit ends a little differently on each processor, so the numbers need only agree within their ranges."""
    subprocess.run([ROOT / "scripts/remake-releases", data, "."], env={**os.environ, "CONSTAUDIT_BUILD": BUILD},
                   check=True)
    for year in YEARS:
        kept, remade = ((folder / f"codata-{year}.catalogue").read_text().splitlines()
                        for folder in (ROOT / "data/releases", Path()))
        exact = ("file =", "checked =", "harm =", "constant =", "decimals =")
        assert [line for line in kept if line.startswith(exact)] == [line for line in remade if line.startswith(exact)]
        constants = exported(year)
        for line in remade:
            kind, _, fields = line.partition(" = ")
            key, _, numbers = fields.partition(" | ")
            if kind in ("value", "factor") and key in constants["keys"]:
                i = constants["keys"].index(key)
                if kind == "value":
                    assert abs(Decimal(numbers) - Decimal(constants["value_texts"][i])) <= constants["value_ranges"][i]
                else:
                    uncertainty = numpy.linalg.norm(numpy.array(numbers.split(), float) * constants["values"][i])
                    assert abs(uncertainty - constants["uncertainties"][i]) <= constants["uncertainty_ranges"][i]
