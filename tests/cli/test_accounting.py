"""A reader checks its guess against the rest of the file: every number is used, named as set aside, or refused."""

import time
from pathlib import Path

import pytest

from support import check, codes, run, run_json

# Each has the correlation -0.4, and so the smallest eigenvalue 0.6.
READABLE = {
    "comma in a sentence": "Events: 5400, bins: 2\n\n   p     q\np  1.0  -0.4\nq  -0.4  1.0\n",
    "decimal comma in a sentence": "made with version 2,5 of it\n   p     q\np  1.0  -0.4\nq  -0.4  1.0\n",
    "title with a colon": "our best estimate:\np 4 -4\nq -4 25\n",
    "title of a covariance": "result of fit\np 4 -4\nq -4 25\n",
    "title with a role": "final result here\np 1 -0.4\nq -0.4 1\n",
    "PDG's heading in a title": "GLOBAL FIT INFORMATION\n\n   p  q\np  1\nq  -0.4  1\n",
    "PDG cited": "# Citation: S. Navas et al. (Particle Data Group)\n,p,q\np,1,-0.4\nq,-0.4,1\n",
    "brackets in a comment": "# range = [0, 5]\n,p,q\np,1,-0.4\nq,-0.4,1\n",
    "Python's prompts": ">>> m = np.array([\n...   [4, -4],\n...   [-4, 25]\n... ])\n",
    "IPython's prompts": "In [3]: m = [[4, -4],\n   ...:      [-4, 25]]\n",
    "R's prompts": "> m <- matrix(c(4, -4,\n+               -4, 25), 2)\n",
    "SAS": "s = {4 -4,\n     -4 25};\n",
    "Stata": "matrix V = (4, -4 \\ -4, 25)\n",
    "a pair as a call": "rho(B(e), tau) = -0.4\n",
    "a pair in percent": "corr(p,q): -40%\n",
    "covariances as calls": "cov(p, p) = 4\ncov(p, q) = -4\ncov(q, q) = 25\n",
    "labels below 1": "z,0.15,0.7\n0.15,4e-3,-4e-3\n0.7,-4e-3,25e-3\n",
    "falling labels": "z,0.7,0.15\n0.7,1,-0.4\n0.15,-0.4,1\n",
    "labels with no corner": "     0.15 0.7\n0.15 1 -0.4\n0.7 -0.4 1\n",
    "labels from pandas": ",0.15,0.7\n0.15,1.0,-0.4\n0.7,-0.4,1.0\n",
    "slices": "        bin 1  \\\nbin 1     1.0\nbin 2    -0.4\n\n        bin 2\nbin 1    -0.4\nbin 2     1.0\n",
    "R's slices": "      long bin 1\nlong bin 1 1.0\nb 2       -0.4\n     b 2\nlong bin 1 -0.4\nb 2  1.0\n",
    "an aliased coefficient": "      p  z    q\np   4.0 NA -4.0\nz    NA NA   NA\nq  -4.0 NA 25.0\n",
    "a covariance from a Fisher matrix": "# Covariance, from the Fisher matrix\n4 -4\n-4 25\n",
}


def test_a_heading_says_which_pairs_are_left_out():
    pairs = "corr(a, b) 0.6\ncorr(b, c) -0.8\n"
    assert "missing_pair" in codes(check("-", input=pairs))
    table = check("-", input="Correlations greater than 0.3\n" + pairs)
    assert table["min_eigenvalue"] == 0 and "anything below 0.3" in table["reading"][-1]


def test_a_damaged_first_cell_makes_no_labels():
    assert "'l.0' is not a number" in run("check", "-", input="l.0,0.2,0.5\n0.2,1,0.4\n0.5,0.4,1\n", status=2).stderr


A, B = "[[4, -4], [-4, 25]]", "[[1.5, 0.3], [0.3, 1.5]]"


@pytest.mark.parametrize("text", [
    r"$V = 2.5 \times 10^{-3} \begin{pmatrix} 1.6 & 1.0 \\ 1.0 & 9.0 \end{pmatrix}$",
    r"$V = \frac{1}{250} \begin{pmatrix} 1.0 & 0.3 \\ 0.3 & 9.0 \end{pmatrix}$",
    "Covariance in units of 2 × 10^-3\n2.0 1.0\n1.0 9.0\n", "Covariance in units of 0.001\n4 1\n1 9\n"])
def test_a_factor_need_not_be_a_power_of_ten(text):
    Path("values").write_text("x,7\ny,7\n")
    result = run_json("propagate", "-", "--values", "values", "-f", "x", input=text)
    assert float(result["tables"][0]["values"][0]["uncertainty"]) == pytest.approx(0.004 ** 0.5, 1e-3)


def test_a_factor_scales_the_rounding_too():
    table = check("-", input=r"$V = 3.7 \begin{pmatrix} 1.1 & 1.3 \\ 1.3 & 1.4 \end{pmatrix}$")
    assert "over_rounded" in codes(table) and "correlation_out_of_range" not in codes(table)


ROWS = ["3.01,0.52", "2.98,0.49", "3.03,0.51", "2.99,0.50", "3.00,0.47"]


@pytest.mark.parametrize("head", ["V,I\n", "", "Run,14\nV,I\n"])
@pytest.mark.parametrize("damaged", ["3.O1,0.52", "3.01,O.52", "3.O1,O.52"])
@pytest.mark.parametrize("row", [0, 1, 4])
def test_a_typo_is_refused_in_any_row_of_observations(head, damaged, row):
    text = head + "\n".join(ROWS[:row] + [damaged] + ROWS[row + 1:])
    error = run("check", "-", "--layout", "observations", input=text, status=2).stderr
    assert f"line {head.count(chr(10)) + row + 1}," in error and "is not a number" in error


@pytest.mark.parametrize("text, cause", [
    ("V,I\nopen,0.52\n" + "\n".join(ROWS), "'open' is not a number"),
    ("V,I\n" + "\n".join(ROWS) + "\nNaN,NaN\n", "'NaN' is not a number"),
    ("V\n3.O1\n2.98\n3.03\n2.99\n", "'3.O1' is not a number"),
    ("V,I\n" + ROWS[0] + "\nafter lunch\n" + "\n".join(ROWS[1:]), "line 2: these numbers are parted"),
])
def test_no_observation_is_dropped(text, cause):
    assert cause in run("check", "-", "--layout", "observations", input=text, status=2).stderr


def test_a_remark_above_the_observations_is_no_typo():
    table = check("-", "--layout", "observations", input="Run,14\nV,I\n" + "\n".join(ROWS))
    assert any("5 observations" in note for note in table["reading"])
