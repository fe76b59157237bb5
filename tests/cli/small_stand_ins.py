"""Made-up files with the pitfall of each small reference file, and their own right answers."""

import io

import numpy
import openpyxl
import yaml

from writers import saved

SMALLEST_EIGENVALUE = 0.28  # of each matrix here: two quantities have r = ±0.72, and any third is independent
FIRST_VALUE = (12.5, 0.4)  # in each file that has values


def tabular(*rows):
    return "\\begin{tabular}{ccc}\n" + "".join(" & ".join(row) + " \\\\\n" for row in rows) + "\\end{tabular}\n"


def formatted_workbook(number_format):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [[None, "x", "y"], ["x", 1, -0.72], ["y", -0.72, 1]]:
        book.active.append(row)
    for cell in ("B2", "B3", "C2", "C3"):
        book.active[cell].number_format = number_format
    book.save(stream)
    return stream.getvalue()


def wide_csv():
    head = "#: table_doi: 10.17182/hepdata.0.v1/t4\n#: name: Table 4\n#: description: Correlations of two bins.\n"
    return head + "".join(
        f"#: eta,,,{edges}\neta,eta LOW,eta HIGH,Correlation\n0.5,0,1,{first}\n2.0,1,3,{second}\n\n"
        for edges, first, second in [("0-1", "1.00", "0.72"), ("1-3", "0.72", "1.00")])


def wide_yaml_with_rows_reversed():
    return yaml.safe_dump({
        "independent_variables": [{"header": {"name": "eta"},
                                   "values": [{"low": 1, "high": 3}, {"low": 0, "high": 1}]}],
        "dependent_variables": [{"header": {"name": "Correlation"}, "qualifiers": [{"name": "eta", "value": edges}],
                                 "values": [{"value": r} for r in column]}
                                for edges, column in [("0-1", [0.72, 1.0]), ("1-3", [1.0, 0.72])]]})


def matrices():
    covariance = r"\begin{bmatrix} 160 & 72 \\ 72 & 62.5 \end{bmatrix}"
    return {
        "misread/minus_macro.tex": "\\newcommand{\\neg}{$-$}\n" + tabular(
            ["", "x", "y"], ["x", "1", "\\neg0.72"], ["y", "-0.72", "1"]),
        "misread/triangle.yml": "correlations: [[1.0, 0.0, 0.72], [1.0, 0.0], [1.0]]\n",
        "misread/format_question.xlsx": formatted_workbook("0.0?"),
        "misread/format_conditional.xlsx": formatted_workbook("[<0]-0.00;0.00"),
        "misread/uncertainties_on_diagonal.txt":
            "NAME U V W\nU 4.0E-02 7.2E-01 0\nV 7.2E-01 2.5E-03 0\nW 0 0 3.1E-01\n",
        "misread/hepdata_wide.csv": wide_csv(),
        "misread/hepdata_wide_reversed.yaml": wide_yaml_with_rows_reversed(),
        "misread/factor_on_left.tex": rf"$C \times 10^{{3}} = {covariance}$",
        "misread/factor_before_name.tex": rf"$10^{{3}}\, C = {covariance}$",
        "misread/two_values.csv": "key,value\n1,12.5\n2,3.0\n",
        "misread/units_in_header.csv": "name,value (kg),uncertainty (g),p,q\np,12.5,400,1,0.72\nq,3.0,250,0.72,1\n",
        "refused/stars.tex": tabular(["", "x", "y"], ["x", "1.00", ""], ["y", "$-0.72^{**}$", "1.00"]),
        "refused/values_on_top.tex": tabular(["", "p", "q"], ["value", "12.5", "3.00"], ["error", "0.4", "0.25"],
                                             ["p", "1", "0.72"], ["q", "", "1"]),
        "refused/gnuplot.log": "Final set of parameters            Asymptotic Standard Error\n"
                               "=======================            ==========================\n"
                               "p               = 12.5             +/- 0.4          (3.2%)\n"
                               "q               = 3                +/- 0.25         (8.333%)\n\n"
                               "correlation matrix of the fit parameters:\n                p      q\n"
                               "p               1.000\nq               0.720  1.000\n",
        "refused/lmfit.txt": "[[Variables]]\n    p:  12.5 +/- 0.4 (3.20%) (init = 10)\n"
                             "    q:  3.0 +/- 0.25 (8.33%) (init = 2)\n"
                             "[[Correlations]] (unreported correlations are < 0.100)\n    C(p, q) = +0.7200\n",
        "refused/year_labels.csv": ",rate,1999,2004\nrate,1,0,0\n1999,0,1,.72\n2004,0,.72,1\n",
        "refused/rows.yaml": "covariance:\n- [16.0, 7.2]\n- [7.2, 6.25]\n",
        "refused/mathematica.txt": "{{1.6*^-3, 7.2*^-4}, {7.2*^-4, 6.25*^-4}}\n",
        "refused/tuples.txt": "((16.0, 7.2), (7.2, 6.25))\n",
        "refused/iminuit.txt": "┌───┬───────────┐\n│   │    p    q │\n├───┼───────────┤\n"
                               "│ p │   16  7.2 │\n│ q │  7.2 6.25 │\n└───┴───────────┘\n",
        "refused/size_then_entries.txt": "2\n16.0\n7.2\n7.2\n6.25\n",
        "refused/names.covmat": "# p, q\n1.60e+01\t7.20e+00\n7.20e+00\t6.25e+00\n",
        "refused/stat_syst.tex": tabular(["", "Value", "p", "q"], ["p", r"$12.5 \pm 0.32 \pm 0.24$", "1", ""],
                                         ["q", "$3.0^{+0.3}_{-0.2}$", "0.72", "1"]),
        "refused/deluxetable.tex": "\\begin{deluxetable}{ccc}\n\\tablehead{\\colhead{} & \\colhead{x} & \\colhead{y}}\n"
                                   "\\startdata\nx & 1.00 & \\nodata \\\\\ny & 0.72 & 1.00\n\\enddata\n"
                                   "\\end{deluxetable}\n",
        "refused/rho_bar.tex": tabular(["", r"$\eta$", r"$\bar{\eta}$"], [r"$\eta$", "1", "0.72"],
                                       [r"$\bar{\eta}$", "0.72", "1"]),
        "refused/matrix.npy": saved(numpy.save, numpy.array([[16, 7.2], [7.2, 6.25]])),
        "refused/bar_labels.txt": "  |    p     q\n--+-----------\np | 1.00\nq | 0.72  1.00\n"}


# Each is a list of constants, and the key and status of every entry.
LISTS = {
    "with_formula.txt": ("boltzmann_constant = 1.380649e-23 J/K\nmolar_gas_constant = k * N_A\n"
                         "proton_mass = 1.672621777e-27 kg\n",
                         [("k", "matches"), ("r", "not_checked"), ("mp", "stale")]),
    "unit_exponents.csv": ("name,value,unit\nAvogadro constant,6.02214076e23,mol\n", [("na", "wrong_unit")]),
    "grams.csv": ("name,value,unit\nproton mass,1.67262192595e-27,g\n", [("mp", "wrong_unit")]),
    "joule_second.csv": ("name,value,unit\nBoltzmann constant,1.380649e-13,J/K\n", [("k", "mistyped")]),
    "doubles.csv": (f"name,value\nBoltzmann constant,{1.380649e-23:.16e}\n", [("k", "matches")]),
    "amu.csv": ("name,value\ndalton,1.66053906892e-27\n", [("u", "matches")]),
    "everyday_names.csv": ("name,value\nPlanck's constant,6.62607015e-34\nN_A,6.02214076e23\n",
                           [("h", "matches"), ("na", "matches")]),
    "defines.h": ("#define PROTON_MASS 1.672621777e-27\n", [("mp", "stale")]),
    "latex_cells.csv": ("Constant,Value\nproton mass,$1.673 \\times 10^{-27}$\n", [("mp", "cut_short")]),
    "blank_symbol.md": ("| Symbol | Name | Value |\n|---|---|---|\n| | Avogadro constant | 6.02214076e23 |\n"
                        "| $h$ | Planck constant | 6.62607015e-34 |\n", [("na", "matches"), ("h", "matches")])}


def small_cases():
    return matrices() | {"constants/" + name: text for name, (text, _) in LISTS.items()}
