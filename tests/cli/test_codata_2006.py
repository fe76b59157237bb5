"""CODATA's adjustment of 2006, against NIST's listing and Rev. Mod. Phys. 80, 633 (2008)."""

import itertools
from pathlib import Path

import pytest

from adjustments import LARGEST_EXCESS, Fit, agrees, concise, fit_of, gap, gaps_from_nist, misses, predictions
from support import ROOT, read_corrcoef, run_json

NAME = "codata-2006"

# Uncertainties are printed to two digits, so one such as 12 leaves its residual open by 4%, and its weight by 8%.
RESIDUAL_ROUNDING = 0.06  # with a little for the rounding of the other data
WEIGHT_ROUNDING = 0.08

# Our χ² is about 0.6 above the report's in every variant. The rounding of its largest terms allows that much.
CHI_SQUARED_ROUNDING = 0.02  # as a fraction

# The 15 data of table XXX that the final adjustment leaves out, without their two small correlations
ALL_DATA = f"""constaudit catalogue 1
[adjustment]
name = all-data
[include]
file = {ROOT}/data/adjustments/codata-2006.catalogue
[unknowns]
auxiliary = Ar_Cs133 | 132.9
[data]
datum = B8    | 132.905 451 932(24)   | | Ar_Cs133
datum = B31.1 | 2.675 154 05(30) e8   | | gamma_p_low
datum = B31.2 | 2.675 1530(18) e8     | | gamma_p_low
datum = B32   | 2.037 895 37(37) e8   | | -gamma_p_low * muhpsmupp
datum = B33.1 | 2.675 1525(43) e8     | | gamma_p_high
datum = B33.2 | 2.675 1518(27) e8     | | gamma_p_high
datum = B34.1 | 25 812.808 31(62)     | | von_klitzing
datum = B34.2 | 25 812.8071(11)       | | von_klitzing
datum = B34.3 | 25 812.8092(14)       | | von_klitzing
datum = B34.4 | 25 812.8084(34)       | | von_klitzing
datum = B34.5 | 25 812.8081(14)       | | von_klitzing
datum = B37   | 96 485.39(13)         | | faraday_90
datum = B56   | 3.002 369 432(46) e-9 | | h_over_mass(Ar_Cs133)
[data]
group = planck
expansion = 1.5
datum = B35.1 | 483 597.91(13) e9     | | josephson
datum = B35.2 | 483 597.96(15) e9     | | josephson
"""


def items(first, last, letter="A"):
    return ",".join(f"{letter}{number}" for number in range(first, last + 1))


def assert_influence(fit, printed):
    for label, (residual, self_sensitivity) in printed.items():
        assert fit.residuals[label] == pytest.approx(residual, rel=RESIDUAL_ROUNDING), label
        assert fit.self_sensitivities[label] == pytest.approx(self_sensitivity, rel=WEIGHT_ROUNDING), label


def test_the_counts_and_chi_squared_are_the_reports():
    assert fit_of(NAME).counts == (135, 78)
    assert fit_of(NAME).chi_squared == pytest.approx(65.0, rel=LARGEST_EXCESS)


def test_every_adjusted_constant_is_that_of_nist(data):
    gaps = gaps_from_nist(fit_of(NAME), data, 2006) | gaps_from_nist(fit_of(NAME + "-g"), data, 2006)
    assert len(gaps) == 27 and misses(gaps) == {}


def test_the_correlations_are_those_of_nist(data):
    nist, fit = read_corrcoef(data / "codata/nist/corrcoef2006.txt"), fit_of(NAME)
    pairs = list(itertools.combinations(["alph", "ae", "h", "ryd", "rp", "rd", "meu", "mpu", "mnu", "amu"], 2))
    assert [fit.correlation(*pair) for pair in pairs] == pytest.approx([float(nist[pair]) for pair in pairs], abs=0.02)


def test_the_largest_residuals_are_those_of_section_xiii_a():
    printed = {"B55": -1.89, "B53": -1.86, "B39": 1.74, "C18": -1.73, "B11.1": 1.69, "B9": 1.45}
    assert {label: fit_of(NAME).residuals[label] for label in printed} == pytest.approx(printed, rel=RESIDUAL_ROUNDING)


def test_the_discrepant_data_have_the_influence_of_table_xliv():
    assert_influence(fit_of(NAME), {"B53": (-1.86, 0.047), "B55": (-1.89, 0.121), "B39": (1.74, 0.148)})


@pytest.mark.parametrize("options, counts, chi_squared, alphinv, h, influence", [
    (("--expansion", "1"), (150, 79), 92.1, "137.035 999 687(93)", "6.626 068 96(22) e-34",
     {"B53": (-2.82, 0.065), "B55": (-2.71, 0.155), "B39": (2.37, 0.199), "B31.1": (2.31, 0.010)}),
    (("--expansion", "planck=1"), (150, 79), 82.0, "137.035 999 682(93)", "6.626 068 96(22) e-34",
     {"B53": (-2.68, 0.085), "B55": (-2.03, 0.118), "B39": (1.86, 0.145), "B31.1": (2.30, 0.010)}),
    ((), (150, 79), 77.5, "137.035 999 681(93)", "6.626 068 96(33) e-34",
     {"B53": (-1.86, 0.046), "B55": (-1.89, 0.121), "B39": (1.74, 0.148), "B31.1": (2.30, 0.010)}),
    (("--without", "B7,B8,B11.1,B11.2,B56,B57"), (144, 77), 72.9, "137.036 0012(19)", "6.626 068 96(33) e-34",
     {"B53": (-1.79, 0.053), "B55": (-1.57, 0.288), "B39": (1.78, 0.151), "B31.1": (2.60, 0.143)}),
    (("--without", "B36.1,B36.2,B36.3"), (147, 79), 75.4, "137.035 999 680(93)", "6.626 0719(21) e-34",
     {"B53": (-0.86, 0.556), "B55": (-1.82, 0.123), "B40": (-1.00, 0.353), "B31.1": (2.30, 0.010)})],
    ids=["1", "2", "3", "5", "6"])
def test_the_variants_of_tables_xliii_and_xliv(options, counts, chi_squared, alphinv, h, influence):
    """For adjustment 6, the figures that table XLIV prints in the row of B39 are those of B40."""
    Path("all.catalogue").write_text(ALL_DATA)
    fit = Fit(run_json("adjust", "all.catalogue", *options))
    assert fit.counts == counts
    assert fit.chi_squared == pytest.approx(chi_squared, rel=CHI_SQUARED_ROUNDING)
    assert agrees(fit.derived(lambda alph: 1 / alph, "alph"), alphinv) and agrees(fit.values["h"], h)
    assert_influence(fit, influence)


# Adjustments 10 and 11 use one isotope. We keep the other's radius from scattering, which then decides nothing else.
@pytest.mark.parametrize("without, freedom, chi_squared, printed", [
    ("A48,A49", 55, 63.0, {"ryd": "10 973 731.568 518(82)", "rp": "0.8760(78) e-15", "rd": "2.1398(32) e-15"}),
    ("A48", 56, 63.8, {"ryd": "10 973 731.568 495(78)", "rp": "0.8737(75) e-15", "rd": "2.1389(30) e-15"}),
    ("A49", 56, 63.9, {"ryd": "10 973 731.568 549(76)", "rp": "0.8790(71) e-15", "rd": "2.1411(29) e-15"}),
    (f"{items(17, 25)},{items(40, 47)}", 49, 60.8, {"ryd": "10 973 731.568 562(85)", "rp": "0.8802(80) e-15"}),
    (f"{items(1, 16)},{items(26, 38)},A39.1,A39.2,A47", 41, 54.7,
     {"ryd": "10 973 731.568 39(13)", "rd": "2.1286(93) e-15"})], ids=["7", "8", "9", "10", "11"])
def test_the_variants_of_table_xlv(without, freedom, chi_squared, printed):
    fit = fit_of(NAME, "--without", without)
    assert fit.json["degrees_of_freedom"] == freedom
    assert fit.chi_squared == pytest.approx(chi_squared, rel=CHI_SQUARED_ROUNDING)
    assert [key for key in printed if not agrees(fit.values[key], printed[key])] == []


def electron_mass_without(labels):
    """Given α, the two quotients h/m would measure that mass too."""
    return fit_of(NAME, "--without", "B9,B55,B57," + labels).values["meu"]


@pytest.mark.parametrize("without, printed", [
    ("B17,antiprotonic-helium", "0.000 548 579 909 32(29)"),
    ("B16,antiprotonic-helium", "0.000 548 579 909 58(42)"),
    ("B16,B17," + items(13, 19, "C"), "0.000 548 579 9053(15)")], ids=["carbon", "oxygen", "antiprotonic helium-3"])
def test_single_experiments_give_the_electron_masses_of_table_xxxvi_and_eq_73(without, printed):
    assert agrees(electron_mass_without(without), printed)


def test_the_known_gap_in_antiprotonic_helium_4():
    """We do not know why eq. 72 is lower. A calculated frequency 1.5 MHz higher for C19 would account for it."""
    shift, _ = gap(electron_mass_without("B16,B17," + items(20, 24, "C")), "0.000 548 579 9103(12)")
    assert shift == pytest.approx(0.34, abs=0.05)


def test_the_theory_predicts_the_hyperfine_splitting_of_eq_235():
    assert agrees(*predictions(NAME, ["hyperfine"], "--without", "B28.1,B28.2"), "4 463 302 881(272)")


def test_the_theory_predicts_the_transitions_of_eq_64():
    """A known gap: the fine structure is that of eq. 64 only if B61 has just the first term of eqs. 37 and 38.
    The report of 2010 lists those shortened values in its table IX. We follow the equations."""
    lamb, upper, fine = predictions(NAME, ["H(2,P1, 2,S)", "H(2,S, 2,P3)", "H(2,P1, 2,P3)"],
                                    "--without", "A38,A39.1,A39.2")
    assert agrees(lamb, "1 057 843.9(2.5)") and agrees(upper, "9 911 197.6(2.5)")
    assert float(fine[0] - concise("10 969 041.475(99)")[0]) == pytest.approx(-0.031, abs=0.002)


@pytest.mark.parametrize("options, mean, chi_squared", [
    ((), "6.674 275(68) e-11", 38.6),
    (("--without", "BIPM-01"), "6.674 187(70) e-11", 13.3),
    (("--without", "BIPM-01,TR&D-96,HUST-05"), "6.674 225(71) e-11", 2.0),
    (("--without", "UWash-00,UZur-06"), "6.674 384(167) e-11", 38.1)])
def test_the_means_of_g_are_those_of_section_x_b(options, mean, chi_squared):
    fit = fit_of(NAME + "-g", "--expansion", "1", *options)
    assert agrees(fit.values["bg"], mean) and fit.chi_squared == pytest.approx(chi_squared, rel=LARGEST_EXCESS)
