"""No honest table is charged, and what the output says is true."""

import gzip
import math
import random
import re
from pathlib import Path

import numpy
import pytest

from support import ROOT, check, codes, is_positive_definite, query, read_square, run, run_json


def has_error(table):
    return any(finding["severity"] == "error" for finding in table["findings"])


def flowing(text):
    return " ".join(text.split())


def computed(*args):
    (table,) = run_json(*args)["tables"]
    return table


@pytest.mark.parametrize("name, words", [
    ("mixed_decimals.csv", "entry by entry"), ("one_long_entry.csv", "3 decimals"),
    ("saved_as_doubles.txt", "3 decimals, and stored in double"), ("digits_by_column.csv", "its column"),
    ("significant_as_floats.csv", "3 significant digits"), ("covariance_from_rounded.csv", "correlations rounded to 2"),
    ("small_as_zero.csv", "up to 0.05"), ("float32.csv", "single precision"), ("float32_slow.csv", "single precision"),
    ("step_of_five.csv", "nearest 0.05")])
def test_an_honest_table_is_explained_and_its_printing_named_everywhere(samples, name, words):
    path = samples / "printing" / name
    table = check(path)
    assert (table["rounding"], has_error(table)) == ("explains", False) and words in table["printing"]
    assert table["printing"] in flowing(run("check", path, status=1).stdout)
    run("ingest", path, "--source", "mine")
    run("audit")
    run("report")
    assert query("constaudit.db", "SELECT printing FROM audit_summary") == [(table["printing"],)]
    assert words in Path("report/report.md").read_text() and words in Path("report/bundle/summary.csv").read_text()
    run("verify", "report")


def test_noise_is_no_fault_but_the_digits_of_a_unit_count(samples):
    assert check(samples / "printing/asymmetric_noise.csv", status=0)["verdict"] == "positive_definite"
    table = check(samples / "printing/unit_at_four_decimals.csv")
    assert table["rounding"] == "cannot_explain" and "--digits or --step" in table["findings"][0]["message"]


def test_real_records_are_not_charged(data):
    assert check(data / "records/ATLAS-ttbar-hadronic-Table101.yaml")["rounding"] == "explains"
    tables = run_json("check", data / "records/1396331.zip", status=1)["tables"]
    assert [table["rounding"] for table in tables if table["verdict"] == "indefinite"] == ["explains"] * 5
    belle = check(data / "records/1512299.zip", status=0)
    assert (belle["n"], belle["kind"], belle["verdict"], has_error(belle)) == (
        40, "correlation", "positive_definite", False)


def test_a_singular_matrix_of_doubles_is_not_charged(data):
    table = check(data / "other/hfag-tau-2012.quant.corr.csv")
    assert table["verdict"] == "indefinite" and not has_error(table)


def test_an_override_is_stated_wherever_its_effect_is_shown():
    run("ingest", ROOT / "examples/table.csv", "--digits", "6")
    assert "as stated with --digits" in flowing(run("audit").stdout)
    run("report")
    text = Path("report/report.md").read_text().replace("\\", "")
    assert "The table has 3 decimals, and is taken as rounded to 6 decimals, as stated when it was loaded" in text
    assert query("constaudit.db", "SELECT published_digits, rounding, printing FROM audit_summary") == [
        (3, "cannot_explain", "rounded to 6 decimals, as stated with --digits")]
    assert any("stated" in entry["claim"] for entry in run_json("verify", "report")["unchecked"])
    repair = ["repair", ROOT / "examples/table.csv", "-o", "out.csv", "--method", "within-rounding"]
    assert "as stated with --step" in flowing(run(*repair, "--step", "0.01").stdout)


def test_check_names_no_number_of_decimals_for_a_table_that_is_singular_by_construction():
    Path("few.csv").write_text("a,b,c\n1.0,2.1,0.3\n1.4,2.0,0.9\n0.7,2.6,0.2\n")  # three observations of three
    shown = flowing(run("check", "few.csv", "--layout", "observations", status=(0, 1)).stdout)
    assert "no ordinary number of decimals is safe" in shown and "safely is at least" not in shown


def test_round_counts_an_exact_quantity_that_is_correlated(samples):
    assert computed("round", samples / "statements/exact_but_correlated.csv", "-o", "out.csv")["judgement"]["safe"]
    assert check("out.csv", status=0)["verdict"] == "positive_definite"
    assert not run_json("round", samples / "statements/exact_but_correlated.csv", "--digits", "0")["safe"]


def test_an_indefinite_table_is_not_said_to_stay_valid(samples):
    table = check(samples / "statements/zero_variance.csv")
    assert (table["thresholds"]["valid_from"], table["threshold_digits"]) == (None, None)


def test_an_eigenvalue_below_the_range_of_a_double_keeps_its_sign(samples):
    table = check(samples / "statements/tiny_eigenvalue.csv")
    assert table["min_eigenvalue"] < 0 and table["min_eigenvalue_text"] == "-5.00000e-401"
    assert "-5.00000e-401" in run("check", samples / "statements/tiny_eigenvalue.csv", status=1).stdout
    run("run", samples / "statements/tiny_eigenvalue.csv")
    run("verify", "report")


def test_suspects_are_sought_in_a_large_set_and_a_search_that_was_not_made_is_said_so(samples):
    detail = check(samples / "statements/suspect_q1_q6.csv")["rounding_detail"]
    assert ["q1", "q6"] in [suspect["quantities"] for suspect in detail["suspects"]]
    assert (detail["entries_left_open"], detail["irreducible"]) == (0, [True, True])
    n = 100  # only all of them together are invalid, which is too many to thin
    Path("large.csv.gz").write_bytes(gzip.compress("".join("-0.01017," * i + "1\n" for i in range(n)).encode()))
    assert "No search was made" in run("check", "large.csv.gz", "--checks", "rounding", status=1).stdout


def test_repair_says_when_it_is_not_within_one_percent(samples):
    command = ["repair", samples / "statements/barely_invalid.csv", "-o", "out.csv"]
    assert run_json(*command)["distance"] <= 1e-9
    assert "not within 1% of the optimum" in flowing(run(*command).stdout)


def test_a_repair_within_rounding_keeps_the_variances_or_says_that_it_does_not(samples):
    run("repair", samples / "statements/variances.txt", "-o", "out.csv", "--method", "within-rounding")
    matrix = read_square("out.csv")[1]
    given = numpy.loadtxt(samples / "statements/variances.txt")
    assert [float(matrix[0][0]), float(matrix[1][1])] == list(given.diagonal()) and is_positive_definite(matrix)
    printed = run("repair", "-", "-o", "out.csv", "--method", "within-rounding", input="0.1,3.4\n3.4,91.3\n").stdout
    assert "The variances move too" in flowing(printed)


def test_labels_in_a_sum_cannot_be_read_as_numbers(samples):
    assert "x(1) - 3 x(2) has" in run("check", samples / "statements/variances.txt", status=1).stdout


def test_an_ellipsoid_covers_itself_and_a_smaller_one_does_not():
    judge = ["round", ROOT / "examples/result.csv", "--digits", "10", "--expansion"]
    assert run_json(*judge, "1")["covers"] and not run_json(*judge, "0.9999999")["covers"]


@pytest.mark.parametrize("formula, order, needed", [("x^4", 1, 4), ("x^4", 3, 4), ("x^7", 1, 7), ("x + 1e6*x^5", 1, 5)])
def test_too_low_an_order_gets_a_warning_with_the_order_that_is_needed(formula, order, needed):
    (warning,) = computed("propagate", "--input", "x = 0.0(1)", "-f", f"y = {formula}", "--order", order)["warnings"]
    assert f"Use --order {needed} " in warning


def test_the_sampling_error_comes_from_the_draws():
    def claimed(formula, seed):
        table = computed("propagate", "--input", "x = 0.0(10)", "-f", formula, "--monte-carlo", 100_000, "--seed", seed)
        return float(re.search(r"about (\S+)%", table["reading"][0])[1]), table["warnings"]
    assert claimed("y = x", 1) == (pytest.approx(100 / math.sqrt(200_000), rel=0.05), [])
    assert claimed("y = x^2", 1)[0] == pytest.approx(100 * math.sqrt(14 / 400_000), rel=0.1)  # χ² has kurtosis 15
    assert all(error > 5 and warnings for error, warnings in (claimed("y = exp(2*x)", seed) for seed in (1, 2, 3)))


@pytest.mark.parametrize("given, formula, uncertainty", [
    ("x = 1 +- 2e-20", "y = x", 2e-20), ("x = 1 +- 1e-90", "y = x^2", 2e-90),
    ("x = 0 +- 1e-3", "y = 1e30 + x - 1e30", 1e-3),
    ("x = 1 +- 0.1", "y = sin(x)^2 + cos(x)^2", 0)])
def test_monte_carlo_is_right_at_any_relative_uncertainty(given, formula, uncertainty):
    table = computed("propagate", "--input", given, "-f", formula, "--monte-carlo", 20_000)
    assert float(table["values"][0]["uncertainty"]) == pytest.approx(uncertainty, rel=0.02, abs=0)


def test_shrinking_meets_every_mask_that_a_valid_matrix_meets():
    generator = random.Random(7)
    for _ in range(40):
        vectors = numpy.array([[generator.gauss(k == 0, 0.5) for k in range(7)] for _ in range(5)])
        vectors /= numpy.linalg.norm(vectors, axis=1)[:, None]
        table = (vectors @ vectors.T).round(3)
        mask = numpy.triu([[generator.random() < 0.5 for _ in range(5)] for _ in range(5)], 1)
        mask[0, 1] = False
        table[0, 1] = table[1, 0] = -0.99
        numpy.savetxt("table.txt", table, fmt="%.3f")
        numpy.savetxt("mask.txt", mask | mask.T | numpy.eye(5, dtype=bool), fmt="%d")
        run("repair", "table.txt", "-o", "out.csv", "--method", "shrink", "--fixed", "mask.txt")
        repaired = read_square("out.csv")[1]
        assert is_positive_definite(repaired) and (numpy.array(repaired, dtype=float)[mask] == table[mask]).all()


def test_a_report_shows_published_cells_and_never_their_mean(samples):
    run("run", samples / "printing/digits_by_column.csv")
    published = set(re.findall(r"-?\d\.\d+", (samples / "printing/digits_by_column.csv").read_text()))
    assert {r for (r,) in query("constaudit.db", "SELECT r_text FROM correlations WHERE source = 'local'")} <= published
    assert "symmetrized" in codes(check(samples / "printing/digits_by_column.csv"))


@pytest.mark.parametrize("rows, words", [
    ("1,-0.434,-0.673\n-0.434,1,1.0\n-0.673,1.0,1\n", "the digits that it shows"),
    ("0.689,0.145,-0.165\n0.145,0.0324,-0.0225\n-0.165,-0.0225,0.102\n", "made from correlations"),
    ("1.0e-2,1.0e-2\n1.0e-2,9.1e-3\n", "a power of ten to the place of its last digit"),
])
def test_a_small_table_is_given_the_benefit_of_a_faint_clue(rows, words):
    table = check("-", input=rows)
    assert table["rounding"] == "explains" and words in table["printing"]


def test_a_column_of_bare_zeros_is_not_a_shorter_print_of_its_row():
    assert "not_symmetric" in codes(check("-", input="1,0.45,-0.45\n0,1.00,0.20\n0,0.20,1.00\n"))
