"""CODATA's adjustment of 2002, against NIST's listing and Rev. Mod. Phys. 77, 1 (2005)."""

from pathlib import Path

import pytest

from adjustments import LARGEST_EXCESS, agrees, concise, fit_of, gaps_from_nist, misses
from support import ROOT, rows_of, run_json

NAME = "codata-2002"

# Table XIII has these, and the final adjustment leaves them out.
LEFT_OUT = """label,value,equation
B26.2,2.6751530(18)e8,gamma_p_low
B28.1,2.03789537(37)e8,-gamma_p_low * muhpsmupp
B30.2,25812.8071(11),von_klitzing
B30.3,25812.8092(14),von_klitzing
B30.4,25812.8084(34),von_klitzing
B30.5,25812.8081(14),von_klitzing
"""
DISCREPANT = "B28.2,2.03789729(72)e8,-gamma_p_low * muhpsmupp\n"

# The rounding of the printed inputs moves χ² by this much: that of B7's uncertainty alone by 0.16.
CHI_SQUARED_ROUNDING = 0.3


def items(first, last):
    return ",".join(f"A{number}" for number in range(first, last + 1))


@pytest.fixture(scope="module")
def variants(tmp_path_factory):
    """The options that give each adjustment of table XXII."""
    folder = tmp_path_factory.mktemp("2002")
    (folder / "all.csv").write_text(LEFT_OUT + DISCREPANT)
    (folder / "weak.csv").write_text(LEFT_OUT)
    return {1: ("--with", folder / "all.csv", "--expansion", "planck=1"),
            2: ("--with", folder / "weak.csv", "--expansion", "planck=1"),
            3: ("--with", folder / "weak.csv"),
            4: (),
            5: ("--without", "B9,B33"),
            6: ("--without", "B31.1,B31.2")}


def test_the_counts_and_chi_squared_are_the_reports():
    assert fit_of(NAME).counts == (105, 61)
    assert fit_of(NAME).chi_squared == pytest.approx(31.2, rel=LARGEST_EXCESS)


def test_every_adjusted_constant_is_that_of_nist(data):
    gaps = gaps_from_nist(fit_of(NAME), data, 2002) | gaps_from_nist(fit_of(NAME + "-g"), data, 2002)
    assert len(gaps) == 25 and misses(gaps) == {}


def test_the_catalogue_has_the_correlations_that_the_report_prints(data):
    printed = {(row["i"], row["j"]): row["r"] for path in data.glob("reports/input-correlations/input2002*")
               for row in rows_of(path)}
    del printed["B26.2", "B27.1"]
    lines = (ROOT / f"data/adjustments/{NAME}.catalogue").read_text().splitlines()
    rows = [line.removeprefix("pairs = ").split(" | ") for line in lines if line.startswith("pairs = ")]
    assert {(first, pair.split()[0]): pair.split()[1] for first, rest in rows for pair in rest.split(", ")} == printed


def test_the_largest_residuals_are_those_of_section_v_a():
    residuals = fit_of(NAME).residuals
    largest = sorted(residuals, key=lambda label: -abs(residuals[label]))[:4]
    # B7's uncertainty is printed with two digits, 12, which leaves its residual open by 4%.
    assert {label: residuals[label] for label in largest} == pytest.approx(
        {"B26.1": 2.20, "B46": -1.50, "B7": 1.43, "B30.1": 1.39}, abs=0.06)
    assert sum(abs(residual) > 1 for residual in residuals.values()) == 7


def test_the_weak_data_have_the_self_sensitivities_of_section_iv_b(variants):
    for number, printed in [(4, {"B27.1": 0.011, "B27.2": 0.029, "B32": 0.017}),
                            (3, {"B26.2": 0.001, "B28.1": 0.007, "B30.2": 0.006, "B30.3": 0.004, "B30.4": 0.001,
                                 "B30.5": 0.004})]:
        ours = fit_of(NAME, *variants[number]).self_sensitivities
        assert {label: ours[label] for label in printed} == pytest.approx(printed, abs=0.001)


@pytest.mark.parametrize("number, count, chi_squared, alphinv, h", [
    (1, 112, 58.5, "137.035 999 14(45)", "6.626 069 21(50) e-34"),
    (2, 111, 46.1, "137.035 999 18(45)", "6.626 069 21(50) e-34"),
    (3, 111, 36.0, "137.035 999 11(45)", "6.626 0693(11) e-34"),
    (5, 103, 29.7, "137.036 0004(23)", "6.626 0693(11) e-34"),
    (6, 103, 29.9, "137.035 999 09(46)", "6.626 0723(29) e-34")])
def test_the_variants_of_table_xxii(variants, number, count, chi_squared, alphinv, h):
    fit = fit_of(NAME, *variants[number])
    assert fit.counts == (count, 61)
    assert fit.chi_squared == pytest.approx(chi_squared, abs=CHI_SQUARED_ROUNDING)
    assert agrees(fit.derived(lambda alph: 1 / alph, "alph"), alphinv) and agrees(fit.values["h"], h)


@pytest.mark.parametrize("number, printed", [
    (1, {"B28.2": (3.52, 0.002), "B46": (-3.18, 0.173), "B26.1": (2.19, 0.017), "B28.1": (1.68, 0.007)}),
    (2, {"B46": (-3.17, 0.173), "B26.1": (2.21, 0.017), "B28.1": (1.69, 0.007)}),
    (3, {"B46": (-1.50, 0.083), "B26.1": (2.19, 0.017), "B28.1": (1.68, 0.007)}),
    (4, {"B46": (-1.50, 0.083), "B26.1": (2.20, 0.018)}),
    (5, {"B46": (-1.42, 0.100), "B26.1": (2.45, 0.205)}),
    (6, {"B46": (-0.86, 0.416), "B26.1": (2.20, 0.018)})])
def test_the_residuals_and_self_sensitivities_of_table_xxiii(variants, number, printed):
    fit = fit_of(NAME, *variants[number])
    for label, (residual, self_sensitivity) in printed.items():
        assert fit.residuals[label] == pytest.approx(residual, abs=0.03), label
        assert fit.self_sensitivities[label] == pytest.approx(self_sensitivity, rel=0.03, abs=0.001), label


# Adjustments 10 and 11 use one isotope. We keep the other's radius from scattering, which then decides nothing else.
@pytest.mark.parametrize("without, freedom, chi_squared, printed", [
    ("A15,A23", 42, 29.0, {"ryd": "10 973 731.568 511(82)", "rp": "0.8736(77) e-15", "rd": "2.1389(32) e-15"}),
    ("A15", 43, 29.7, {"ryd": "10 973 731.568 490(78)", "rp": "0.8717(74) e-15", "rd": "2.1381(30) e-15"}),
    ("A23", 43, 30.2, {"ryd": "10 973 731.568 546(76)", "rp": "0.8769(71) e-15", "rd": "2.1402(29) e-15"}),
    (f"{items(16, 22)},A24,{items(41, 49)}", 36, 27.1, {"ryd": "10 973 731.568 559(85)", "rp": "0.8782(80) e-15"}),
    (f"{items(1, 13)},A14.1,A14.2,{items(24, 40)}", 28, 20.9,
     {"ryd": "10 973 731.568 39(13)", "rd": "2.1285(93) e-15"})], ids=["7", "8", "9", "10", "11"])
def test_the_variants_of_table_xxiv(without, freedom, chi_squared, printed):
    """The table exchanges M and ν in its last two rows, as their Birge ratios show."""
    fit = fit_of(NAME, "--without", without)
    assert fit.json["degrees_of_freedom"] == freedom
    assert fit.chi_squared == pytest.approx(chi_squared, abs=CHI_SQUARED_ROUNDING)
    assert [key for key in printed if not agrees(fit.values[key], printed[key])] == []


LEVELS_OF_N_2 = {"H(2,P1, 2,S)": "1 057 844.5(2.6)", "H(2,S, 2,P3)": "9 911 197.1(2.6)",
                 "H(2,P1, 2,P3)": "10 969 041.57(89)"}


# A known gap: without the three data that the report names for eq. A55, our 2S level is 0.7 kHz lower. Without the
# deuteron's radius A23 too, we get every printed digit of the values, so the report may have left that out as well.
@pytest.mark.parametrize("without, printed, largest_shift", [
    ("A13,A14.1,A14.2", LEVELS_OF_N_2, 0.3),
    ("A13,A14.1,A14.2,A23", LEVELS_OF_N_2, 0.02),
    ("B24.1,B24.2", {"hyperfine": "4 463 302 905(272)"}, 0.1)], ids=["A55", "A55 without A23", "E17"])
def test_the_theory_predicts_what_the_appendices_do(without, printed, largest_shift):
    """A datum without weight shows the fitted value of its equation."""
    Path("probes.csv").write_text("label,value,uncertainty,equation\n" + "".join(
        f'probe{i},0,1e20,"{equation}"\n' for i, equation in enumerate(printed)))
    fit = run_json("adjust", ROOT / f"data/adjustments/{NAME}.catalogue", "--without", without, "--with", "probes.csv")
    fitted = {datum["label"]: -datum["residual"] * 1e20 for datum in fit["residuals"]}
    for i, (value, uncertainty) in enumerate(map(concise, printed.values())):
        assert abs(fitted[f"probe{i}"] - value) < largest_shift * uncertainty


def test_g_is_the_task_groups_choice():
    fit = fit_of(NAME + "-g")
    assert fit.counts == (1, 1) and agrees(fit.values["bg"], "6.6742(10) e-11")
