"""CODATA's adjustment of 2010, against NIST's listing and Rev. Mod. Phys. 84, 1527 (2012)."""

import itertools
from pathlib import Path

import pytest

from adjustments import LARGEST_EXCESS, Fit, agrees, fit_of, gap, gaps_from_nist, misses, nist_listing, predictions
from support import ROOT, read_corrcoef, run_json

NAME = "codata-2010"

# Uncertainties are printed to two digits, so one such as 12 leaves its residual open by 4%, and its weight by 8%.
RESIDUAL_ROUNDING = 0.05
WEIGHT_ROUNDING = 0.08
CHI_SQUARED_ROUNDING = 0.01  # as a fraction: the terms' errors partly cancel

# The 20 data of table XX that the final adjustment leaves out, without their two small correlations
ALL_DATA = f"""constaudit catalogue 1
[adjustment]
name = all-data
[include]
file = {ROOT}/data/adjustments/codata-2010.catalogue
[unknowns]
auxiliary = Ar_Cs133 | 132.9
[data]
group = caesium
datum = B10.1 | 132.905 451 932(24)    | | Ar_Cs133
datum = B10.2 | 132.905 451 963(13)    | | Ar_Cs133
datum = B56   | 3.002 369 432(46) e-9  | | h_over_mass(Ar_Cs133)
[data]
group = weak-alpha
datum = B13.1 | 1.159 652 1883(42) e-3 | | ae
datum = B32.1 | 2.675 154 05(30) e8    | | gamma_p_low
datum = B32.2 | 2.675 1530(18) e8      | | gamma_p_low
datum = B33   | 2.037 895 37(37) e8    | | -gamma_p_low * muhpsmupp
datum = B35.1 | 25 812.808 31(62)      | | von_klitzing
datum = B35.2 | 25 812.8071(11)        | | von_klitzing
datum = B35.3 | 25 812.8092(14)        | | von_klitzing
datum = B35.4 | 25 812.8084(34)        | | von_klitzing
datum = B35.5 | 25 812.8081(14)        | | von_klitzing
[data]
datum = B34.1 | 2.675 1525(43) e8      | | gamma_p_high
datum = B34.2 | 2.675 1518(27) e8      | | gamma_p_high
datum = B38   | 96 485.39(13)          | | faraday_90
datum = B59   | 1.380 653(13) e-23     | | r * h / (molar_mass_constant * h_over_mass(1))
datum = B60   | 2.083 666(25) e10      | | r / (molar_mass_constant * h_over_mass(1))
[data]
group = planck
expansion = 2
datum = B36.1 | 483 597.91(13) e9      | | josephson
datum = B36.2 | 483 597.96(15) e9      | | josephson
datum = B37.5 | 6.036 7617(18) e33     | | 4 / h
"""


def items(first, last):
    return ",".join(f"A{number}" for number in range(first, last + 1))


def disagreeing(fit, printed):
    return [key for key in printed if not agrees(fit.values[key], printed[key])]


def assert_influence(fit, printed):
    for label, (residual, self_sensitivity) in printed.items():
        assert fit.residuals[label] == pytest.approx(residual, rel=RESIDUAL_ROUNDING), label
        assert fit.self_sensitivities[label] == pytest.approx(self_sensitivity, rel=WEIGHT_ROUNDING), label


def test_the_counts_and_chi_squared_are_the_reports():
    """Section XIV.A leaves out 20 of 168 data, as many as the tables hold. Table XXXVI counts one more."""
    assert fit_of(NAME).counts == (148, 82)
    assert fit_of(NAME).chi_squared == pytest.approx(58.1, rel=LARGEST_EXCESS)


def test_every_adjusted_constant_is_that_of_nist(data):
    gaps = gaps_from_nist(fit_of(NAME), data, 2010) | gaps_from_nist(fit_of(NAME + "-g"), data, 2010)
    assert len(gaps) == 26 and misses(gaps) == {}


def test_the_triton_moment_is_that_of_nist(data):
    """The adjusted ratio to the proton's moment is not listed."""
    ours = fit_of(NAME).derived(lambda mutsmup, ae, muemsmup: -mutsmup * (1 + ae) / muemsmup,
                                "mutsmup", "ae", "muemsmup")
    assert agrees(ours, nist_listing(data, 2010)["mutsmub"])


def test_the_correlations_are_those_of_nist(data):
    nist, fit = read_corrcoef(data / "codata/nist/corrcoef2010.txt"), fit_of(NAME)
    pairs = list(itertools.combinations(["alph", "ae", "h", "ryd", "rp", "rd", "meu", "mpu", "mhu", "mtu"], 2))
    assert [fit.correlation(*pair) for pair in pairs] == pytest.approx([float(nist[pair]) for pair in pairs], abs=0.02)


def test_the_largest_residuals_are_those_of_section_xiv_a():
    fit = fit_of(NAME)
    largest = {label: residual for label, residual in fit.residuals.items()
               if abs(residual) > 1.2 and fit.self_sensitivities[label] > 0.01}
    assert largest == pytest.approx({"A50": -1.24, "B11": 1.43, "B37.3": 1.39, "B54": -1.31, "C19": -1.60,
                                     "C21": -1.83, "C28": 1.76}, rel=RESIDUAL_ROUNDING)


def test_the_data_have_the_influence_of_table_xxxvii_and_section_xiii_b():
    fit = fit_of(NAME)
    assert_influence(fit, {"B37.3": (1.39, 0.371), "B54": (-1.31, 0.546)})
    assert [fit.residuals[label] for label in ("A30", "A41", "A42", "A43")] == pytest.approx(
        [0.87, 0.40, 0.17, 0.68], abs=0.015)
    assert [fit.self_sensitivities[label] for label in ("A26", "A48", "A49.2")] == pytest.approx(
        [1.00, 1.00, 0.42], abs=0.005)


@pytest.mark.parametrize("options, counts, chi_squared, alphinv, h, influence", [
    (("--expansion", "planck=1"), (169, 83), 89.3, "137.035 999 075(44)", "6.626 069 58(15) e-34",
     {"B37.3": (2.83, 0.367), "B54": (-2.57, 0.555), "B32.1": (2.19, 0.0096)}),
    ((), (169, 83), 75.7, "137.035 999 073(44)", "6.626 069 57(29) e-34",
     {"B37.3": (1.39, 0.367), "B54": (-1.32, 0.539), "B32.1": (2.19, 0.010)}),
    (("--without", "B13.1,B13.2,caesium,B9.1,B9.2,B57"), (161, 81), 69.4, "137.036 0005(20)", "6.626 069 50(31) e-34",
     {"B37.3": (1.23, 0.413), "B54": (-1.16, 0.587), "B32.1": (2.46, 0.158)}),
    (("--expansion", "planck=1", "--without", "B37.2,B37.3,B54,caesium,weak-alpha"), (154, 82), 57.2,
     "137.035 999 074(44)", "6.626 069 48(80) e-34", {})], ids=["1", "2", "4", "5"])
def test_the_variants_of_tables_xxxvi_and_xxxvii(options, counts, chi_squared, alphinv, h, influence):
    Path("all.catalogue").write_text(ALL_DATA)
    fit = Fit(run_json("adjust", "all.catalogue", *options))
    assert fit.counts == (counts[0] - 1, counts[1])
    assert fit.chi_squared == pytest.approx(chi_squared, rel=CHI_SQUARED_ROUNDING)
    assert agrees(fit.derived(lambda alph: 1 / alph, "alph"), alphinv) and agrees(fit.values["h"], h)
    assert_influence(fit, influence)


# Adjustments 7 to 10 use one isotope. We keep one radius of the other from scattering, which decides nothing else.
NO_DEUTERIUM = f"{items(17, 25)},{items(41, 48)}"
NO_HYDROGEN = f"{items(1, 16)},{items(26, 39)},A40.1,A40.2,A48,A49.1"


@pytest.mark.parametrize("without, chi_squared, printed", [
    ("scattering", 55.5, {"ryd": "10 973 731.568 521(82)", "rp": "0.8758(77) e-15", "rd": "2.1417(31) e-15"}),
    (NO_DEUTERIUM, 53.4, {"ryd": "10 973 731.568 561(60)", "rp": "0.8796(56) e-15"}),
    (NO_DEUTERIUM + ",A49.1,A49.2", 52.5, {"ryd": "10 973 731.568 528(94)", "rp": "0.8764(89) e-15"}),
    (NO_HYDROGEN, 46.9, {"ryd": "10 973 731.568 37(13)", "rd": "2.1288(93) e-15"}),
    (NO_HYDROGEN + ",A50", 46.8, {"ryd": "10 973 731.568 28(30)", "rd": "2.121(25) e-15"})],
    ids=["6", "7", "8", "9", "10"])
def test_the_variants_of_table_xxxviii(without, chi_squared, printed):
    fit = fit_of(NAME, "--without", without)
    assert fit.chi_squared == pytest.approx(chi_squared, rel=CHI_SQUARED_ROUNDING)
    assert disagreeing(fit, printed) == []


@pytest.mark.parametrize("options, chi_squared, printed", [
    ((), 104.9, {"ryd": "10 973 731.568 175(12)", "rp": "0.842 25(65) e-15", "rd": "2.128 24(28) e-15"}),
    (("--without", "scattering"), 74.3,
     {"ryd": "10 973 731.568 171(12)", "rp": "0.841 93(66) e-15", "rd": "2.128 11(28) e-15"})], ids=["11", "12"])
def test_muonic_hydrogen_disagrees_as_in_table_xxxviii(options, chi_squared, printed):
    Path("muonic.csv").write_text("label,value,equation\nmuonic,0.84169(66),rp / fm\n")
    fit = Fit(run_json("adjust", ROOT / f"data/adjustments/{NAME}.catalogue", "--with", "muonic.csv", *options))
    assert fit.chi_squared == pytest.approx(chi_squared, rel=CHI_SQUARED_ROUNDING)
    assert disagreeing(fit, printed) == []


def test_the_radii_differ_as_in_eqs_91_and_92():
    fit = fit_of(NAME)
    assert agrees(fit.derived(lambda rd, rp: rd**2 - rp**2, "rd", "rp"), "3.819 89(42) e-30")
    assert fit.correlation("rd", "rp") == pytest.approx(0.9989, abs=0.00005)


def test_antiprotonic_helium_alone_gives_the_electron_mass_of_eq_102():
    """Given α, the recoil of rubidium would measure that mass too."""
    assert agrees(fit_of(NAME, "--without", "B11,B17,B18,B57").values["meu"], "0.000 548 579 909 14(75)")


@pytest.mark.parametrize("without, printed", [
    ("A39,A40.1,A40.2", {"H(2,P1, 2,S)": "1 057 844.4(1.8)", "H(2,S, 2,P3)": "9 911 197.1(1.8)",
                         "H(2,P1, 2,P3)": "10 969 041.571(41)"}),
    ("B29.1,B29.2", {"hyperfine": "4 463 302 891(272)"})], ids=["87", "221"])
def test_the_theory_predicts_what_the_reports_equations_do(without, printed):
    ours = predictions(NAME, printed, "--without", without)
    assert misses({key: gap(value, printed[key]) for key, value in zip(printed, ours)}) == {}
