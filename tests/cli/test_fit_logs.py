"""Logs of fits that are read rightly, or refused with their cause. test_peer_fits.py runs the programs."""

from pathlib import Path

import pytest

from support import check, codes, run, run_json


def propagated(text, formula):
    """The value, the uncertainty and the warnings."""
    Path("log").write_text(text)
    result = run("propagate", "log", "-f", formula)
    (value,) = run_json("propagate", "log", "-f", formula)["tables"][0]["values"]
    return pytest.approx((float(value["value"]), float(value["uncertainty"])), rel=1e-3), "warning" in result.stderr


def box(head, *rows):
    lines = [f"│ {name} │ {cells} │" for name, cells in (("", head), *rows)]
    return "\n".join(["┌───┬───┐", lines[0], "├───┼───┤", *lines[1:], "└───┴───┘\n"])


def listed(*rows):
    return "".join(f"│ {k} │ {name} │ {value} │ {error} │ │ │ {limit} │ │ {fixed} │\n"
                   for k, (name, value, error, limit, fixed) in enumerate(rows))


# In each, "Peak 1" is 1.0 ± 0.3, "bin 2.5" is 2.0 ± 0.5, and their correlation is -0.4.
MINUIT = """  NO.   NAME      VALUE            ERROR          SIZE      DERIVATIVE
   1  Peak 1       1.00000e+00   3.00000e-01   1.00000e-04   2.00000e-03
   2  Shift 3      7.00000e+00     fixed
   3  bin 2.5      2.00000e+00   5.00000e-01   1.00000e-04** at limit **
 PARAMETER  CORRELATION COEFFICIENTS
       NO.  GLOBAL      1      3
        1  0.40000   1.000 -0.400
        3  0.40000  -0.400  1.000
"""
ROOT = """NCalls   =  90
Peak 1   =  1   +/-   0.3
Shift 3  =  7   (fixed)
bin 2.5  =  2   +/-   0.5   -0.49   +0.51 (Minos)

Covariance Matrix:

        \t  Peak 1     bin 2.5
Peak 1  \t    0.09     -0.0600
bin 2.5 \t -0.0600        0.25
"""
ROOFIT = ("  Peak 1  0.0e+00  1.0e+00 +/-  3.00e-01  0.4\n  bin 2.5  0.0e+00  2.0e+00 +/-  5.00e-01  0.4\n\n"
          "2x2 matrix is as follows\n\n  |  0  |  1  |\n-------\n 0 |  1  -0.4 \n 1 |  -0.4  1 \n")
PARAMETERS = listed(("Peak 1", "1.00", "0.30", "", ""), ("s", "7.00", "0.07", "", "yes"),
                    ("bin 2.5", "2.0", "0.5", "", ""))
R_COEFFICIENTS = """Coefficients: (1 not defined because of singularities)
        Estimate Std. Error t value Pr(>|t|)
Peak 1    1.0000     0.3000   3.333  0.00123 **
twin          NA         NA      NA       NA
bin 2.5   2.0000     0.5000   4.000  < 2e-16 ***
---

Correlation of Coefficients:
"""


@pytest.mark.parametrize("text", [
    MINUIT, MINUIT.replace("1.00000e+00   3.00000e-01", "1.0000       0.30000    "), ROOT, ROOFIT,
    PARAMETERS + box("Peak 1 s bin 2.5", ("Peak 1", "1 0 -0.4"), ("s", "0 0 0"), ("bin 2.5", "-0.4 0 1")),
    PARAMETERS + box("Peak 1 s bin 2.5", ("Peak 1", "0.09 0 -0.06"), ("s", "0 0 0"), ("bin 2.5", "-0.06 0 0.25")),
    R_COEFFICIENTS + "        Peak 1\nbin 2.5 -0.40\n",
    R_COEFFICIENTS.replace("Coefficients:\n", "Fixed Effects:\n") + "      Pek1\nbn2.5 -0.400\n",
], ids=["MINUIT", "Fortran", "ROOT", "RooFit", "iminuit correlation", "iminuit covariance", "lm", "lmer"])
def test_names_may_have_spaces_and_numbers(text):
    assert propagated(text, "[Peak 1] + [bin 2.5]")[0] == (3, 0.22 ** 0.5)
    assert check("log")["quantities"] == ["Peak 1", "bin 2.5"]


LMFIT = ("[[Fit Statistics]]\n    # variables = 3\n[[Variables]]\n    p: 1 +/- 0.3 (30%) (init = 2)\n"
         + "".join(f"    k{k}: 0 (fixed)\n" for k in range(30)) + "    q: 2 +/- 0.5 (25%)\n    alone: 4 +/- 1 (25%)\n")
LMFIT_PAIRS = "[[Correlations]] (unreported correlations are < 0.100)\n    C(p, q) = -0.4000\n"
LMFIT_TABLE = """[[Correlations]]
  +----------+---------+---------+---------+
  | Variable | p       | q       | alone   |
  +----------+---------+---------+---------+
  | p        | +1.0000 | -0.4000 | +0.0000 |
  | q        | -0.4000 | +1.0000 | +0.0000 |
  | alone    | +0.0000 | +0.0000 | +1.0000 |
  +----------+---------+---------+---------+
"""


@pytest.mark.parametrize("correlations", [LMFIT_PAIRS, LMFIT_TABLE])
def test_lmfit_keeps_every_variable(correlations):
    assert propagated(LMFIT + correlations, "p + q + alone")[0] == (7, 1.22 ** 0.5)


def test_names_that_gnuplot_cuts_to_the_same_are_kept_apart():
    text = ("amplitude_of_pe = 1 +/- 0.3 (30%)\namplitude_of_pe = 2 +/- 0.5 (25%)\n\n"
            "correlation matrix of the fit parameters:\n                amplit amplit\n"
            "amplitude_of_pe 1.000\namplitude_of_pe-0.400  1.000\n")
    assert propagated(text, "[amplitude_of_pe (2)]")[0] == (2, 0.5)


@pytest.mark.parametrize("variance, covariance, is_charged", [
    ("47", "50", False), ("4.7e+03", "5e3", False), ("0.00047", "0.5e-3", False), ("47", "60", True),
    ("47", "49.5", True)])
def test_iminuit_is_judged_at_the_place_to_which_it_rounds(variance, covariance, is_charged):
    table = check("-", input=box("p q", ("p", f"{variance} {covariance}"), ("q", f"{covariance} {variance}")))
    assert any(finding["severity"] == "error" for finding in table["findings"]) == is_charged
    assert ("over_rounded" in codes(table)) != is_charged


def test_variances_near_one_are_no_faulty_correlations():
    assert check("-", input=box("p q", ("p", "1 0.2"), ("q", "0.2 1.12")), status=0)["kind"] == "covariance"


PAIR = listed(("p", "1.00", "0.07", "", ""), ("q", "2.00", "0.07", "", ""))


@pytest.mark.parametrize("text, formula, warns", [
    (PAIR + box("p q", ("p", "0.0052 0.004"), ("q", "0.004 0.0052")), "p - q", True),
    (PAIR + box("p q", ("p", "0.0052 0.004"), ("q", "0.004 0.0052")), "p + q", False),
    (PAIR + box("p q", ("p", "0.00521 0.00412"), ("q", "0.00412 0.00521")), "p - q", False),
    (PAIR + box("p q", ("p", "1 1"), ("q", "1 1")), "p - q", True),
    (R_COEFFICIENTS.replace("1.0000     0.3000", "1.0e+03    3.0e-01") + "    Peak 1\nbin 2.5 -0.40\n",
     "[Peak 1]", True),
], ids=["difference", "sum", "three digits", "a correlation of 1", "a coarse value"])
def test_a_result_that_the_logs_rounding_can_spoil_is_flagged(text, formula, warns):
    assert propagated(text, formula)[1] == warns


def test_the_error_of_a_parameter_with_limits_need_not_be_the_root_of_its_variance():
    text = listed(("p", "1.0", "0.2", "0.9", ""), ("q", "2.0", "0.5", "", "")) + box(
        "p q", ("p", "0.09 -0.06"), ("q", "-0.06 0.25"))
    assert "only the variance is used" in check("-", input=text)["reading"][-1]


@pytest.mark.parametrize("text, cause", [
    (ROOT.replace("+/-   0.3", "+/-   0.9"), "the error of 'Peak 1' is 0.9, but its variance on line 9 is 0.09"),
    (LMFIT.replace("+/- 1 ", "+/- nan ") + LMFIT_PAIRS, "counts 3 variables, but lists 2"),
    (LMFIT + LMFIT_TABLE.replace("+0.0000 |\n", "unknown|\n"), "'unknown' is not a number"),
    (LMFIT + "    # p, q\n", "lmfit's report has no correlations"),
    ("[[Variables]]\n" + "".join(f" p{k}: 1 +/- 1\n" for k in range(5001)) + LMFIT_PAIRS, "more than 5000 quantities"),
    ("correlation matrix of the fit parameters:\n  p q r\np 1.000\nq 0.500 1.000\n", "ends after 2 of its 3 rows"),
    (R_COEFFICIENTS + "   \nPeak 1  1\nbin 2.5 . 1\n", "symbolic.cor"),
    (R_COEFFICIENTS + "      Peak 1\nother -0.40\n", "expected the row of 'bin 2.5'"),
], ids=range(8))
def test_a_log_that_does_not_add_up_is_refused_with_the_cause(text, cause):
    error = run("check", "-", input=text, status=2).stderr
    assert cause in error and "JSON" not in error
