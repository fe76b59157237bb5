"""Exact constraints, against Lagrange's equations and closed formulas."""

import numpy as np
import pytest

from fitting import adjust, listed, matrix_of, refusal
from support import check, run

FRACTIONS = "label,value,uncertainty\na,0.20,0.03\nb,0.30,0.04\nc,0.63,0.12\n"


def as_sum(coefficients):
    return " + ".join(f"({a})*x{k}" for k, a in enumerate(coefficients))


@pytest.mark.parametrize("seed", range(5))
def test_linear_constraints_agree_with_lagranges_equations(seed):
    random = np.random.default_rng(seed)
    design, held = random.integers(-9, 10, (4, 5)), random.integers(-9, 10, (2, 5))
    values, u = random.normal(size=4).round(3), random.uniform(0.1, 2, 4).round(2)
    constraints = [f"{as_sum(held[0])} = 1", f"2 = {as_sum(held[1])}", f"{as_sum(held.sum(0))} = 3"]
    fit = adjust(listed("value,u,equation\n" + "".join(f"{values[i]},{u[i]},{as_sum(design[i])}\n" for i in range(4))),
                 *(f"--constraint={text}" for text in constraints), "-o", "out.csv")
    inverse = np.linalg.inv(np.block([[design.T / u ** 2 @ design, held.T], [held, np.zeros((2, 2))]]))
    unknowns = (inverse @ [*(design.T / u ** 2 @ values), 1, 2])[:5]
    assert [value for value, _ in fit["values"].values()] == pytest.approx(unknowns, abs=1e-8)
    assert matrix_of(fit["tables"][0]["matrix"]) == pytest.approx(inverse[:5, :5], abs=1e-9)
    assert (fit["constraints"], fit["degrees_of_freedom"]) == (2, 1)
    assert fit["chi_squared"] == pytest.approx(sum(((values - design @ unknowns) / u) ** 2))
    assert check("out.csv", status=0)["verdict"] == "singular"
    assert len(fit["safe_form"]["left_out"]) == 2 and np.linalg.eigvalsh(matrix_of(fit["safe_form"]["matrix"]))[0] > 0


@pytest.mark.parametrize("name, text, options", [
    ("data.csv", FRACTIONS, ["--constraint", "a + b + c = 1"]),
    ("data.csv", "value,u,equation\n0.20,0.03,a\n0.30,0.04,b\n0.63,0.12,c\n1,exact,a + b + c", []),
    ("f.catalogue", "constaudit catalogue 1\n[adjustment]\nname = f\n[constraints]\nconstraint = a + b = 1 - c\n"
     "[data]\ndatum = A | 0.20(3) | | a\ndatum = B | 0.30(4) | | b\ndatum = C | 0.63(12) | | c", [])])
def test_fractions_share_their_excess_by_their_variances(name, text, options):
    fit, variances = adjust(listed(text, name), *options), np.array([0.03, 0.04, 0.12]) ** 2
    assert np.array(list(fit["values"].values())).T == pytest.approx(np.array([
        [0.2, 0.3, 0.63] - 0.13 * variances / variances.sum(), np.sqrt(variances - variances ** 2 / variances.sum())]))


def test_a_point_is_moved_to_the_nearest_on_a_circle():
    fit = adjust(listed("label,value,u\nx,0.66,0.05\ny,0.88,0.05"), "--constraint", "x^2 + y^2 = 1")
    assert fit["values"] == {"x": pytest.approx((0.6, 0.04)), "y": pytest.approx((0.8, 0.03))}
    assert fit["chi_squared"] == pytest.approx(4)


def test_an_unknown_may_be_fixed_or_follow_from_a_constraint_alone():
    options = ["--constraint", "a = 0", "--constraint", "a + b + c + rest = 1"]
    fit = adjust(listed(FRACTIONS), *options, "--budget")
    assert fit["values"]["a"] == (0, 0) and fit["values"]["rest"] == pytest.approx((0.07, np.hypot(0.04, 0.12)))
    assert "'rest' is taken as a new unknown" in run("adjust", "data.csv", *options).stderr


@pytest.mark.parametrize("constraints, message", [
    (["a + b = 1", "c = 0.5", "2*a + 2*b = 3"], "the constraint '2*a + 2*b = 3' contradicts 'a + b = 1'"),
    (["a^2 + b^2 = -1"], "no values were found that meet 'a^2 + b^2 = -1'"),
    (["a = 1", "b = 1", "c = 1"], "nothing to fit"),
    (["a + b"], "must have one '='"),
    (["a = 1", "1 = 1"], "it has no unknown"),
    (["a + d + f = 1"], "the data do not determine 'd'")])
def test_constraints_that_cannot_be_used_are_named(constraints, message):
    assert message in refusal(FRACTIONS, *(f"--constraint={text}" for text in constraints))


def test_constraints_in_a_file_are_named_with_their_lines():
    assert "'a + b = 2' (line 5) contradicts 'a + b = 1' (line 4)" in refusal(
        "value,u,equation\n0.2,0.1,a\n0.7,0.1,b\n1,exact,a + b\n2,exact,a + b")
