"""Least squares, against CODATA's and PDG's published results and against NumPy."""

import csv
import itertools
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

from fitting import adjust, listed
from support import ROOT, check, from_triangle, read_corrcoef, rows_of, run

KEYS = {"d220": "d220sil", "xuCu": "xucukalph1", "xuMo": "xumokalph1", "Astar": "angstar", "alpha": "alph",
        "Rinf": "ryd", "Are": "meu", "Arp": "mpu", "Arn": "mnu", "Ard": "mdu", "Art": "mtu", "Arh": "mhu",
        "Ara": "malu", "memmu": "mesmmu", "muemup": "muemsmup", "mudmue": "mudsmuem", "muemupp": "muemsmupp",
        "muhpmupp": "muhpsmupp", "munmupp": "munsmupp", "mutmup": "mutsmup"}


@pytest.fixture(scope="module")
def main_fit():
    return adjust("codata-2018")


@pytest.mark.parametrize("year, expansion, value, uncertainty", [(2018, "3.9", 6.674300, 0.000148),
                                                                 (2010, "14", 6.673856, 0.000798)])
def test_the_constant_of_gravitation(data, year, expansion, value, uncertainty):
    fit = adjust(data / f"adjustment/G{year}.csv", "--correlations", data / f"adjustment/G{year}_pairs.csv",
                 "--expansion", expansion)
    assert fit["values"]["mean"] == pytest.approx((value, uncertainty), abs=6e-7)
    assert year == 2010 or fit["chi_squared"] == pytest.approx(12.87, abs=0.006)
    builtin = adjust(f"codata-{year}-g")
    assert np.array(builtin["values"]["bg"]) * 1e11 == pytest.approx(fit["values"]["mean"], rel=1e-8)


@pytest.mark.parametrize("name, value, uncertainty, factor", [("neutron", 880.19, 1.04, 1.91),
                                                              ("pi0", 8.426, 0.134, 1.25)])
def test_the_averages_of_the_particle_data_group(data, name, value, uncertainty, factor):
    fit = adjust(data / f"adjustment/{name}_mean_life.csv", "--pdg")
    assert fit["values"]["mean"] == pytest.approx((value, uncertainty), abs=uncertainty / 200)
    assert fit["scale_factor"] == pytest.approx(factor, abs=0.005)
    assert name == "neutron" or fit["birge_ratio"] == pytest.approx(1.08, abs=0.005)


def test_2018_is_redone_within_a_tenth_of_each_published_uncertainty(data, main_fit):
    silicon = adjust("codata-2018-silicon")
    assert (len(main_fit["residuals"]), main_fit["degrees_of_freedom"]) == (103, 41)
    assert main_fit["chi_squared"] == pytest.approx(31.5, abs=0.2)
    assert (silicon["chi_squared"], silicon["degrees_of_freedom"]) == (pytest.approx(7.13, abs=0.01), 9)
    for row in rows_of(data / "adjustment/redone2018_vs_published.csv"):
        value, uncertainty = (main_fit["values"] | silicon["values"])[KEYS.get(row["symbol"], row["symbol"])]
        assert abs(value - float(row["published"])) < 0.1 * float(row["u_published"]), row
        assert uncertainty == pytest.approx(float(row["u_published"]), rel=0.04)
    ours = {residual["label"]: residual["residual"] for residual in main_fit["residuals"] + silicon["residuals"]}
    assert ours == pytest.approx({row["label"]: float(row["residual_in_expanded_u"])
                                  for row in rows_of(data / "adjustment/fitted2018.csv")}, abs=0.005)
    assert sum(residual["self_sensitivity"] for residual in main_fit["residuals"]) == pytest.approx(62)


def test_its_correlations_are_those_of_nist(published, main_fit):
    nist = read_corrcoef(published / "codata/nist/corrcoef2018.txt")
    table = main_fit["tables"][0]
    matrix = from_triangle(table["matrix"])
    differences = [abs(float(matrix[i][j] - Fraction(nist[a, b])))
                   for (i, a), (j, b) in itertools.combinations(enumerate(table["keys"]), 2) if (a, b) in nist]
    print("rates", len(differences), np.median(differences), max(differences))
    assert len(differences) >= 171 and np.median(differences) < 2e-5 and max(differences) < 0.015


def test_the_catalogue_has_the_correlations_that_the_report_prints(data):
    typed = {}
    for name in ("codata-2018", "codata-2018-silicon"):
        for line in (ROOT / f"data/adjustments/{name}.catalogue").read_text().splitlines():
            if line.startswith("pairs = "):
                first, rest = line.removeprefix("pairs = ").split(" | ")
                typed |= {(first, pair.split()[0]): pair.split()[1] for pair in rest.split(", ")}
    assert typed == {(row["i"], row["j"]): row["r"] for path in data.glob("reports/input-correlations/input2018*")
                     for row in rows_of(path)}


def test_equations_in_a_users_file_need_no_starting_values(data):
    with open("silicon.csv", "w", newline="") as file:
        rows = [row for row in rows_of(data / "adjustment/inputs2018.csv") if row["label"].startswith("E")]
        csv.writer(file).writerows([rows[0].keys(), *(row.values() for row in rows)])
    fit = adjust("silicon.csv", "--correlations", data / "reports/input-correlations/input2018_silicon_pairs.csv",
                 "-o", "out.csv", "--figure", "out.svg")
    assert fit["values"]["d220"][0] == pytest.approx(192015.5716, abs=1e-4)
    assert check("out.csv")["verdict"] == "positive_definite"
    assert "E21" in "".join(ElementTree.parse("out.svg").getroot().itertext())


def linear_fit(design, values, covariance):
    weight = np.linalg.inv(covariance)
    result = np.linalg.inv(design.T @ weight @ design)
    unknowns = result @ design.T @ weight @ values
    rest = values - design @ unknowns
    return unknowns, np.sqrt(np.diag(result)), rest @ weight @ rest, np.diag(design @ result @ design.T @ weight)


def write_linear(design, values, uncertainties, correlations):
    listed("label,value,uncertainty,equation\n" + "".join(
        f"d{i},{values[i]},{uncertainties[i]},{' + '.join(f'{a} * x{k}' for k, a in enumerate(row))}\n"
        for i, row in enumerate(design)))
    listed("i,j,r\n" + "".join(f"d{i},d{j},{correlations[i, j]:.3f}\n"
                               for i, j in itertools.combinations(range(len(values)), 2)), "pairs.csv")
    return "data.csv", "--correlations", "pairs.csv"


@pytest.mark.parametrize("seed", range(5))
def test_random_linear_fits_agree_with_numpy(seed):
    random = np.random.default_rng(seed)
    design, values = random.integers(-9, 10, (8, 3)), random.normal(size=8).round(3)
    u, r = random.uniform(0.1, 2, 8).round(2), np.corrcoef(random.normal(size=(8, 20))).round(3)
    fit = adjust(*write_linear(design, values, u, r), "--expansion", "d2=3")
    u[2] *= 3
    unknowns, uncertainties, chi_squared, sensitivities = linear_fit(design, values, r * np.outer(u, u))
    assert np.array(list(fit["values"].values())).T == pytest.approx(np.array([unknowns, uncertainties]), abs=1e-7)
    assert fit["chi_squared"] == pytest.approx(chi_squared)
    assert [residual["self_sensitivity"] for residual in fit["residuals"]] == pytest.approx(sensitivities)


def test_a_share_is_how_an_unknowns_uncertainty_follows_a_datums():
    random = np.random.default_rng(7)
    design, values = random.integers(-9, 10, (8, 3)), random.normal(size=8).round(3)
    u, r = random.uniform(0.1, 2, 8).round(2), np.corrcoef(random.normal(size=(8, 12))).round(3)
    budgets = adjust(*write_linear(design, values, u, r), "--budget")["budgets"]
    before = linear_fit(design, values, r * np.outer(u, u))[1]
    for i in range(8):
        wider = u * (1 + 1e-6 * np.eye(8)[i])
        slopes = (linear_fit(design, values, r * np.outer(wider, wider))[1] / before - 1) / 1e-6
        shares = [{entry["label"]: entry["share"] for entry in budget["shares"]}[f"d{i}"] for budget in budgets]
        assert shares == pytest.approx(slopes, abs=1e-4)
    assert [sum(entry["share"] for entry in budget["shares"]) for budget in budgets] == pytest.approx([1, 1, 1])


def test_the_budget_says_what_was_measured_and_the_worst_datum_comes_first():
    rows = listed("""constaudit catalogue 1
[adjustment]
name = rod
[data]
datum = near | 10.0(1) | | x | Paris | the rod, by laser
datum = far | 11.0(2) | | x
""", "rod.catalogue")
    budget, residuals = run("adjust", rows, "--budget").stdout.split("The data that decide")[1].split("The data.")
    assert "80.0% near the rod, by laser (Paris) 20.0% far" in " ".join(budget.split())
    assert residuals.index("far") < residuals.index("near")
    assert [residual["label"] for residual in adjust(rows)["residuals"]] == ["near", "far"]


def test_no_valid_matrix_within_the_rounding_moves_the_result_further_than_is_said():
    design, values, u = np.array([[1, 0], [0, 1], [1, 2], [1, 0], [0, 1]]), np.array([1, 2, 5.5, 0.2, 2.9]), np.ones(5)
    r = np.eye(5)
    r[:3, :3] = [[1, 0.123, 0.750], [0.123, 1, 0.749], [0.750, 0.749, 1]]
    fit = adjust(*write_linear(design, values, u, r))
    assert fit["input_correlations"][0]["verdict"] == "indefinite"
    ours, random, shifts = np.array(list(fit["values"].values())), np.random.default_rng(1), []
    for _ in range(2000):
        change = np.triu(random.choice([-5e-4, 5e-4], (5, 5)), 1)
        if np.linalg.eigvalsh(r + change + change.T)[0] > 0:
            shifts.append(max(abs(linear_fit(design, values, r + change + change.T)[0] - ours[:, 0]) / ours[:, 1]))
    assert fit["choice_of_matrix"]["value"] / 4 < max(shifts) <= fit["choice_of_matrix"]["value"]


def test_a_committees_questions(main_fit):
    without = adjust("codata-2018", "--without", "muonic")
    shifts = {shift["key"]: shift for shift in without["shifts"]}
    then, now = main_fit["values"]["rp"], without["values"]["rp"]
    assert shifts["rp"]["shift"] == pytest.approx((now[0] - then[0]) / then[1]) and shifts["rp"]["shift"] > 3
    assert "d_muH" not in without["values"] and shifts["rp"]["uncertainty_ratio"] > 2

    # A direct measurement that is independent of the rest combines with their result as a weighted mean.
    new = adjust("codata-2018", "--with", listed("label,value,equation\nnew,137.035999206(11),alphinv\n"))
    value, uncertainty = 1 / main_fit["values"]["alph"][0], main_fit["values"]["alph"][1] * 137.036 ** 2
    expected = (137.035999206 - value) * uncertainty ** 2 / (uncertainty ** 2 + 11e-9 ** 2)
    assert 1 / new["values"]["alph"][0] - value == pytest.approx(expected, rel=1e-3)


def test_a_catalogue_file_with_functions_and_a_table():
    fit = adjust(listed("""constaudit catalogue 1
[adjustment]
name = lines
[definitions]
define = line(n) = R * (1/4 - 1 / (n - defect(n))^2)
[coefficients]
columns = n | defect
row = 3 | 1 - 1
row = 5 | 1
[data]
datum = a | 5.000(10) | | line(3)
datum = b | 6.750(10) | | line(5)
""", "lines.catalogue"))
    assert fit["values"]["R"][0] == pytest.approx(36) and fit["chi_squared"] < 1e-20


@pytest.mark.parametrize("rows, options, message", [
    ("a,1,1,x + y\nb,2,1,2*x + 2*y\nc,1,1,z", [], "the data do not determine 'x' and 'y'"),
    ("a,0,1,x^2 + 1\nb,1,1,y", ["--start", "x = 3"], "does not converge: after"),
    ("a,1,1,log(-x)", [], "at the starting values, which --start can change: the equation of 'a'"),
    ("a,1,0,x", [], "line 2: the value 1 needs an uncertainty above zero"),
    ("a,1,1,x\na,2,1,x", [], "the label 'a' is used twice"),
    ("a,1,1,f(x)", [], "there is no function 'f'"),
    ("a,1,1,atan2(x,1)", [], "line 2: the row has more cells"),
    ("a,1,1,x", ["--without", "b"], "there is no datum or group 'b'"),
    ("a,1,1,x\nb,1,1,x", ["--correlations", "pairs.csv"], "'c' has correlations, but no datum"),
    ("a,1,1,x\nb,1,1,x\nc,1,1,x", ["--correlations", "pairs.csv"], "no positive definite matrix was found"),
])
def test_what_cannot_be_fitted_is_refused_by_name(rows, options, message):
    listed("i,j,r\na,b,0.90\na,c,0.90\nb,c,-0.90\n", "pairs.csv")
    assert message in run("adjust", listed("label,value,uncertainty,equation\n" + rows), *options, status=2).stderr


@pytest.mark.parametrize("step, options", [(100, []), (100, ["--start", "tau = 150"]), (1, [])])
def test_a_decay_is_fitted_from_a_poor_start(step, options):
    rows = [f"{k},{1000 * np.exp(-k / 2):.6f},{30 - 5 * k},A*exp(-{k * step}/tau)" for k in range(4)]
    fit = adjust(listed("label,value,uncertainty,equation\n" + "\n".join(rows)), *options)["values"]
    assert (fit["A"][0], fit["tau"][0]) == pytest.approx((1000, 2 * step), rel=1e-3)


@pytest.mark.parametrize("options", [[], ["--columns", "label,value,uncertainty"]])
def test_the_heads_of_a_list_give_its_units(options):
    rows = "\nA,10.1,30\nB,10.6,40"
    assert adjust(listed("label,value (g),uncertainty (mg)" + rows), *options)["values"]["mean"] == pytest.approx(
        (10.28, 0.024))
    for head, cause in (("uncertainty (ppm)", "looks relative"), ("U (95%)", "looks expanded")):
        assert cause in run("adjust", listed("label,value," + head + rows), *options, status=2).stderr


def test_covariances_are_not_taken_for_correlations():
    data = listed("label,value,uncertainty\nA,10.1,0.2\nB,10.6,0.3")
    assert "covariances" in run("adjust", data, "--correlations", listed("i,j,cov\nA,B,0.03", "c.csv"), status=2).stderr


def test_a_row_of_totals_is_no_measurement():
    rows = listed("label,value,uncertainty\nA,1.1,0.2\nB,1.2,0.3\nTotal,2.3,0.5")
    assert "line 4: the row 'Total' looks like a sum" in run("adjust", rows, status=2).stderr


def test_a_catalogue_without_its_first_line_is_told_so():
    assert "constaudit catalogue 1" in run("adjust", listed("[adjustment]\nname = a\n"), status=2).stderr


def test_a_constant_whose_only_datum_goes_is_named():
    assert "do not determine 'munsmupp'" in run("adjust", "codata-2018", "--without", "D37", status=2).stderr
