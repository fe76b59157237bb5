"""Uncertainty budgets, against the worked examples of the GUM and its first supplement."""

from pathlib import Path

import numpy as np
import pytest

from support import at_terminal, run, run_json


def propagate(formula, *inputs, options=()):
    table = run_json("propagate", "-f", formula, *(f"--input={text}" for text in inputs), *options)["tables"][0]
    return float(table["values"][0]["value"]), float(table["values"][0]["uncertainty"]), table["budgets"][0]


def ends(interval):
    return [float(end) for end in interval]


def test_ones_own_input_beside_a_release(database):
    assert "0.025 852(43)" in at_terminal("propagate", "--release", "2022", "--input", "T = 300.0(5)", "-f", "k*T/e",
                                          "--db", database)


@pytest.mark.parametrize("way", [[], ["--as-published"]])
def test_ones_own_name_does_not_reach_into_a_constants_formula(database, way):
    """In 2014 the elementary charge is a function of the Planck constant, whose key is h."""
    value, uncertainty, budget = propagate("y = e * h / [Planck constant]", "h = 2",
                                           options=["--release", "2014", "--db", database, *way])
    assert value == pytest.approx(2 * 2.417989262e14, rel=1e-8) and uncertainty == pytest.approx(3.0e6, rel=0.05)
    assert [entry["name"] for entry in budget["inputs"]] == ["e", "h", "Planck constant"]
    assert budget["share_of_correlations"] == pytest.approx(-4, abs=0.3)


def test_a_file_beside_typed_inputs():
    Path("in.csv").write_text("name,value,uncertainty,a,b\na,1,0.3,1,0.5\nb,2,0.4,0.5,1\n")
    value, uncertainty, budget = propagate("y = abs(a - b) * n + x", "n = 2", "x = 0 +- 1", options=["in.csv"])
    assert (value, uncertainty ** 2) == pytest.approx((2, 4 * (0.09 + 0.16 - 0.12) + 1))
    assert [entry["contribution"] for entry in budget["inputs"]] == pytest.approx([-0.6, 0.8, 0, 1])
    assert budget["share_of_correlations"] == pytest.approx(-0.48 / 1.52)


def test_a_budget_says_what_unit_each_number_is_in():
    inputs = ["x = 1.2(3) km", "t = 2.0(1) s"]
    budget = propagate("v = x/t in m/s", *inputs)[2]
    assert [(entry["unit"], float(entry["value"]), entry["sensitivity"]) for entry in budget["inputs"]] == [
        ("km", 1.2, pytest.approx(500)), ("s", 2, pytest.approx(-300))]
    command = ["propagate", "-f", "v = x/t in m/s", *(f"--input={text}" for text in inputs)]
    assert "with the contributions in m/s" in run(*command, "--budget").stdout
    interval_alone = run(*command, "--coverage", "0.9").stdout
    assert " m/s, with k = 1.64" in interval_alone and "Sensitivity" not in interval_alone
    assert "Unit" not in run("propagate", "-f", "y = 2*x", "--input", "x = 1(1)", "--budget").stdout


def test_a_constant_that_a_conversion_brings_has_its_unit_in_the_budget():
    budget = propagate("y = m in kg", "m = 12.0(1) u")[2]
    assert [entry["unit"] for entry in budget["inputs"]] == ["u", "kg"]


def test_the_end_gauge_of_gum_h1():
    """JCGM 100:2008, H.1: u = 32 nm with 16 effective degrees of freedom, and k = 2.92 for 99%."""
    value, uncertainty, budget = propagate(
        "l = ls + d - ls * (da * theta + a * dtheta)", "ls = 50000623 +- 25, dof 18", "d = 215 +- 9.7, dof 25.6",
        "a = 11.5e-6 +- 1.2e-6", "theta = -0.1 +- 0.41", "da = 0 +- 0.58e-6, dof 50", "dtheta = 0 +- 0.029, dof 2",
        options=["--coverage", "0.99"])
    assert (value, round(uncertainty), int(budget["degrees_of_freedom"])) == (50000838, 32, 16)
    assert budget["coverage"]["factor"] == pytest.approx(2.92, abs=0.005)
    assert ends(budget["coverage"]["interval"])[1] - value == pytest.approx(93, abs=0.5)


def test_the_mass_calibration_of_jcgm_101():
    """JCGM 101:2008, 9.3, table 6, whose figures come from 720 000 trials."""
    model = ("dm = (m + d) * (1 + (air - 1.2) * (1/w - 1/r)) - 100000", "m = 100000.000(50)", "d = 1.234(20)",
             "air = rectangular(1.10, 1.30)", "w = rectangular(7000, 9000)", "r = rectangular(7950, 8050)")
    assert propagate(*model)[:2] == pytest.approx((1.2340, 0.0539), abs=5e-5)
    value, uncertainty, budget = propagate(*model, options=["--monte-carlo", "720000"])
    assert (value, uncertainty) == pytest.approx((1.2341, 0.0754), abs=4e-4)
    assert ends(budget["coverage"]["shortest"]) == pytest.approx([1.0834, 1.3825], abs=0.005)


@pytest.mark.parametrize("typed, deviation, upper", [
    ("0 +- 1", 1, 1.960), ("0 +- 1 rectangular", 1, 0.95 * 3 ** 0.5),
    ("0(1), triangular", 1, 6 ** 0.5 * (1 - 0.05 ** 0.5)),
    ("0 +- 1, t, dof 10", 1.25 ** 0.5, 2.228)])
def test_each_distribution_has_its_quantile(typed, deviation, upper):
    _, uncertainty, budget = propagate("y = x", "x = " + typed, options=["--monte-carlo", "400000"])
    assert uncertainty == pytest.approx(deviation, rel=0.005)
    assert ends(budget["coverage"]["interval"]) == pytest.approx([-upper, upper], rel=0.01)


def test_a_files_column_of_distributions_is_used(samples):
    budget = propagate("y = a", options=[samples / "misread/distribution_column.csv", "--monte-carlo", "100000"])[2]
    assert ends(budget["coverage"]["interval"])[1] == pytest.approx(3.57 + 0.95 * 0.2 * 3 ** 0.5, abs=0.003)


def test_observations_get_the_multivariate_t():
    """By JCGM 102, 5.3.2, its covariance is the means' times (n - 1)/(n - N - 2)."""
    rows = np.random.default_rng(1).multivariate_normal([1, 2], [[1, 0.8], [0.8, 1]], 12).round(3)
    np.savetxt("rows.csv", rows, "%.3f", ",", header="a,b", comments="")
    options = ["rows.csv", "--layout", "observations"]
    _, first_order, budget = propagate("y = a - b", options=options)
    assert first_order == pytest.approx(np.std(rows[:, 0] - rows[:, 1], ddof=1) / 12 ** 0.5)
    assert budget["degrees_of_freedom"] == pytest.approx(11)
    assert propagate("y = a - b", options=[*options, "--monte-carlo", "400000"])[1] == pytest.approx(
        first_order * (11 / 8) ** 0.5, rel=0.01)


@pytest.mark.parametrize("typed, message", [
    ("x = 1(1), lognormal", "is not one of normal"), ("x = 1(1), t", "needs its degrees of freedom"),
    ("x = rectangular(2, 1)", "the lower limit comes first"), ("x = 1, rectangular", "needs an uncertainty"),
    ("z = 1", "there is no input 'x'")])
def test_an_input_that_makes_no_sense_is_refused(typed, message):
    assert message in run("propagate", "-f", "y = x", "--input", typed, status=2).stderr


def test_a_result_with_no_variance_has_no_shares(database):
    result = run_json("propagate", "--release", "2022", "-f", "b = mu0*eps0*c^2", "--budget", "--db", database)
    assert [entry["share"] for entry in result["tables"][0]["budgets"][0]["inputs"]] == [None] * 3
