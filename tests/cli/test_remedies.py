"""repair, round, propagate and rebuild, against published figures."""

import math
from pathlib import Path

import pytest

from support import STANDING_IN, check, from_triangle, is_positive_definite, query, read_square, rows_of, run, run_json

IMPEDANCE = ["-f", "R = 1000 * V_volt / I_milliampere * cos(phi_radian)",
             "-f", "X = 1000 * V_volt / I_milliampere * sin(phi_radian)", "-f", "Z = 1000 * V_volt / I_milliampere"]


def computed(*args):
    (table,) = run_json(*args)["tables"]
    return table


def figures(table):
    """Named as in the GUM's tables."""
    keys, r = table["quantities"], from_triangle(table["correlations"])
    found = {f"r({a};{b})": float(r[i][j]) for i, a in enumerate(keys) for j, b in enumerate(keys)}
    for value in table["values"]:
        found |= {value["key"]: float(value["value"]), f"u({value['key']})": float(value["uncertainty"])}
    return found


def assert_nearest(path, distance, *options):
    result = run_json("repair", path, "-o", "out.csv", *options)
    assert result["unrounded_distance"] == pytest.approx(distance, abs=1e-8, rel=0), path
    assert result["converged"] and distance - 1e-8 <= result["distance"] <= 1.01 * distance, path
    assert is_positive_definite(read_square("out.csv")[1]), path


def test_the_nearest_correlation_matrices_have_the_known_distances(data):
    for name, masked, distance in [
            ("high02", False, 0.5277904636), ("fing97", False, 0.04907808083), ("fing97", True, 0.04951578115),
            ("usgs13", False, 0.05505105874), ("usgs13", True, 0.06369802532), ("tyda99r1", False, 1.404550724),
            ("mmb13", False, 30.33235704)]:
        mask = ["--fixed", data / f"invalid/{name}_fixed_mask.csv"] if masked else []
        assert_nearest(data / f"invalid/{name}.csv", distance, *mask)


def test_the_nearest_matrix_to_equal_correlations_has_them_equal():
    """By symmetry they all go to -1/(n - 1)."""
    Path("equal.csv").write_text("".join("-0.4," * i + "1\n" for i in range(6)))
    assert_nearest("equal.csv", 0.2 * math.sqrt(30))


def test_a_fixed_entry_leaves_the_repair_to_the_others():
    """With r(a, b) = 0 the other two must lie in the unit disc."""
    Path("in.csv").write_text("1,0,0.9\n0,1,0.8\n0.9,0.8,1\n")
    Path("mask.csv").write_text("1,1,0\n1,1,0\n0,0,1\n")
    assert_nearest("in.csv", math.sqrt(2) * (math.hypot(0.9, 0.8) - 1), "--fixed", "mask.csv")
    assert read_square("out.csv")[1][0][1] == 0


def test_every_indefinite_file_is_repaired_to_one_that_check_passes(data):
    for row in rows_of(data / "expected.csv"):
        if row["verdict"] == "indefinite":
            result = run_json("repair", data / row["file"], "-o", "out.csv")
            assert result["distance"] <= 1.01 * result["unrounded_distance"], row
            table = check("out.csv", status=0)
            assert (table["verdict"], table["n"]) == ("positive_definite", int(row["n"])), row


@pytest.mark.parametrize("options, verdict", [(["--digits", "4"], "positive_definite"),
                                              (["--keep-aliases"], "singular"),
                                              (["--method", "shrink"], "positive_definite"),
                                              (["--method", "within-rounding"], "positive_definite")])
def test_each_kind_of_repair_of_2014_is_valid_as_printed(published, options, verdict):
    result = run_json("repair", published / "codata/nist/corrcoef2014.txt", "-o", "out.csv", *options)
    table = check("out.csv", "--checks", "spectrum", status=0)
    assert (table["verdict"], table["published_digits"]) == (verdict, result["digits"])
    assert result["largest_change"] < 5e-5 or "within-rounding" not in options
    assert result["digits"] == 4 or "--digits" not in options


def test_every_indefinite_table_has_a_stored_remedy(database):
    assert set(query(database, "SELECT source, release, table_name FROM remedies")) == set(query(
        database, "SELECT source, release, table_name FROM audit_summary WHERE verdict = 'indefinite'"))


def test_the_papers_rebuilding_of_2010_from_its_printed_numbers():
    formulas = ["e = sqrt(2 * h / (alphinv * 4e-7 * pi * c))", "H = h", "me = 2 * ryd * h * alphinv^2 / c",
                "a = alphinv"]
    table = computed("propagate", "--release", "2010", "--as-published", "--order", "2",
                     *(word for formula in formulas for word in ("-f", formula)))
    found = figures(table)
    assert [found[pair] for pair in ("r(e;H)", "r(e;me)", "r(H;me)")] == pytest.approx(
        [0.99997309, 0.99975781, 0.99989234], abs=5e-9, rel=0)
    assert table["eigenvalues"][:2] == pytest.approx([1.197e-16, 8.740e-9], rel=5e-4, abs=0)


def test_rebuild_gives_the_recovered_release(catalogue):
    table = computed("rebuild", "--release", "2014")
    for a, b in (("e", "h"), ("e", "me"), ("h", "me"), ("me", "alphinv")):
        ((r,),) = query("constaudit.db", "SELECT r FROM recovered_correlations WHERE release = '2014' AND a = ? "
                        "AND b = ?", a, b)
        assert figures(table)[f"r({a};{b})"] == pytest.approx(r, abs=1e-12, rel=0)
    assert (table["threshold_digits"], table["verdict"]) == (18, "positive_definite")
    assert is_positive_definite(from_triangle(table["matrix"]))
    assert "as recovered by constaudit" in " ".join(table["reading"])
    assert computed("rebuild", "--release", "2014", "--order", "1")["verdict"] == "singular"
    report = (catalogue / "report/report.md").read_text()
    assert "0.9998295" in report and "0.9998289" not in report


def test_rebuild_after_2018_gives_the_published_values(database):
    found = figures(computed("rebuild", "--release", "2018", "--db", database, "--only", "me,u,mu0,bohrrada0"))
    for key, value, uncertainty in query(database, "SELECT key, value, uncertainty FROM constants "
                                         "WHERE release = '2018' AND key IN ('me', 'u', 'mu0', 'bohrrada0')"):
        assert abs(found[key] - value) < 0.1 * uncertainty
        assert found[f"u({key})"] == pytest.approx(uncertainty, rel=0.05, abs=0)


def test_propagation_over_a_release_gives_its_derived_constants(database):
    found = figures(computed("propagate", "--release", "2014", "--db", database, "-f", "KJ = 2 * e / h"))
    assert found["KJ"] == pytest.approx(483597.8525e9, rel=1e-10)
    assert found["u(KJ)"] == pytest.approx(0.0030e9, rel=0.03)
    invalid = ["propagate", "--release", "2014", "--db", database, "--as-published",
               "-f", "e^2 * alphinv / h", "-f", "me"]
    assert "witness" in run(*invalid, status=2).stderr
    assert "was replaced" in run(*invalid, "--repair").stdout


def test_gum_h2_by_propagation(data):
    table = computed("propagate", data / "gum/h2_observations.csv", "--layout", "observations", *IMPEDANCE)
    assert table["verdict"] == "singular" and "hidden relation" in table["warnings"][0]
    found = figures(table)
    for row in rows_of(data / "gum/h2_expected.csv")[9:]:
        assert found[row["quantity"]] == pytest.approx(float(row["computed_here_from_observations"]), abs=2e-8)
        assert found[row["quantity"]] == pytest.approx(float(row["published"]), abs=0.001)


def test_gum_h2_from_each_observation(data):
    table = computed("propagate", data / "gum/h2_observations.csv", "--per-observation", *IMPEDANCE)
    assert (table["min_eigenvalue"], table["threshold_digits"]) == (pytest.approx(2.22711e-8, rel=5e-6), 8)
    for row in rows_of(data / "gum/h2_expected.csv")[9:]:
        assert figures(table)[row["quantity"]] == pytest.approx(float(row["published"]), abs=0.001)


def test_jcgm_102_9_2(data):
    for row in rows_of(data / "gum/jcgm102_9_2_additive.csv"):
        inputs = [f"--input=x{k} = 0 +- {row[f'u(x{k})']}" for k in (1, 2, 3)]
        for method, tolerance in (([], 5e-4), (["--monte-carlo", "200000"], 0.02)):
            found = figures(computed("propagate", *inputs, "-f", "y1 = x1 + x3", "-f", "y2 = x2 + x3", *method))
            for name in ("u(y1)", "u(y2)", "r(y1;y2)"):
                assert found[name] == pytest.approx(float(row[name]), abs=tolerance)


def test_jcgm_102_9_3(data):
    for row in rows_of(data / "gum/jcgm102_9_3_polar.csv"):
        Path("in.csv").write_text(f"key,value,uncertainty,x1,x2\nx1,{row['x1']},{row['u(x1)']},1\n"
                                  f"x2,{row['x2']},{row['u(x2)']},{row['r(x1;x2)']},1\n")
        table = computed("propagate", "in.csv", "-f", "y1 = sqrt(x1^2 + x2^2)", "-f", "y2 = atan2(x2, x1)")
        for name in ("y1", "y2", "u(y1)", "u(y2)", "r(y1;y2)"):
            assert figures(table)[name] == pytest.approx(float(row[name]), abs=5e-4)
        assert table["warnings"] or float(row["x1"]) > 0.01  # the supplement's point: first order fails near 0


def test_jcgm_102_9_4(data):
    found = figures(computed("propagate", data / "gum/jcgm102_9_4_observations.csv", "--layout", "observations",
                             *IMPEDANCE))
    found["1-r(X;Z)"] = 1 - found["r(X;Z)"]
    for row in rows_of(data / "gum/jcgm102_9_4_expected.csv"):
        assert found[row["quantity"]] == pytest.approx(float(row["computed_here_from_observations"]), abs=2e-8)
        assert found[row["quantity"]] == pytest.approx(float(row["published_table_11_GUF"]), abs=0.0015)


@pytest.mark.parametrize("order", ["1", "2"])
@pytest.mark.parametrize("form", [[], ["--json"]])
def test_a_result_can_be_fed_back(order, form):
    command = ["propagate", "--input", "x = 2.0(1)", "-f", "u = x", "-f", "value = x^2", "--order", order]
    Path("result").write_text(run(*command, *form).stdout)
    original, again = computed(*command), check("result", status=0)
    assert [again[field] for field in ("quantities", "verdict", "eigenvalues", "thresholds")] == [
        original[field] for field in ("quantities", "verdict", "eigenvalues", "thresholds")]
    assert run_json("ingest", "result")["loaded"][0]["n"] == 2


def test_round_publishes_and_judges():
    Path("in.csv").write_text("key,value,uncertainty,x,y\nx,1.845123,0.100456,1\ny,1.155321,0.100654,0.99981234,1\n")
    table = computed("round", "in.csv", "-o", "out.csv")
    assert table["matrix"][1] == "0.9998 1.0000"
    assert [(value["value"], value["uncertainty"]) for value in table["values"]] == [("1.845", "0.100"),
                                                                                     ("1.155", "0.101")]
    assert run_json("round", "in.csv", "--proposed", "out.csv") == table["judgement"]
    judged = run_json("round", "in.csv", "--to-values", "1.85,1.15")
    x, y, r = (1.85 - 1.845123) / 0.100456, (1.15 - 1.155321) / 0.100654, 0.99981234
    assert math.isclose(judged["chi_squared"], (x * x - 2 * r * x * y + y * y) / (1 - r * r))
    assert (judged["safe"], judged["inside"], judged["covers"]) == (False, False, False)


def test_a_proposed_covariance_is_judged_with_its_own_variances():
    """A quarter of each variance halves the ellipsoid, though the correlation is the same."""
    Path("in.csv").write_text("key,value,uncertainty,x,y\nx,1.5,0.2,1\ny,2.5,0.4,0.5,1\n")
    Path("smaller.csv").write_text("key,x,y\nx,0.01\ny,0.01,0.04\n")
    judged = run_json("round", "in.csv", "--proposed", "smaller.csv", "--expansion", "1.5")
    assert not judged["covers"] and float(judged["least_expansion"]) == pytest.approx(2, abs=0.002)
    assert "smaller.csv is taken as covariances" in run("round", "in.csv", "--proposed", "smaller.csv").stderr


@pytest.mark.parametrize("release, formula, warning", [
    ("2010", "RK = h/e^2", "too few digits for 'RK'"), ("2018", "one = hbar*2*pi/h", "'hbar' is published cut short"),
    ("2010", "KJ = 2*e/h", None), ("2018", "size = hbar/(me*c)", "'hbar'"), ("2018", "mass = mp + me", None)])
def test_propagation_warns_where_the_published_inputs_spoil_the_result(database, release, formula, warning):
    warnings = computed("propagate", "--release", release, "--db", database, "--as-published", "-f",
                        formula)["warnings"]
    assert any(warning in text for text in warnings) if warning else warnings == []


def test_propagation_warns_of_two_names_of_one_constant_that_are_printed_as_uncorrelated(published):
    matrix = published / "codata/web2022/corr2022_matrix.csv"
    if STANDING_IN:  # the fault is in the real copy only
        matrix = Path("zero.csv")
        matrix.write_text("key,Ame,me\nAme,1.00000,0.00000\nme,0.00000,1.00000\n")
    run("ingest", matrix, "--source", "CODATA", "--release", "2022", "--name", "full")
    run("ingest", published / "codata/nist/allascii_2022.txt")
    warnings = computed("propagate", "--release", "2022", "--as-published", "-f", "one = Ame/me")["warnings"]
    assert any("r must be ±1" in text for text in warnings)


def test_round_keeps_the_uncertainties_of_a_covariance_with_no_values():
    printed = run("round", "-", input=",a,b\na,4.0001,1.2345\nb,1.2345,0.8101\n").stdout
    assert "uncertainty of a: 2" in printed and "uncertainty of b: 0.9" in printed


def test_an_output_named_as_another_format_is_refused():
    assert "the output is CSV" in run("repair", "-", "-o", "t.xlsx", input="1,0.5\n0.5,1\n", status=2).stderr
    assert not Path("t.xlsx").exists()
