"""The small files that were once misread or refused, and whole records, with their right answers."""

import gzip
import re

import pytest

from small_stand_ins import FIRST_VALUE, SMALLEST_EIGENVALUE
from support import STANDING_IN, check, codes, query, run, run_json


@pytest.mark.parametrize("name, eigenvalue", [
    ("misread/minus_macro.tex", -0.5007), ("misread/triangle.yml", -0.5007), ("misread/format_question.xlsx", -0.35),
    ("misread/format_conditional.xlsx", -0.25), ("misread/uncertainties_on_diagonal.txt", 0.3830),
    ("misread/hepdata_wide.csv", -0.8), ("misread/hepdata_wide_reversed.yaml", 0.6),
    *((f"refused/{name}", eigenvalue) for eigenvalue, names in {
        0.2423: "stars.tex values_on_top.tex", 0.35: "gnuplot.log lmfit.txt", 0.489: "year_labels.csv",
        0.4: "rows.yaml mathematica.txt tuples.txt", 0.9: "iminuit.txt size_then_entries.txt names.covmat",
        0.6: "stat_syst.tex deluxetable.tex rho_bar.tex matrix.npy bar_labels.txt"}.items() for name in names.split())])
def test_the_smallest_eigenvalue(samples, name, eigenvalue):
    table = check(samples / name)
    assert table["min_eigenvalue"] == pytest.approx(SMALLEST_EIGENVALUE if STANDING_IN else eigenvalue, abs=5e-4)
    if name.split("/")[1] in ("gnuplot.log", "lmfit.txt", "iminuit.txt", "names.covmat", "bar_labels.txt"):
        assert table["quantities"] == ["p", "q"]


@pytest.mark.parametrize("name, values, formula, expected", [
    ("misread/factor_on_left.tex", "two_values.csv", "[1]", (1, 0.02)),
    ("misread/factor_before_name.tex", "two_values.csv", "[1]", (1, 0.02)),
    ("misread/units_in_header.csv", None, "a", (3.57, 0.0029)), ("refused/values_on_top.tex", None, "b", (0.65, 0.16)),
    ("refused/gnuplot.log", None, "q", (7.1, 0.3)), ("refused/lmfit.txt", None, "p", (2.5, 0.02)),
    ("refused/stat_syst.tex", None, "b", (0.28, 0.015))])
def test_values_and_uncertainties(samples, name, values, formula, expected):
    if STANDING_IN:
        formula, expected = "[1]" if values else "p", FIRST_VALUE
    more = ["--values", samples / "misread" / values] if values else []
    (result,) = run_json("propagate", samples / name, *more, "-f", formula)["tables"][0]["values"]
    assert (float(result["value"]), float(result["uncertainty"])) == pytest.approx(expected)


def test_what_must_be_asked_or_refused(cases):
    assert "save it again" in run("check", cases / "misread/formulas_not_computed.xlsx", status=2).stderr
    assert "--columns" in run("propagate", cases / "misread/distances_cov.txt", "--values",
                              cases / "misread/distances_means.txt", "-f", "dist_a", status=2).stderr


def test_hepdata_by_its_own_rules(cases):
    assert codes(check(cases / "misread/hepdata_asymmetric.csv")) == {"not_symmetric"}
    tables = run_json("check", cases / "misread/hepdata_resource.tar.gz", status=1)["tables"]
    assert [table["verdict"] for table in tables] == ["positive_definite", "indefinite"]
    run("ingest", cases / "misread/hepdata_acceptance.yaml", *(cases / "refused").glob("hepdata_*"))
    run("audit", "--fail-on", "warning")


def errors_in(*paths):
    run("ingest", *paths)
    run("audit")
    return query("constaudit.db",
                 "SELECT release, table_name, code FROM findings WHERE severity = 'error' ORDER BY 1, 2")


def test_flavio_and_eos(data):
    assert [(name.split("@")[-1], code) for _, name, code in errors_in(*data.glob("records/[fe]*.gz"))] == [
        ("HPQCD:2023A/covariance", "not_symmetric")]
    flavio = gzip.decompress((data / "records/flavio_measurements.yml.gz").read_bytes()).decode()
    matrices = len(re.findall(r"(?m)^ +correlation:(?! *-?[.\d]+ *(#.*)?$)", flavio))
    assert query("constaudit.db", "SELECT substr(table_name, 1, 3), count(*) FROM audit_summary GROUP BY 1") == [
        ("eos", 28), ("fla", matrices)] and matrices >= 100
    assert query("constaudit.db",
                 "SELECT 1 FROM audit_summary WHERE verdict = 'indefinite' AND table_name LIKE 'fla%'") == []


def test_a_record_with_asymmetric_matrices(data):
    """Tables 46, 76 and 106 are covariances whose mirrored cells differ in the third digit: 7.145e-6 and 7.132e-6."""
    assert sorted((int(name.removeprefix("Table")), code) for _, name, code in errors_in(
        data / "records/ins1413748.tar.gz")) == [(number, "not_symmetric") for number in (
            42, 43, 46, 72, 73, 76, 102, 103, 106)]


def test_a_record_reads_the_same_as_one_file(data):
    assert check(data / "records/1512299.yaml")["eigenvalues"] == check(data / "records/1512299.zip")["eigenvalues"]


def test_an_archive_of_900_files_has_only_its_real_errors(data):
    assert errors_in(data / "records/many-tables.tar.gz") == [("CMS_WPWM_7TEV_MUON", "covmat", "not_symmetric")]
    assert query("constaudit.db", "SELECT DISTINCT rounding FROM audit_summary WHERE verdict = 'indefinite' "
                 "AND source = 'HEPData'") == [("explains",)]
    assert query("constaudit.db",
                 "SELECT count(verdict) FROM audit_summary WHERE table_name LIKE 'dijet_corr%'") == [(5,)]
    assert query("constaudit.db", "SELECT DISTINCT code FROM findings WHERE table_name = 'corrAVsB'") == [
        ("off_diagonal_block",)]
