"""Tables as physicists save them: each is read rightly, or refused with its cause."""

import io
import json
import pickle
import tarfile
from pathlib import Path

import numpy
import openpyxl
import pytest

from support import check, query, run, run_json
from writers import saved

# Every matrix below has the correlation -0.4, and so the smallest eigenvalue 0.6, unless it says otherwise.


def tabular(*rows, before=""):
    return before + "\\begin{tabular}{lrr}\n" + " \\\\\n".join(rows) + "\n\\end{tabular}\n"


def figures(text, formula, *flags):
    """The value and uncertainty of a formula in the quantities of a file."""
    Path("input").write_bytes(text if isinstance(text, bytes) else text.encode())
    (result,) = run_json("propagate", "input", "-f", formula, *flags)["tables"][0]["values"]
    return pytest.approx((float(result["value"]), float(result["uncertainty"])), rel=1e-3)


BOX = "┌───┬────────────┐\n│   │   p     q │\n├───┼───────────┤\n│ p │ 4e-06 -4e-6 │\n│ q │ -4e-6 25e-6 │\n└───┴────┘\n"
WITH_LABELS = [
    tabular("&$p$&$q$", r"$p$&1&\m0.4", "$q$&&1", before=r"\def\m{\llap{$-$}}"),
    tabular("&$p$&$q$", r"$p$&1&\nn{0.4}", "$q$&&1", before=r"\newcommand*\nn[1]{\textcolor{red}{$-#1$}}"),
    tabular("&p&q", r"p&1&$-0.40^{\dagger}$", "q&&1"), tabular("&p&q", r"p&1&$-0.4$\tnote{a}", "q&&1"),
    ",p,q\np,1\nq,-.40**,1\n", tabular("&p&q", r"p&1&\num{-4e-1}", r"q&\dots&1"),
    "\\begin{deluxetable*}{lcc}\\tablecaption{Fit \\label{t}}\\tablehead{&\\colhead{p}&\\colhead{q}}\\startdata\n"
    "p&1&\\phs$-$0.4\\tablenotemark{b}\\\\q&\\nodata&1\\\\\\enddata\\tablenotetext{b}{1 & 2}\\end{deluxetable*}",
    "\\tablehead{\\colhead{}&\\colhead{p}&\\colhead{q}}\\startdata p&100&\\\\ q&--40&100\\enddata",
    tabular("&p", "p&1", "q&$-0.4$") + "continued:" + tabular("&q", "p&$-0.4$", "q&1"),
    "   |  p  q\n---+------\n p |  1  -0.4\n q | -0.4  1\n",
    "(obs=74)\n\n  |  p  q\n--+---\np | 1.0000\nq | -0.4000* 1.0000\n",
    BOX, "FCN = 3.2\n" + BOX, "# p q\n4 -4\n-4 25\n", "# made on Monday\n#p,q\n4 -4\n-4 25\n",
    "fit:\n  parameters: [p, q]\n  cov:\n  - [4, -4]\n  - [-4, 25]\n",
    "a:\n  values: {p: 1 ± 2, q: 3 ± 5}\n  correlation: -0.4\n",
    '{"p": {"p": 1, "q": -0.4}, "q": {"p": -0.4, "q": 1}}',
    '{"x": [{"names": ["p", "q"], "covariance": [4, -4, -4, 25]}]}',
    "[[Variables]]\n  p: 1 +/- 2\n  q: 3 +/- 5\n  s: 4 +/- 1 == 'p+q'\n"
    "[[Correlations]] (unreported correlations are < 0.250)\n"
    "  C(q, p) = -0.400\n",
    "correlation matrix of the fit parameters:\n\n     p   q\np   1.000\nq  -0.400  1.000\n",
    saved(numpy.savez, names=["p", "q"], cov=[[4, -4], [-4, 25]], data=numpy.ones((3, 2))),
]
WITHOUT_LABELS = [
    "rho: [[1, -0.4], [1]]\n", "corr:\n- - 1\n- - -0.4\n  - 1\n", "m = {{4.`16*^-2, -4.`16*^-2}, {-0.04, 0.25}};",
    "MatrixForm[{{1, -0.4},\n {-0.4, 1}}]", "cov = (\n    (4, -4),  # first\n    (-4, 25),\n)\n",
    "((1., -.4), (-.4, 1.))",
    "C = Symmetric([4 -4\n -4 25])", "const float c[2][2] = {{4.f, -4.f}, {-4.f, 25.f}};",
    "c = reshape((/ 4d0, -4d0, &\n -4d0, 25d0 /), (/2, 2/))", "x = [[np.float64(1.0), np.float64(-0.4)], [-0.4, 1]]",
    "2\n4 -4 -4 25\n", "2 2\n4 -4 -4\n25\n", "2\n4\n-4 25\n", "0 5 1 -0.4\n5 20 -0.4 1\n", "0.5,4,-4\n1.5,-4,25\n",
    saved(numpy.save, numpy.array([[1, -0.4], [-0.4, 1]], dtype="f4")),
    saved(numpy.save, numpy.array([[4, -4], [-4, 25]])),
    "0 1 0 1 1\n0 1 1 2 -0.4\n1 2 0 1 -0.4\n1 2 1 2 1\n0 1 2 3 0\n1 2 2 3 0\n2 3 2 3 1\n2 3 0 1 0\n2 3 1 2 0\n",
]


@pytest.mark.parametrize("content", WITH_LABELS + WITHOUT_LABELS, ids=range(len(WITH_LABELS + WITHOUT_LABELS)))
def test_one_matrix_in_many_forms(content):
    Path("input").write_bytes(content if isinstance(content, bytes) else content.encode())
    table = check("input", status=0)
    assert table["min_eigenvalue"] == pytest.approx(0.6)
    assert (table["quantities"] == ["p", "q"]) == (content in WITH_LABELS)


MINUIT = """ EXT PARAMETER                                   STEP         FIRST
  NO.   NAME      VALUE            ERROR          SIZE      DERIVATIVE
   1  p           1.00000e+00   3.00000e-01   1.0e-04   2.0e-03
   2  frozen      7.00000e+00     fixed
   3  q           2.00000e+00   5.00000e-01   1.0e-04  -1.0e-03
 PARAMETER  CORRELATION COEFFICIENTS
       NO.  GLOBAL      1      3
"""
ROOT_MATRIX = "\n2x2 matrix is as follows\n\n     |  0  |  1  |\n-------\n   0 |  1  -0.4 \n   1 |  -0.4  1 \n"
PAIR = ",p,q\np,1,-0.4\nq,-0.4,1\n"


@pytest.mark.parametrize("text", [
    MINUIT + "        1  0.40000   1.000-0.400\n        3  0.40000  -0.400 1.000\n",
    MINUIT + "        1  0.40000   1.000\n        3  0.40000  -0.400\n                    1.000\n",
    "    Floating Parameter  InitialValue    FinalValue +/-  Error     GblCorr.\n  ------\n"
    "      p    0.0e+00    1.0e+00 +/-  3.00e-01  0.4\n      q    0.0e+00    2.0e+00 (+0.6,-0.4)  0.4\n" + ROOT_MATRIX,
    "│ 0 │ p │ 1.0 │ 0.3 │ │ │ │ │ │\n│ 1 │ q │ 2.0 │ 0.5 │ │ │ │ │ │\n"
    + BOX.replace("4e-06", "0.09").replace("-4e-6", "-0.06").replace("25e-6", "0.25"),
    "p = 9 +/- 9 (1%)\nq = 9 +/- 9\nagain\np = 1 +/- 0.3 (30%)\nq = 2 +/- 0.5 (25%)\n\n"
    "correlation matrix of the fit parameters:\n   p  q\np 1.000\nq -0.400 1.000\n",
    "[[Variables]]\n p: 1 +/- 0.3\n z: 5 (fixed)\n q: 2 +/- 0.5\n"
    "[[Correlations]] (unreported correlations are < 0.100)\n"
    " C(p, q) = -0.4\n",
    tabular("&Value&p&q", r"p&$1.0\pm0.18\,\text{(stat)}\pm0.24\,\text{(syst)}$&1&", r"q&$2^{+0.6}_{-0.4}$&$-0.4$&1"),
    tabular("&Result&p&q", r"p&$(10\pm1.8\pm2.4)\times10^{-1}$&1&", r"q&$2.0_{-0.2}^{+0.4}\pm0.4$&$-0.4$&1"),
    "name,value,stat,syst,p,q\np,1,0.18,0.24,1\nq,2,0.3,0.4,-0.4,1\n",
    ",p,q\nmean,1,2\nsd,0.3,0.5\np,1,-0.4\nq,-0.4,1\n", PAIR + "Fit,1.0(3),2.0(5)\n",
    "name,value [km],u [m],p,q\np,1,300,1\nq,2,500,-0.4,1\n",
    "name,value / MeV,error / GeV,p,q\np,1,3e-4,1\nq,2,5e-4,-.4,1\n",
    "name,value,error\np,1,0.3\nq,2,0.5\n\nCorrelations\n" + PAIR,
    "x:\n  observables: [p, q]\n  means: [1, 2]\n  sigma-stat-hi: [0.2, 0.5]\n  sigma-stat-lo: [0.16, 0.5]\n"
    "  sigma-sys: [0.24, 0]\n  correlations: [[1, -0.4], [-0.4, 1]]\n"], ids=lambda text: str(len(text)))
def test_values_and_uncertainties_come_with_the_matrix(text):
    assert figures(text, "p + q") == (3, 0.22 ** 0.5)


@pytest.mark.parametrize("text", [
    r"$V/10^{-4} = \begin{bmatrix} 4 & 1 \\ 1 & 9 \end{bmatrix}$",
    r"\begin{equation} 100\,C = \frac{1}{100} \left(\begin{array}{cc} 4 & 1 \\ 1 & 9 \end{array}\right) \end{equation}",
    r"In 2019 we found $C = \begin{pmatrix} 4 & 1 \\ 1 & 9 \end{pmatrix} \cdot 10^{-4}$.",
    "cov = 1e-4 * np.array([[4, 1], [1, 9]])", "cov = np.array([[4, 1], [1, 9]], dtype=float) / 10000"])
def test_a_factor_on_either_side(text):
    Path("values").write_text("a,7\nb,7\n")
    assert figures(text, "a", "--values", "values") == (7, 0.02)


@pytest.mark.parametrize("text, cause", [
    (tabular("&p&q", r"p&1&\unknown0.4", "q&0.4&1"), r"'\unknown0.4' is not a number"),
    (tabular("&p&q", r"p&1&\frac{2}{5}", "q&0.4&1"), "'2/5' is not a number"),
    (r"$V = \frac{1}{3}\begin{pmatrix} 4 & 1 \\ 1 & 9 \end{pmatrix}$", "no short decimal"),
    ("cov = np.array([[4, 1], [1, 9]]) * scale", "combined with 'scale'"),
    ("cov = [[4, 1], [1, 3*3]]", "'3*3' is not a number"),
    (r"\def\a{\a\a}" + tabular(r"\a&1", "1&1"), "which is the limit"),
    ("name,value (V),uncertainty (A),p\np,1,2,1\n", "cannot be related"),
    ("name,value (m^2),uncertainty (cm^2),p\np,1,2,1\n", "cannot be related"),
    ("name,value,uncertainty (×10^3),p\np,1,2,1\n", "cannot be related"),
    ("0.02,0.45\n0.45,0.03\n", "--uncertainties-on-diagonal"),
    ("1\n0.1 1\n0.2 0.3 1\nPage two of the output\n0.1 0.2 0.3 1\n0.1 0.2 0.3 0.4 1\n", "go on at line 5"),
    (saved(numpy.save, numpy.array([[{}, 1], [1, 1]], dtype=object)), "pickled"),
    (saved(numpy.save, numpy.eye(9))[:-8], "fewer bytes"), (pickle.dumps([[1, 0], [0, 1]]), "not text")], ids=range(14))
def test_what_is_not_understood_is_refused(text, cause):
    Path("input").write_bytes(text if isinstance(text, bytes) else text.encode())
    assert cause in run("check", "input", status=2).stderr


@pytest.mark.parametrize("text, note", [
    ("name,value,u,pull,p,q\np,1,2,0.3,1\nq,2,3,0.1,-0.4,1\n", "the column 'pull' set aside"),
    ("Scale,1000\n1,-0.4\n-0.4,1\n", "line 1 set aside"), ("cov: [[4, 1], [1, 9]]\nscale: 0.01\n", "'scale' beside it"),
    (",p,q\np,1\nq,-.40**,1\n", "stars"),
    (",p,area,7,8\np,1,0,0,0\nsize,0,1,0,0\n7,0,0,1,0\n8,0,0,0,1\n", "row 'size'"),
    ("year,2001,2002,x\n2001,1,0,0\n2002,0,1,0\ny,0,0,1\n", "row 'y'"),
    (tabular("&Value&p", r"p&$2^{+0.6}_{-0.4}$&1"), "mean of the upper and the lower"),
    ("0.02 0.5 0.3\n0.5 0.01 0.2\n0.3 0.2 0.04\n", "set aside as uncertainties"),
    ("Correlations\n,p,q\np,0.02,-0.4\nq,-0.4,0.03\n", "set aside as uncertainties")])
def test_what_is_set_aside_is_named(text, note):
    assert note in "; ".join(check("-", input=text)["reading"])


def test_uncertainties_on_the_diagonal_are_used():
    Path("values").write_text("p,1\nq,2\n")
    text = ",p,q\np,0.3,-0.4\nq,-0.4,0.5\n"
    assert figures(text, "p + q", "--values", "values", "--uncertainties-on-diagonal") == (3, 0.22 ** 0.5)


@pytest.mark.parametrize("values, columns", [("0.1 1 p\n0.2 2 q\n", "skip,value,label"),
                                             ("bin,z,D\np,0.1,1\nq,0.2,2\n", "label,skip,value")])
def test_a_column_whose_role_is_a_guess_is_asked_about(values, columns):
    Path("values").write_text(values)
    Path("input").write_text(",p,q\np,4,1\nq,1,9\n")
    assert "--columns" in run("propagate", "input", "--values", "values", "-f", "p", status=2).stderr
    assert figures(",p,q\np,4,1\nq,1,9\n", "p", "--values", "values", "--columns", columns) == (1, 2)


def test_accents_keep_labels_apart():
    for accent, label in ((r"\hat x", "x\u0302"), (r"\widetilde{x}", "x\u0303")):
        assert check("-", input=tabular(f"&${accent}$&$x$", f"${accent}$&1&0", "$x$&0&1"))["quantities"] == [label, "x"]


@pytest.mark.parametrize("text",
                         ["Barrel\n1 0.1\n0.1 1\nEndcaps\n1 0.7\n0.7 1\n", "# Barrel\n1\n.1 1\n\n# Endcaps\n1\n.7 1\n",
                          "barrel = [[1, .1], [.1, 1]]\nend_caps = [[1, .7], [.7, 1]]\n"])
def test_several_tables_are_named_and_chosen(text):
    assert len(run_json("check", "-", input=text)["tables"]) == 2
    assert check("-", "--table", "caps", input=text)["min_eigenvalue"] == pytest.approx(0.3)


@pytest.mark.parametrize("code, stored, shown", [
    ("?.??", -0.404, "-0.4"), ("0.00;[Red](0.000)", -0.4004, "-0.400"), ("[<0]0.0;0.00", -0.44, "-0.4"),
    ("[<-1]0;[>=1]0;0.000", -0.4, "-0.400"), ("# ?/?", -0.4, "-0.4"), ("0.0,", -0.4, "-0.4"), (";;;", -0.4, "-0.4")])
def test_a_number_format_only_decides_the_digits(code, stored, shown):
    book = openpyxl.Workbook()
    book.active.append([1])
    book.active.append([stored, 1])
    book.active["A2"].number_format = code
    book.save("t.xlsx")
    run("ingest", "t.xlsx")
    assert query("constaudit.db", "SELECT r_text FROM correlations WHERE a < b") == [(shown,)]


def hepdata(name, rows, columns, values):
    def variable(heading, cells):
        return {"header": {"name": heading}, "values": [{"value": cell} for cell in cells]}
    return json.dumps({"independent_variables": [variable("x", rows), variable("y", columns)],
                       "dependent_variables": [variable(name, values)]})


@pytest.mark.parametrize("text, found", [
    (hepdata("Efficiency", [1, 2, 2], [1, 1, 2], [0.5, 0.1, 0.6]), None),
    (hepdata("Events", [1, 1, 2, 2], [1, 2, 1, 2], [10, 20, 21, 5]), None),
    (hepdata("Limit", [1, 1, 2, 2], [1, 2, 1, 2], [1, "<0.1", "<0.1", 1]), None),
    (hepdata("Correlation", [1, 1, 2, 2], [1, 2, 1, 2], [1, "> 99", 0, 1]), None),
    ('{"independent_variables": [], "dependent_variables": [{"header": {"name": "a"}, "values": []}]}', None),
    (hepdata("Correlation", [1, 1, 2, 2], [1, 2, 1, 2], [100, 20, 35, 100]), "not_symmetric"),
    (hepdata("corr.", ["a", "a", "b", "b"], ["a", "b", "a", "b"], [1, 0.2, -0.2, 1]), "not_symmetric"),
    (",b1,b2\na1,0.1,0.2\na2,0.3,0.4\n", "off_diagonal_block"),
    (",x,y,z\np,0.1,0.2,0.3\nq,0.3,0.4,0\n", "off_diagonal_block"),
    ("1,0.5,0.2\n0.5,1,0.3\n", "not_square"), ("t,x,y\n1,2.5,3\n2,2.7,9\n3,2.9,1\n4,3.3,2\n", None),
    ("5 1 2\n7 9 1\n0 3 8\n", None), ("0 4 9\n4 0 2\n9 2 0\n", None), ("1 2 3\n4 5\n6 7 8 9\n", None),
    ("a,b,3\nb,c,4\nd,e,1\ne,f,1\nf,a,2\n", None), ("points = [(1, 2), (3, 4)]\n", None)], ids=range(16))
def test_in_a_folder_only_a_matrix_is_charged(text, found):
    Path("folder").mkdir()
    Path("folder/file").write_text(text)
    run("ingest", "folder")
    run("audit")
    assert query("constaudit.db", "SELECT code FROM findings") == ([(found,)] if found else [])


def test_the_columns_of_hepdatas_export_go_by_their_qualifiers():
    export = {"headers": [{"name": "m", "colspan": 1}, {"name": "Correlation", "colspan": 2}], "x_count": 1,
              "qualifiers": {"m": [{"type": "m", "value": "-1.0 - 0.0", "colspan": 1, "group": 0},
                                   {"type": "m", "value": "-2.0 - -1.0", "colspan": 1, "group": 1}]},
              "values": [{"x": [{"low": -2, "high": -1}], "y": [{"value": -0.4}, {"value": 1}]},
                         {"x": [{"low": -1, "high": 0}], "y": [{"value": 1}, {"value": -0.4}]}]}
    assert check("-", input=json.dumps(export))["min_eigenvalue"] == pytest.approx(0.6)
    blocks = "#: table_doi: x\n#: with,b\nbin,Corr\na,-0.4\nb,1\n\n#: with,a\nbin,Corr\na,1\nb,-0.4\n"
    assert check("-", input=blocks)["min_eigenvalue"] == pytest.approx(0.6)


@pytest.mark.parametrize("name, content",
                         [("big.npy", saved(numpy.save, numpy.eye(3))), ("sub/big.txt", b"1 0\n0 1\n")])
def test_an_attached_matrix_is_audited(name, content):
    index = ("{comment: x}\n---\ndata_file: a.yaml\n"
             f"additional_resources: [{{location: {name}}}, {{location: a.png}}]\n")
    with tarfile.open("record.tar", "w") as archive:
        for member, data in {"submission.yaml": index.encode(), "a.yaml": b"dependent_variables: []", name: content,
                             "a.png": b"\x89PNG\0"}.items():
            entry = tarfile.TarInfo(member)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    found = run_json("check", "record.tar")
    assert len(found["tables"]) == 1 and "a.png" in found["passed_over"][0]


@pytest.mark.parametrize("cell", ["", "NaN", "#DIV/0!", "about 1"])
def test_a_triangle_does_not_lose_a_damaged_first_row(cell):
    Path("t.csv").write_text(f",a,b,c\na,{cell}\nb,-0.588,1\nc,-0.485,0.993,1\n")
    assert "line 2: the row 'a' has no number" in run("check", "t.csv", status=2).stderr


@pytest.mark.parametrize("text", ["cov:\n\t- [4, 1]\n\t- [1, 9]\n", "cov:\n  - [4, 1]\n - [1, 9]\n"])
def test_a_slip_in_a_yaml_file_is_named_with_its_line(text):
    Path("in").mkdir()
    Path("in/fit.yaml").write_text(text)
    assert "it is not valid YAML at line" in run("check", "in/fit.yaml", status=2).stderr
    assert "skipped in/fit.yaml: it is not valid YAML at line" in run("ingest", "in").stderr
