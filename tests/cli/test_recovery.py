"""Recovered releases, held against NIST's own files and against releases whose truth is known."""

import csv
import json
import math
import re
import runpy
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy
import pytest
from uncertainties import nominal_value, umath

from support import (ROOT, STANDING_IN, YEARS, from_triangle, is_positive_definite, query, read_corrcoef, redo_hashes,
                     run, run_json)
from synthetic import Release


def recovery_of(year, database):
    return run_json("recover", "--release", year, "--db", database)["recovery"]


def listed(database, year):
    """Each value and its uncertainty, with their printed digits."""
    numbers = {}
    for key, value, uncertainty in query(
            database,
            "SELECT q.key, value_exact, uncertainty_exact FROM provenance JOIN quantities q USING (revision_id) "
            "WHERE release = ? AND table_name = 'listing' AND is_current", year):
        numbers[key] = Decimal(value), Decimal(uncertainty)
    return numbers


def rounds_to(number, printed, noise=0):
    half_unit = Decimal(5).scaleb(printed.as_tuple().exponent - 1)
    return abs(Decimal(number) - printed) <= half_unit + abs(printed) * Decimal(noise)


def propagated(year, database, *formulas, flags=()):
    (table,) = run_json("propagate", "--release", year, "--db", database, *flags,
                        *(word for formula in formulas for word in ("-f", formula)))["tables"]
    return table


def recovered_r(database, year):
    return {(a, b): r for a, b,
            r in query(database, "SELECT a, b, r FROM recovered_correlations WHERE release = ?", year)}


def load_2018(published, change):
    """NIST's files of 2018, with `change(a, b, r)` applied to the text of each coefficient."""
    text = re.sub(r"(?m)^( *(\w+) +(\w+) +)(-?[01]\.\d+)", lambda found: found[1] + change(*found.groups()[1:]),
                  (published / "codata/nist/corrcoef2018.txt").read_text())
    Path("corrcoef2018.txt").write_text(text)
    run("ingest", "corrcoef2018.txt", published / "codata/nist/allascii_2018.txt")


@pytest.mark.parametrize("year", YEARS)
def test_each_release_is_reproduced(database, year):
    printed = run_json("recover", "--release", year, "--db", database)
    recovery = printed["recovery"]
    assert recovery["reproduces"] == (recovery["outliers"] == [])
    assert recovery["reproduces"] or not STANDING_IN
    assert recovery["left_out"] == recovery["taken_as_independent"] == []
    assert recovery["checked"]["values"] == len(listed(database, year))
    assert is_positive_definite(from_triangle(printed["tables"][0]["matrix"]))


def test_the_outliers_are_the_known_faults_of_the_real_files(data, database):
    faults = {"1998": {("value", "mu0")}, "2002": {("row", "uev90"), ("row", "hrev90")},
              "2022": {("row", key)
                       for key in "Rukg Ruj Abohrrada0 Ahr Rhrev Ame Nmec2 Nmec2mev Necomwlbar Nme".split()}}
    assert {year: {(outlier["kind"], outlier["key"]) for outlier in recovery_of(year, database)["outliers"]}
            for year in YEARS} == {year: faults.get(year, set()) for year in YEARS}


@pytest.mark.parametrize("year", YEARS[:-1])
def test_the_view_rounds_to_every_coefficient_of_the_file(database, published, year):
    stable = dict(query(database, "SELECT published_key, key FROM provenance JOIN quantities USING (revision_id) "
                        "WHERE release = ? AND table_name = 'full'", year))
    found = recovered_r(database, year)
    for (a, b), text in read_corrcoef(published / f"codata/nist/corrcoef{year}.txt").items():
        if year != "2002" or not {a, b} & {"uev90", "hrev90", "tuev90", "threv90"}:
            assert rounds_to(found.get((stable[a], stable[b]), int(a == b)), Decimal(text)), (a, b)


@pytest.mark.parametrize("year", YEARS)
def test_every_formula_gives_its_listed_value_and_uncertainty(database, year):
    """The package `uncertainties` takes the derivatives here, from the exported independent constants."""
    run("export", "--release", year, "--db", database, "-o", "constants.py")
    exported = runpy.run_path("constants.py")["constants"]
    formulas = {}
    for section in (ROOT / "data/glossary/formulas.catalogue").read_text().split("[formulas]")[1:]:
        if ("releases = 2018-" if year < "2018" else "releases = -2017") not in section:
            formulas.update(re.findall(r"formula = (\w+) \| (.*)", section))

    class Constants(dict):
        def __missing__(self, key):
            return eval(formulas[key].replace("^", "**"), {}, self) if key in formulas else exported[key]

    constants = Constants(pi=math.pi, sqrt=umath.sqrt, log=umath.log)
    for key, (value, uncertainty) in listed(database, year).items():
        found = constants[key]
        if uncertainty:
            assert rounds_to(found.n, value, noise=1e-15) and rounds_to(found.s, uncertainty), key
        elif (year, key) != ("1998", "mu0"):
            unit = Decimal(1).scaleb(value.as_tuple().exponent)  # an exact value may be cut
            assert abs(Decimal(nominal_value(found)) - value) <= unit + abs(value) / 10**15, key


@pytest.mark.parametrize("year", YEARS)
def test_the_relations_that_a_physicist_would_type(database, year):
    numbers = listed(database, year)
    formulas = {"ryd": "alph^2*me*c/(2*h)", "rk": "h/e^2", "mpsme": "mp/me", "mnmmp": "mn - mp"}
    for key, result in zip(formulas, propagated(year, database, *formulas.values())["values"]):
        if key not in numbers:
            assert (key, year < "2010") == ("mnmmp", True)
        elif numbers[key][1]:
            assert rounds_to(result["value"], numbers[key][0]) and rounds_to(result["uncertainty"], numbers[key][1])
        else:
            assert result["value"].startswith(str(numbers[key][0])) and result["uncertainty"] == "0"


def test_the_lost_digits_of_e_and_h(database):
    for year, gap in (("2010", 2.69e-5), ("2014", 1.70e-4)):
        for pair in (("e", "h"), ("h", "e")):
            ((r,),) = query(database, "SELECT r FROM recovered_correlations WHERE release = ? AND a = ? AND b = ?",
                            year, *pair)
            assert 1 - r == pytest.approx(gap, rel=0.01)


def test_as_published_says_how_far_off_it_is(database):
    assert propagated("2022", database, "Ry = alph^2*me*c/(2*h)")["warnings"] == []
    warnings = propagated("2022", database, "Ry = alph^2*me*c/(2*h)", flags=["--as-published"])["warnings"]
    assert "6.6e-5, where the recovered release gives 1.2e-5" in warnings[-1]
    assert any("values have too few digits" in warning for warning in warnings)
    assert "The uncertainty of 'gf' is poorly pinned" in propagated("2006", database, "gf")["warnings"][-1]


def test_digits_that_were_cut_off_come_back(published):
    load_2018(published, lambda a, b, r: f"{Decimal(r).quantize(Decimal('0.001'))}")
    run("audit")
    found = recovered_r("constaudit.db", "2018")
    pairs = query("constaudit.db",
                  "SELECT a, b, a_published, b_published, r FROM correlations WHERE table_name = 'full'")
    truth = read_corrcoef(published / "codata/nist/corrcoef2018.txt")
    cut, recovered = numpy.abs([(r - float(truth[x, y]), found[a, b] - float(truth[x, y]))
                                for a, b, x, y, r in pairs if 0 < abs(float(truth[x, y])) < 1]).T
    gains = numpy.linalg.norm(cut) / numpy.linalg.norm(recovered), numpy.median(cut) / numpy.median(recovered)
    print("gains", gains)
    assert gains[0] >= 3 and gains[1] >= 10
    ranges = {(a, b): reach for a, b, reach in query("constaudit.db",
                                                     "SELECT a, b, r_range FROM recovered_correlations")}
    rounding_of_the_truth = 5e-6
    misses = (recovered - rounding_of_the_truth) / [ranges[a, b] for a, b, x, y, _ in pairs
                                                    if 0 < abs(float(truth[x, y])) < 1]
    print("tail", numpy.mean(misses > 1), misses.max())
    assert numpy.mean(misses > 1) < 0.05 and misses.max() < 3


@pytest.mark.parametrize("pair", [("me", "mp"), ("alph", "mub"), ("mmu", "mumum")])
def test_one_changed_coefficient_is_the_outlier(published, pair):
    load_2018(published, lambda a, b, r: str(Decimal(r) - Decimal("0.00003").copy_sign(Decimal(r)))
              if {a, b} == set(pair) else r)
    (outlier,) = recovery_of("2018", "constaudit.db")["outliers"]
    assert {outlier["key"], outlier["other_key"]} == set(pair) and 2.5 <= outlier["units"] <= 3.5


@pytest.mark.parametrize("name, right, wrong, kind, key", [
    ("electron mass  ", "7015", "7051", "value", "me"), ("Rydberg constant  ", "10 973", "10 937", "value", "ryd"),
    ("proton mass in u", "000 053", "000 035", "uncertainty", "mpu")])
def test_one_changed_value_or_uncertainty_is_the_outlier(published, name, right, wrong, kind, key):
    lines = (published / "codata/nist/allascii_2018.txt").read_text().splitlines(keepends=True)
    Path("listing").write_text("".join(line.replace(right, wrong) if line.startswith(name) else line for line in lines))
    run("ingest", "listing", published / "codata/nist/corrcoef2018.txt")
    assert [(found["kind"], found["key"])
            for found in recovery_of("2018", "constaudit.db")["outliers"]] == [(kind, key)]


def test_the_ranges_hold_the_truth_nine_times_in_ten(database):
    shares = []
    for seed, (year, decimals) in enumerate([("2014", 4), ("2018", 5), ("2006", 3), ("2010", 2)] * 3):
        release = Release(recovery_of(year, database), seed)
        release.load(f"{seed}.db", decimals)
        run("audit", "--db", f"{seed}.db")
        assert recovery_of(year, f"{seed}.db")["outliers"] == []
        shares.append(release.coverage(f"{seed}.db"))
    print("coverage", numpy.mean(shares, axis=0), numpy.min(shares, axis=0))
    values, uncertainties, correlations = numpy.mean(shares, axis=0)
    assert 0.9 <= values < 1 and 0.9 <= uncertainties and 0.9 <= correlations < 1
    widths = query(database, "SELECT uncertainty_range / uncertainty FROM recovered_constants WHERE uncertainty > 0")
    assert numpy.median(widths) < 0.01  # or the ranges would hold the truth only by saying nothing


def test_a_constant_with_no_formula_is_independent_or_left_out(database):
    release = Release(recovery_of("2018", database), 0)
    release.keys[release.keys.index("gf")] = "newcomer"
    release.load("new.db", 5, more="quantity = unrelated | 1.23(4)")
    recovery = recovery_of("2018", "new.db")
    assert (recovery["taken_as_independent"], recovery["left_out"]) == (["newcomer"], ["unrelated"])
    assert recovery["reproduces"] and propagated("2018", "new.db", "newcomer * me")["n"] == 1


def test_without_both_files_it_says_how_to_get_them():
    assert "run --fetch" in run("recover", "--release", "1986", status=2).stderr


def test_every_export_gives_the_rydberg_constant_back(database):
    for name in ("a.csv", "a.json", "a.npz", "codata.py"):
        run("export", "--release", "2014", "--db", database, "-o", name)
    with open("a.csv", newline="") as file:
        rows = list(csv.reader(line for line in file if not line.startswith("#")))[1:]
    from_csv = {"keys": [row[0] for row in rows], "values": [row[3] for row in rows],
                "factor": [row[5:] for row in rows],
                "note": Path("a.csv").read_text()}
    for found in (from_csv, json.loads(Path("a.json").read_text()), numpy.load("a.npz")):
        relative = dict(zip(found["keys"],
                            numpy.array(found["factor"], float) / numpy.array(found["values"], float)[:, None]))
        u = numpy.linalg.norm(2 * relative["alph"] + relative["me"] - relative["h"]) * 10973731.568508
        assert rounds_to(u, Decimal("0.000065"))
        assert "constaudit's reconstruction" in str(found["note"]) and "corrcoef2014.txt" in str(found["note"])
    program = "from codata import *; print(f'{alph**2 * me * c / (2 * h):.2uS}')"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "10973731.568508(65)\n"


def test_the_printed_numbers_are_exported_with_a_factor_only_if_they_have_one(database):
    export = ["export", "--release", "2014", "--db", database, "--as-published", "--only"]
    run(*export, "h,c,bg", "-o", "valid.npz")
    found = numpy.load("valid.npz")
    assert list(found["keys"]) == ["h", "c", "bg"]
    assert numpy.linalg.norm(found["factor"], axis=1) == pytest.approx([8.1e-42, 0, 3.1e-15], abs=0, rel=1e-12)
    assert "indefinite" in run(*export, "e,h,me,alphinv", "-o", "four.json").stderr
    assert json.loads(Path("four.json").read_text())["factor"] is None
    assert "indefinite" in run(*export, "e,h,me,alphinv", "-o", "four.py", status=2).stderr


def scale_factor(recovery):
    recovery["factor"][0] = [f"{Decimal(entry) * Decimal('1.001'):f}" for entry in recovery["factor"][0]]


@pytest.mark.parametrize("forge, fault", [
    (scale_factor, "does not give back"),
    (lambda recovery: recovery.update(outliers=[], reproduces=True), "does not give back"),
    (lambda recovery: recovery.update(reproduces=True), "contradicts"),
    (lambda recovery: recovery["constants"][-1]["sensitivities"].update(bg="0.5"), "do not follow from its formula"),
    (lambda recovery: recovery["constants"].pop(), "not those of the release"),
    (lambda recovery: recovery["harm"].update(wrong=500), "count of the products")])
def test_verify_rechecks_a_recovery(bundle_of_2002, forge, fault):
    bundle = Path(shutil.copytree(bundle_of_2002, "bundle"))
    path = bundle / "tables/codata-2002-full/recovery.json"
    recovery = json.loads(path.read_text())
    forge(recovery)
    path.write_text(json.dumps(recovery))
    redo_hashes(bundle)
    assert fault in run("verify", bundle, status=1).stdout


@pytest.fixture(scope="module")
def bundle_of_2002(published, history, tmp_path_factory):
    """It has outliers: NIST's own, or else one of ours."""
    folder = tmp_path_factory.mktemp("2002")
    shutil.copy(history / "constaudit.db", folder)
    if STANDING_IN:
        listing = (published / "codata/nist/allascii_2002.txt").read_text()
        (folder / "listing").write_text(listing.replace("9.109 3826(16)", "9.109 3862(16)", 1))
        run("ingest", "listing", cwd=folder)
        run("audit", cwd=folder)
    run("report", "--only-release", "2002", cwd=folder)
    run("verify", folder / "report")
    return folder / "report/bundle"


@pytest.mark.parametrize("name, right, wrong, key", [
    ("electron volt-hartree", "e-2", "e-1", "evhr"), ("electron mass  ", "7015 e-31", "7015 e-30", "me"),
    ("lattice spacing of ideal", "716 e-10", "716 e-11", "d220sil"),
    ("Newtonian constant of gravitation  ", " 6.6", "-6.6", "bg"),
    ("inverse fine", "0.000 000 021", "(exact)      ", "alphinv"),
    ("lattice spacing of ideal", "1.920 155", "1.920 165", "d220sil")])
def test_a_gross_misprint_is_laid_to_no_other_constant(published, name, right, wrong, key):
    lines = (published / "codata/nist/allascii_2018.txt").read_text().splitlines(keepends=True)
    Path("listing").write_text("".join(line.replace(right, wrong) if line.startswith(name) else line for line in lines))
    run("ingest", "listing", published / "codata/nist/corrcoef2018.txt")
    assert {found["key"] for found in recovery_of("2018", "constaudit.db")["outliers"]} == {key}


def test_a_wrong_diagonal_is_an_outlier(published):
    load_2018(published, lambda a, b, r: "0.90000" if a == b == "me" else r)
    assert [(found["key"], found["other_key"]) for found in recovery_of("2018", "constaudit.db")["outliers"]] == [
        ("me", "me")]


def test_a_fit_that_cannot_single_out_the_fault_blames_nothing_and_warns_its_users(published):
    load_2018(published, lambda a, b, r: "0.00000" if {a, b} == {"rp", "rd"} else r)
    run("audit")
    assert query("constaudit.db", "SELECT quantities, message LIKE '%cannot be trusted%' FROM findings "
                 "WHERE code = 'recovery_outlier'") == [("", 1)]
    assert "cannot be trusted" in run("export", "--release", "2018", "-o", "a.csv").stderr
    assert "cannot be trusted" in propagated("2018", "constaudit.db", "me")["warnings"][0]
