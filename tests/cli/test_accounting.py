"""A reader checks its guess against the rest of the file: every number is used, named as set aside, or refused."""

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


@pytest.mark.parametrize("text", READABLE.values(), ids=READABLE)
def test_the_structure_decides_and_not_a_phrase(text):
    table = check("-", input=text, status=0)
    assert table["n"] == 2 and table["min_eigenvalue"] == pytest.approx(0.6)
    assert "inverse_covariance" not in codes(table)


def test_labels_of_a_printout_stay_whole_where_they_have_spaces():
    text = ("      a b  c d    e  \\\na b   1.0  0.1  0.2\nc d   0.1  1.0  0.3\ne     0.2  0.3  1.0\n"
            "f g   0.0  0.0  0.0\n\n      f g\na b   0.0\nc d   0.0\ne     0.0\nf g   1.0\n")
    assert check("-", input=text, status=0)["quantities"] == ["a b", "c d", "e", "f g"]


def test_a_heading_says_which_pairs_are_left_out():
    pairs = "corr(a, b) 0.6\ncorr(b, c) -0.8\n"
    assert "missing_pair" in codes(check("-", input=pairs))
    table = check("-", input="Correlations greater than 0.3\n" + pairs)
    assert table["min_eigenvalue"] == 0 and "anything below 0.3" in table["reading"][-1]


def test_a_damaged_first_cell_makes_no_labels():
    assert "'l.0' is not a number" in run("check", "-", input="l.0,0.2,0.5\n0.2,1,0.4\n0.5,0.4,1\n", status=2).stderr


A, B = "[[4, -4], [-4, 25]]", "[[1.5, 0.3], [0.3, 1.5]]"


@pytest.mark.parametrize("text, scale", [
    (f"m = np.array([{A}, {B}])", 1), (f"m = [np.array({A}),\n     np.array({B}),\n]", 1),
    (f"m = {{'bin 1': {A}, 2: {B}}}", 1), (f"m = dict(a={A}, b={B})", 1), (f"m = [[{A}], [{B}]]", 1),
    (f"m = 1e-2 * np.array([{A}, {B}])", 0.1), (f"m = np.array([{A},\n {B}], dtype=float) / 100", 0.1),
    (f"m = [0.25 * np.array({A}), np.array({B}) / 4]", 0.5), (f"[{A}\n\n {B}]".replace(",", ""), 1),
    (f"void f() {{ double a[2][2] = {A}; double b[2][2] = {B}; }}".replace("[[", "{{").replace("]]", "}}")
     .replace("], [", "}, {"), 1),
], ids=range(10))
def test_every_matrix_of_a_list_is_read_with_its_factors(text, scale):
    Path("input").write_text(text)
    Path("values").write_text("x,7\ny,7\n")
    tables = run_json("check", "input")["tables"]
    assert [table["min_eigenvalue"] for table in tables] == pytest.approx([0.6, 0.8])
    for table, variance in zip(tables, (4, 1.5)):
        result = run_json("propagate", "input", "--table", table["name"], "--values", "values", "-f", "x")
        assert float(result["tables"][0]["values"][0]["uncertainty"]) == pytest.approx(scale * variance ** 0.5, 1e-3)


def test_a_matrix_that_cannot_be_read_fails_the_check_of_its_file():
    assert "combined with 's'" in run("check", "-", input=f"a = {B}\nb = np.array({A}) * s\n", status=2).stderr


@pytest.mark.parametrize("text", [
    r"$V = 2.5 \times 10^{-3} \begin{pmatrix} 1.6 & 1.0 \\ 1.0 & 9.0 \end{pmatrix}$",
    r"$V = \frac{1}{250} \begin{pmatrix} 1.0 & 0.3 \\ 0.3 & 9.0 \end{pmatrix}$",
    "Covariance in units of 2 × 10^-3\n2.0 1.0\n1.0 9.0\n", "Covariance in units of 0.001\n4 1\n1 9\n"])
def test_a_factor_need_not_be_a_power_of_ten(text):
    Path("values").write_text("x,7\ny,7\n")
    result = run_json("propagate", "-", "--values", "values", "-f", "x", input=text)
    assert float(result["tables"][0]["values"][0]["uncertainty"]) == pytest.approx(0.004 ** 0.5, 1e-3)


def test_a_factor_is_refused_where_it_would_hide_the_rounding():
    text = r"$V = 3.7 \begin{pmatrix} 10.1 & 1.01 \\ 1.01 & 0.100 \end{pmatrix}$"
    assert "printed to different places" in run("check", "-", input=text, status=2).stderr


def test_a_valid_matrix_with_a_factor_is_not_said_to_have_the_digits_of_the_products():
    Path("scaled.txt").write_text("cov = 2.5e-6 * [[4.1, 1.3], [1.3, 3.7]]\n")
    assert check("scaled.txt", status=0)["printing"] == "rounded to the nearest 0.00000025"
    run("run", "scaled.txt")
    run("verify", "report")


def test_a_factor_scales_the_rounding_too():
    table = check("-", input=r"$V = 3.7 \begin{pmatrix} 1.1 & 1.3 \\ 1.3 & 1.4 \end{pmatrix}$")
    assert "over_rounded" in codes(table) and "correlation_out_of_range" not in codes(table)


@pytest.mark.parametrize("text, cause", [
    (f"cov = scale * np.array({A})", "combined with 'scale'"), (f"cov = s * f(np.array({A}))", "combined with 's'"),
    (f"cov = np.linalg.inv({A})", "inverted"), (f"cov = np.array({A}) @ np.array({B})", "combined with"),
    (f"cov = np.array({A})**2", "raised to a power"),
    (r"$V = \begin{pmatrix} 4 & 1 \\ 1 & 9 \end{pmatrix}^{-1}$", "raised to a power"),
    (r"$V = \sigma^2 \begin{pmatrix} 4 & 1 \\ 1 & 9 \end{pmatrix}$", "combined with"),
    (r"$V = 2\pi \begin{pmatrix} 4 & 1 \\ 1 & 9 \end{pmatrix}$", "multiply it out"),
    ("      a  ...    z\na   1.0  ...  0.1\n..  ...  ...  ...\nz   0.1  ...  1.0\n", "pandas has left out"),
    ("     a    b  \\\na  1.0  0.1\nb  0.1  1.0\nc  0.2  0.3\n", "stops after 2 of its 3 columns"),
    ("    a   b   c\na 1.0 0.1 0.2\nb 0.1 1.0 0.3\n [ reached getOption(\"max.print\") -- omitted 1 row ]\n",
     "R has left out"),
], ids=range(11))
def test_what_is_not_all_there_is_refused_and_not_charged(text, cause):
    assert cause in run("check", "-", input=text, status=2).stderr


@pytest.mark.parametrize("text", [
    "# Fisher information\n4 -4 0\n-4 25 0\n0 0 0\n",
    "Inverse of the covariance\n,p,q,s\np,4,-4,0\nq,-4,25,0\ns,0,0,0\n",
    "inv_cov = [[4, -4, 0], [-4, 25, 0], [0, 0, 0]]", '{"fisher": [[4, -4, 0], [-4, 25, 0], [0, 0, 0]]}',
    r"$V^{-1} = \begin{pmatrix} 4 & -4 & 0 \\ -4 & 25 & 0 \\ 0 & 0 & 0 \end{pmatrix}$",
    r"The Fisher matrix is $F = \begin{pmatrix} 4 & -4 & 0 \\ -4 & 25 & 0 \\ 0 & 0 & 0 \end{pmatrix}$"])
def test_an_inverse_covariance_is_checked_but_gives_no_uncertainties(text):
    table = check("-", input=text, status=0)
    assert table["min_eigenvalue"] == pytest.approx(0.6) and "exact_quantities" not in codes(table)
    assert any("1 quantity is unconstrained" in finding["message"] for finding in table["findings"])
    Path("values").write_text("p,7\nq,7\n")
    assert "inverse covariance" in run("propagate", "-", "--values", "values", "-f", "p", input=text, status=2).stderr
    assert "exact_quantities" in codes(check("-", "--kind", "covariance", input=text))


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


@pytest.mark.parametrize("definitions, equation, cause", [
    (["g(0,y) = " + "+".join(["cos(y)"] * 300), "g(n,y) = g(n-1,y+1) + g(n-1,y/2)"], "g(50,x)", "which is the limit"),
    (["g(0,y) = y", "g(n,y) = g(n-1,y*y*y)"], "x*g(60,7)", "an argument of 'g' overflows"),
    (["g(0) = 7", "g(n) = g(n-1)*g(n-1)"], "x*g(70)", "its value overflows"),
], ids=["long and branching", "argument", "value"])
def test_a_runaway_definition_is_refused_at_once(definitions, equation, cause):
    Path("fit").write_text("constaudit catalogue 1\n[adjustment]\nname = t\n[definitions]\n"
                           + "".join(f"define = {text}\n" for text in definitions)
                           + f"[data]\ndatum = A | 2.0(1) | | {equation} |\ndatum = B | 2.1(1) | | x |\n")
    error = run("adjust", "fit", status=2).stderr
    assert "the equation of 'A'" in error and cause in error


@pytest.mark.parametrize("name, least", {
    "stack.py": [0.6798, -0.2238], "fisher.dat": [0.7], "iminuit_coarse.txt": [-0.05263], "lmfit_table.txt": [0.04265],
    "gnuplot_long_name.log": [0.138], "root_spaces.txt": [0.2704, 0.2704], "r_lm.txt": [-0.005796],
    "r_nls.txt": [0.04345], "r_wrapped.txt": [0.02204], "pandas_wrapped.txt": [0.1202], "fit_information.out": [0.7],
    "comma_in_prose.txt": [0.528], "result_in_title.txt": [0.55], "prompts.txt": [-0.2238], "pairs.res": [-0.1316],
    "sas.txt": [0.4], "numeric_labels.tex": [0.6], "factor_mantissa.tex": [0.8]}.items())
def test_the_reference_files(cases, name, least):
    tables = run_json("check", cases / "fits" / name, status=(0, 1))["tables"]
    assert [table["min_eigenvalue"] for table in tables] == pytest.approx(least, rel=1e-3)


@pytest.mark.parametrize("name, formula, value, uncertainty", [
    ("minuit_digit_in_name.txt", "[Mean 1]", 0.3172, 0.0198), ("iminuit_fixed.txt", "a", 2.520, 0.027),
    ("lmfit_many_fixed.txt", "a", 2.518, 0.024), ("r_nls.txt", "a", 2.518, 0.024)])
def test_the_values_of_the_reference_logs(cases, name, formula, value, uncertainty):
    (result,) = run_json("propagate", cases / "fits" / name, "-f", formula)["tables"][0]["values"]
    assert (float(result["value"]), float(result["uncertainty"])) == pytest.approx((value, uncertainty), abs=5e-4)
