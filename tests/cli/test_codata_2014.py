"""CODATA's adjustment of 2014, against NIST's listing and Rev. Mod. Phys. 88, 035009 (2016)."""

import itertools
from pathlib import Path

import pytest

from adjustments import LARGEST_EXCESS, Fit, agrees, concise, fit_of, gaps_from_nist, misses, nist_listing, predictions
from support import ROOT, read_corrcoef, run_json

NAME = "codata-2014"
MAIN = ROOT / "data/adjustments/codata-2014.catalogue"

# Uncertainties are printed to two digits, so each term of χ² is only known to a few percent: that of B44.4,
# which is 3.2, to 0.1.
CHI_SQUARED_ROUNDING = 0.3
RESIDUAL_ROUNDING = 0.03

# The pairs of table XIX that have an omitted datum
OMITTED_PAIRS = """pairs = B47 | B1 -0.007, B2 0.058, B19 0.033, B49 0.102
pairs = B39.2 | B41.1 -0.014
pairs = B42.1 | B64.2 0.068
pairs = B44.1 | B44.5 0.003
pairs = B64.5 | B64.3 0.001, B64.9 0.002
"""


def items(first, last):
    return ",".join(f"A{number}" for number in range(first, last + 1))


def alpha_inverse(fit):
    return fit.derived(lambda alph: 1 / alph, "alph")


def assert_residuals(fit, printed):
    """The report gives them without their signs."""
    assert {label: abs(fit.residuals[label]) for label in printed} == pytest.approx(printed, abs=RESIDUAL_ROUNDING)


def fit_of_all_data(*options):
    text = MAIN.read_text().replace("file = ", f"file = {MAIN.parent}/")
    Path("all.catalogue").write_text(text.replace("citation = table XIX\n", "citation = table XIX\n" + OMITTED_PAIRS)
                                     + f"[include]\nfile = {ROOT}/tests/cli/codata_2014_omitted.catalogue\n")
    return Fit(run_json("adjust", "all.catalogue", *options))


def test_the_counts_and_chi_squared_are_the_reports():
    """Tables XXV and XXVI list 76 unknowns, and the final adjustment drops two. Table XXVIII counts one fewer."""
    assert fit_of(NAME).counts == (127, 74)
    assert fit_of(NAME).chi_squared == pytest.approx(42.4, rel=LARGEST_EXCESS)


def test_every_adjusted_constant_is_that_of_nist(data):
    gaps = gaps_from_nist(fit_of(NAME), data, 2014) | gaps_from_nist(fit_of(NAME + "-g"), data, 2014)
    assert len(gaps) == 26 and misses(gaps) == {}


def test_the_triton_moment_is_that_of_nist(data):
    """The adjusted ratio to the proton's moment is not listed."""
    ours = fit_of(NAME).derived(lambda mutsmup, ae, muemsmup: -mutsmup * (1 + ae) / muemsmup,
                                "mutsmup", "ae", "muemsmup")
    assert agrees(ours, nist_listing(data, 2014)["mutsmub"])


def test_the_correlations_are_those_of_nist(data):
    nist, fit = read_corrcoef(data / "codata/nist/corrcoef2014.txt"), fit_of(NAME)
    pairs = list(itertools.combinations(["alph", "ae", "h", "ryd", "rp", "rd", "meu", "mpu", "mhu"], 2))
    assert [fit.correlation(*pair) for pair in pairs] == pytest.approx([float(nist[pair]) for pair in pairs], abs=0.01)


def test_the_residuals_and_self_sensitivities_of_section_xiii_b_2():
    fit = fit_of(NAME)
    assert_residuals(fit, {"A30": 1.03, "A41": 0.56, "A42": 0.34, "A43": 0.86, "A50": 1.13})
    weight = fit.self_sensitivities
    assert (weight["A26.1"] + weight["A26.2"], weight["A48"], weight["A49"]) == pytest.approx((1, 1, 0.31), abs=0.005)


def test_adjustment_1_has_the_four_large_residuals():
    fit = fit_of_all_data("--expansion", "helion-mass=1")
    assert (len(fit.residuals), fit.chi_squared) == (151, pytest.approx(85.6, abs=CHI_SQUARED_ROUNDING))
    assert {label for label, residual in fit.residuals.items() if abs(residual) > 2} == {"B2", "B11", "B12", "B39.1"}
    assert_residuals(fit, {"B2": 2.61, "B11": 4.06, "B12": 3.57, "B39.1": 2.20})


def test_adjustment_2_shows_why_data_were_omitted():
    fit = fit_of_all_data()
    assert fit.chi_squared == pytest.approx(65.5, abs=CHI_SQUARED_ROUNDING)
    assert agrees(alpha_inverse(fit), "137.035 999 136(31)") and agrees(fit.values["h"], "6.626 070 031(81) e-34")
    assert_residuals(fit, {"B2": 0.49, "B11": 1.95, "B12": 1.73})
    weak = fit.residuals.keys() - fit_of(NAME).residuals.keys() - {"B5", "B47"}
    assert len(weak) == 22 and max(fit.self_sensitivities[label] for label in weak) == pytest.approx(0.0096, abs=3e-4)


@pytest.mark.parametrize("without, count, chi_squared, alphinv, h", [
    ("B22.1,B22.2,B46,B47,B48,B49", 145, 58.4, "137.035 9997(13)", "6.626 070 00(10) e-34"),
    ("planck,B22.1,B39.1,B39.2,B40,B43.1,B43.2,B43.3,B43.4,B43.5,B46,B47", 135, 41.0, "137.035 999 138(31)",
     "6.626 069 39(72) e-34")], ids=["4", "5"])
def test_the_variants_of_table_xxviii(without, count, chi_squared, alphinv, h):
    fit = fit_of_all_data("--without", without)
    assert (len(fit.residuals), fit.chi_squared) == (count, pytest.approx(chi_squared, abs=CHI_SQUARED_ROUNDING))
    assert agrees(alpha_inverse(fit), alphinv) and agrees(fit.values["h"], h)


# The other atom's scattering datum stays in, since an unknown needs a datum. It then touches nothing else.
DEUTERIUM = f"{items(17, 25)},{items(41, 48)}"
HYDROGEN = f"{items(1, 16)},A26.1,A26.2,{items(27, 39)},A40.1,A40.2,A48"


@pytest.mark.parametrize("without, chi_squared, printed", [
    ("scattering", 41.0, {"ryd": "10973731.568517(82)", "rp": "0.8759(77)e-15", "rd": "2.1416(31)e-15"}),
    (DEUTERIUM, 38.0, {"ryd": "10973731.568533(74)", "rp": "0.8774(69)e-15"}),
    (DEUTERIUM + ",A49", 38.0, {"ryd": "10973731.568523(94)", "rp": "0.8764(89)e-15"}),
    (HYDROGEN, 28.0, {"ryd": "10973731.56836(13)", "rd": "2.1287(93)e-15"}),
    (HYDROGEN + ",A50", 28.0, {"ryd": "10973731.56827(30)", "rd": "2.121(25)e-15"})], ids=["6", "7", "8", "9", "10"])
def test_the_variants_of_table_xxix(without, chi_squared, printed):
    """For adjustments 9 and 10 our χ² is 0.4 and 0.5 below the report's, and we do not know why."""
    fit = fit_of(NAME, "--without", without)
    assert fit.chi_squared == pytest.approx(chi_squared, rel=LARGEST_EXCESS)
    assert [key for key, figure in printed.items() if not agrees(fit.values[key], figure)] == []


def test_adjustments_11_and_12_add_muonic_hydrogen():
    Path("muonic.csv").write_text("label,value,equation\nmuonic,0.84087(39),rp / fm\n")
    for options, chi_squared, rp, rd in (([], 72.8, "0.84100(39)e-15", "2.12765(18)e-15"),
                                         (["--without", "scattering"], 60.8, "0.84095(39)e-15", "2.12763(18)e-15")):
        fit = Fit(run_json("adjust", MAIN, "--with", "muonic.csv", *options))
        assert fit.chi_squared == pytest.approx(chi_squared, abs=CHI_SQUARED_ROUNDING)
        assert agrees(fit.values["rp"], rp) and agrees(fit.values["rd"], rd)
        assert agrees(fit.values["ryd"], "10973731.568157(10)")
    assert_residuals(fit, {"A30": 3.12, "A41": 2.54, "A42": 2.47, "A43": 3.12})


def test_the_difference_of_the_squared_radii_of_eq_75():
    assert agrees(fit_of(NAME).derived(lambda rd, rp: rd ** 2 - rp ** 2, "rd", "rp"), "3.819 48(37) e-30")


def test_the_g_factors_of_eq_173():
    for (ours, _), printed in zip(predictions(NAME, ["g_C", "g_Si"]), ["-2.001041590183(26)", "-1.9953489581(17)"]):
        value, uncertainty = concise(printed)
        assert abs(ours - value) < uncertainty / 20


def test_what_the_theory_predicts_without_the_measurements():
    """Eqs. 70 and 216."""
    printed = {"H(2,P1, 2,S)": "1 057 843.7(2.1)", "H(2,S, 2,P3)": "9 911 197.8(2.1)",
               "H(2,P1, 2,P3)": "10 969 041.530(41)", "hyperfine": "4 463 302 868(271)"}
    ours = predictions(NAME, list(printed), "--without", "A39,A40.1,A40.2,B27.1,B27.2")
    assert [(text, *map(float, value)) for value, text in zip(ours, printed.values()) if not agrees(value, text)] == []


def test_each_source_alone_gives_the_value_that_the_report_infers():
    """Table XX, and eqs. 184 and 185. With the anomaly, rubidium's recoil would give the electron's mass too."""
    fit = fit_of(NAME, "--without", "B48,B18")
    assert agrees(alpha_inverse(fit), "137.035 999 160(33)") and agrees(fit.values["meu"], "0.000548579909070(17)")
    assert agrees(alpha_inverse(fit_of(NAME, "--without", "B22.2")), "137.035 998 996(85)")
    assert agrees(fit_of(NAME, "--without", "B15,B48").values["meu"], "0.000 548 579 909 19(46)")


def test_the_constant_of_gravitation():
    """Section XIII.B.1."""
    fit, plain = fit_of(NAME + "-g"), fit_of(NAME + "-g", "--expansion", "1")
    assert fit.counts == (14, 1) and agrees(fit.values["bg"], "6.674 08(31) e-11")
    assert (fit.chi_squared, plain.chi_squared) == pytest.approx((8.1, 319.3), rel=0.01)
    assert_residuals(fit, {"JILA-10": 1.98, "BIPM-14": 1.45})
    assert sum(weight < 0.01 for weight in fit.self_sensitivities.values()) == 5
    assert agrees(plain.values["bg"], "6.674 083(50) e-11")
    fewer = fit_of(NAME + "-g", "--expansion", "1", "--without", "JILA-10,BIPM-01,BIPM-14")
    assert agrees(fewer.values["bg"], "6.674 121(57) e-11") and fewer.chi_squared == pytest.approx(49.8, rel=0.02)
