"""Uncertainties by source, covariance matrices and random effects, against NumPy and R's metafor."""

from pathlib import Path

import numpy as np
import pytest

from fitting import adjust, listed, mean_of, refusal, weighted_mean
from support import ROOT, run, run_json

SOURCES = "label,value,stat,scale,model\nA,100.0,0.5,1.0,0.6\nB,101.0,0.6,0.9,0.8\n"


@pytest.mark.parametrize("seed", range(5))
def test_sources_within_and_between_groups_agree_with_numpy(seed):
    random = np.random.default_rng(seed)
    values, sizes = random.normal(size=6).round(2), random.uniform(0.1, 1, (4, 6)).round(2)
    sizes[1] *= random.choice([-1, 1], 6)
    groups, within, between = ["X", "X", "Y", "Y", "Y", ""], [0, 1, 0.8, 1], [0, 1, 0.3, 0]
    fit = adjust(listed("label,group,value,stat,scale,model,JES (b-jet)\n" + "".join(
        f"d{i},{groups[i]},{values[i]},{','.join(map(str, sizes[:, i]))}\n" for i in range(6))
        + "correlation between groups,,,0,100%,0.3,0\nrho,within,,0,1,0.8,full\n"))
    same = np.equal.outer(*[np.array([0, 0, 1, 1, 1, 2])] * 2)
    parts = [np.where(np.eye(6), 1, np.where(same, a, b)) * np.outer(s, s) for s, a, b in zip(sizes, within, between)]
    mean, uncertainty = weighted_mean(values, sum(parts))
    weights = np.linalg.solve(sum(parts), np.ones(6)) * uncertainty ** 2
    assert fit["values"]["mean"] == pytest.approx((mean, uncertainty), abs=1e-6)
    assert [datum["weight"] for datum in fit["residuals"]] == pytest.approx(weights)
    assert {part["source"]: float(part["uncertainty"]) for part in fit["by_source"][0]["parts"]} == pytest.approx(
        dict(zip(["stat", "scale", "model", "JES (b-jet)"], np.sqrt(weights @ np.array(parts) @ weights))))


@pytest.mark.parametrize("text", [SOURCES + "correlation,,0,1,0.5", SOURCES + "ρ,-,,100%,50%",
                                  SOURCES + "correlated?,,no,yes,0.5", SOURCES + "r,0,0,1,0.5",
                                  SOURCES.replace(",", " ") + "correlation 0 1 0.5"])
def test_the_row_of_correlations_is_no_measurement(text):
    assert mean_of(text) == pytest.approx(weighted_mean([100, 101], [[1.61, 1.14], [1.14, 1.81]]))


def test_an_added_measurement_shares_the_sources():
    added = listed("label,value,stat,scale,model\nC,99.0,0.4,0.5,0.2\ncorrelation,,0,1,0.5", "new.csv")
    whole = mean_of(SOURCES + "C,99.0,0.4,0.5,0.2\ncorrelation,,0,1,0.5")
    assert mean_of(SOURCES + "correlation,,0,1,0.5", "--with", added) == pytest.approx(whole)
    assert "new.csv: line 3: the source 'model' has another" in refusal(SOURCES + "correlation,,0,1,0", "--with", added)


@pytest.mark.parametrize("text, message", [
    (SOURCES + "correlation,,0,1.5,0", "line 4: the source 'scale' has the correlation 1.5, which is beyond"),
    (SOURCES + "C,99,1,1,1\ncorrelation,,0,-0.6,0", "line 5: the source 'scale' cannot have the correlation -0.6"),
    (SOURCES + "correlation,,1,1,1\ncorrelation,,0,0,0", "line 5: there is already such a row"),
    (SOURCES + "correlation within,,0,1,1", "line 4: correlations within a group need a column headed 'group'"),
    ("label,value,stat,syst\nA,1,1,1\nB,2,1,1\ncorrelation,,0.5,", "line 4: the source 'syst' has no correlation"),
    ("label,value,syst\nA,1,1\nB,2,2\ncorrelation,,1", "line 3: all of the error of 'B' is fixed by that of 'A'"),
    ("label,group,value,syst\nA,X,1,1\nB,X,2,1\nC,Y,1,1\ncorrelation within,,,0\ncorrelation between,,,0.9",
     "line 6: the source 'syst' cannot have the correlation 0 within these groups and 0.9 between")])
def test_impossible_sources_are_refused_with_their_line(text, message):
    assert message in refusal(text)


TWO = "label,value,uncertainty\np,2.0,0.4\nq,3.0,0.6"


@pytest.mark.parametrize("text, matrix, options", [
    (TWO, ",p,q\np,0.16,0.12\nq,0.12,0.36", []),
    ("label,value\np,2.0\nq,3.0", ",q,p\nq,0.36,\np,0.12,0.16", []),
    (TWO, "p,q,0.12", ["--kind", "covariance"]),
    ("quantity,value,uncertainty,p,q\np,2.0,0.4,1,0.5\nq,3.0,0.6,0.5,1", None, []),
    ("quantity,value,uncertainty,u,k\nu,2.0,0.4,100%,\nk,3.0,0.6,50%,100%", None, []),
    ("# kind: covariance\nquantity,value,p,q\np,2.0,0.16,0.12\nq,3.0,0.12,0.36", None, [])])
def test_covariances_and_a_matrix_in_the_list(text, matrix, options):
    given = ["--correlations", listed(matrix, "c.csv")] if matrix else []
    assert mean_of(text, *given, *options) == pytest.approx(weighted_mean([2, 3], [[0.16, 0.12], [0.12, 0.36]]))


def test_a_variance_must_be_the_square_of_its_uncertainty():
    assert "c.csv: line 3: the variance of 'q' is 0.64, which is not the square" in refusal(
        TWO, "--correlations", listed(",p,q\np,0.16,0.12\nq,0.12,0.64", "c.csv"))


def test_what_propagate_writes_can_be_averaged():
    run("propagate", "--input", "x = 1.0(3)", "--input", "y = 1.5(4)", "-f", "a = x", "-f", "b = (x + y)/2",
        "-o", "o.csv")
    assert adjust("o.csv")["values"]["mean"] == pytest.approx(weighted_mean([1, 1.5], [0.3, 0.4]), abs=1e-6)


# From metafor 3.8-1: f = rma(values, sei = uncertainties, method = "DL"), with rstandard(f)$se and weights(f).
@pytest.mark.parametrize("values, uncertainties, mean, tau, spreads, weights", [
    ([5.00, 5.20, 5.30, 5.25], [0.01, 0.05, 0.05, 0.06], (5.18325675, 0.08917041), 0.17228869,
     [0.14775666, 0.15566641, 0.15566641, 0.15916040], [0.26697299, 0.24706412, 0.24706412, 0.23889877]),
    ([34.30, 32.90, 34.53, 32.42, 31.90, 35.80], [1.03, 0.69, 0.83, 0.29, 0.40, 0.38], (33.60043262, 0.74499791),
     1.71141540, [1.85332695, 1.68820046, 1.75009165, 1.56780764, 1.59182938, 1.58692180],
     [0.13910871, 0.16299998, 0.15341239, 0.18420645, 0.17968022, 0.18059226]),
    ([10.1, 10.0, 10.2], [0.3, 0.2, 0.4], (10.05573770, 0.15364426), 0, [0.25766925, 0.12803688, 0.36931483],
     [0.26229508, 0.59016393, 0.14754098])])
def test_random_effects_agree_with_metafor(values, uncertainties, mean, tau, spreads, weights):
    fit = adjust(listed("value,u\n" + "".join(f"{x},{u}\n" for x, u in zip(values, uncertainties))), "--random-effects")
    degrees = fit["random_effects"]["degrees_of_equivalence"]
    assert fit["values"]["mean"] == pytest.approx(mean)
    assert float(fit["random_effects"]["dark_uncertainty"]) == pytest.approx(tau)
    assert [float(degree["difference"]) for degree in degrees] == pytest.approx(np.array(values) - mean[0], abs=1e-7)
    assert [float(degree["uncertainty"]) for degree in degrees] == pytest.approx(spreads)
    assert [datum["weight"] for datum in fit["residuals"]] == pytest.approx(weights)


def test_the_dark_uncertainty_of_correlated_data_makes_chi_squared_its_expectation():
    fit = adjust(listed(SOURCES + "C,108.0,0.4,0.5,0.2\ncorrelation,,0,1,0"), "--random-effects")
    values, scale = np.array([100, 101, 108]), np.array([1, 0.9, 0.5])
    covariance = np.diag([0.61, 1, 0.2]) + np.outer(scale, scale)
    weight = np.linalg.inv(covariance)
    projector = weight - np.outer(weight.sum(0), weight.sum(0)) / weight.sum()
    widened = covariance + float(fit["random_effects"]["dark_uncertainty"]) ** 2 * np.eye(3)
    assert np.trace(projector @ widened) == pytest.approx(values @ projector @ values)
    assert fit["values"]["mean"] == pytest.approx(weighted_mean(values, widened))
    assert sum(part["share"] for part in fit["by_source"][0]["parts"]) == pytest.approx(1)


def test_random_effects_are_for_one_quantity_and_not_for_pdg():
    assert "one quantity" in refusal("value,equation\n1(1),x\n2(1),y", "--random-effects")
    assert "choose one" in refusal(TWO, "--random-effects", "--pdg")


def test_a_source_may_stand_left_of_the_values():
    Path("turned.csv").write_text(
        "model,scale,stat,value,label\n0.6,1.0,0.5,100.0,A\n0.8,0.9,0.6,101.0,B\n0.5,1,0,,correlation\n")
    turned, usual = (run_json("adjust", path) for path in ("turned.csv", ROOT / "examples/sources.csv"))
    assert turned["tables"][0]["values"] == usual["tables"][0]["values"]
