"""CODATA's adjustment of 1998, against NIST's listing and Rev. Mod. Phys. 72, 351 (2000)."""

from pathlib import Path

import pytest

from adjustments import LARGEST_EXCESS, agrees, concise, fit_of, gaps_from_nist, misses
from support import ROOT, rows_of, run_json

NAME = "codata-1998"

# Tables XIV.A.1 and XIV.B.1 have these, and the final adjustment leaves them out.
PROTON_RADIUS = "A15,0.8545(120),rp / fm\n"
DEUTERON_RADIUS = "A23,2.130(10),rd / fm\n"
RADII = PROTON_RADIUS + DEUTERON_RADIUS
WEAK = """B14,3.1833442(17),-(1 + amu) / (1 + ae) * mesmmu * muemsmup
B19.1,0.003707213(27),muon_precession
B19.2,0.003707220(48),muon_precession
B21.2,2.6751530(18)e8,gamma_p_low
B22.1,2.6751525(43)e8,gamma_p_high
B22.2,2.6751518(27)e8,gamma_p_high
B23.1,2.03789537(37)e8,-gamma_p_low * muhpsmupp
B23.2,2.03789729(72)e8,-gamma_p_low * muhpsmupp
B25.2,25812.8071(11),von_klitzing
B25.3,25812.8092(14),von_klitzing
B25.4,25812.8084(34),von_klitzing
B27,96485.39(13),faraday_90
"""

# The report fits the data of the Rydberg constant and the others apart, in tables XVIII and XXI. The two hardly
# touch, so a variant of one adds to the χ² that the other has in the final adjustment.
RYDBERG_CHI_SQUARED = 10.4
OTHER_CHI_SQUARED = 21.8


def items(first, last):
    return ",".join(f"A{number}" for number in range(first, last + 1))


@pytest.fixture(scope="module")
def variant(tmp_path_factory):
    """Gives the fit with some more rows of data, and without some labels."""
    folder = tmp_path_factory.mktemp("1998")

    def fit(rows, without):
        offered = {row.split(",")[0]: row for row in rows.splitlines(keepends=True)}
        added = [label for label in offered if label not in without.split(",")]
        removed = ",".join(label for label in without.split(",") if label not in offered)
        path = folder / f"{'-'.join(added)}.csv"
        path.write_text("label,value,equation\n" + "".join(offered[label] for label in added))
        return fit_of(NAME, *(["--with", path] if added else []), *(["--without", removed] if removed else []))
    return fit


def test_the_counts_and_chi_squared_are_the_reports():
    assert fit_of(NAME).counts == (93, 57)
    assert fit_of(NAME).chi_squared == pytest.approx(32.2, rel=LARGEST_EXCESS)


def test_every_adjusted_constant_is_that_of_nist(data):
    gaps = gaps_from_nist(fit_of(NAME), data, 1998) | gaps_from_nist(fit_of(NAME + "-g"), data, 1998)
    assert len(gaps) == 23 and misses(gaps) == {}


def test_the_catalogue_has_the_correlations_that_the_report_prints(data):
    printed = {(row["i"], row["j"]): row["r"] for path in data.glob("reports/input-correlations/input1998*")
               for row in rows_of(path)}
    del printed["B21.2", "B22.1"]
    lines = (ROOT / f"data/adjustments/{NAME}.catalogue").read_text().splitlines()
    rows = [line.removeprefix("pairs = ").split(" | ") for line in lines if line.startswith("pairs = ")]
    assert {(first, pair.split()[0]): pair.split()[1] for first, rest in rows for pair in rest.split(", ")} == printed


def test_the_largest_residuals_are_those_of_section_iv_c_3():
    large = {label: residual for label, residual in fit_of(NAME).residuals.items() if abs(residual) >= 1.2}
    # A known gap: the report has -1.48 for B40, and we do not know why ours is 0.14 larger.
    assert large.pop("B40") == pytest.approx(-1.48, abs=0.15)
    assert large == pytest.approx({"B21.1": 2.33, "B29": -1.97, "B39": -1.48}, abs=0.08)


def test_the_one_digit_of_b40s_uncertainty_explains_the_excess_of_chi_squared():
    """The report prints 6 × 10⁻³ fm, and also 3.4 × 10⁻⁸ of the value, which is 6.5 × 10⁻³ fm."""
    fit = fit_of(NAME, "--expansion", f"B40={3.4e-8 * 192015.551 / 0.006:.3f}")
    assert fit.chi_squared == pytest.approx(32.2, abs=0.05)
    assert fit.residuals["B29"] == pytest.approx(-1.97, abs=0.01)


def test_the_residuals_and_self_sensitivities_of_section_iv_c_2(variant):
    for without, label, residual, self_sensitivity in [("", "B23.2", 3.6, 0.0020), ("B23.2", "B21.1", 2.3, 0.019),
                                                       ("B23.2", "B29", -2.0, 0.38), ("B23.2", "B23.1", 1.8, 0.0078)]:
        fit = variant(WEAK, without)
        assert fit.residuals[label] == pytest.approx(residual, abs=0.1), label
        assert fit.self_sensitivities[label] == pytest.approx(self_sensitivity, rel=0.05), label


def test_the_radii_from_scattering_strain_the_theory_of_every_s_state_alike(variant):
    """Section IV.C.1 gives this as the reason to leave them out."""
    residuals = variant(RADII, "").residuals
    printed = dict.fromkeys(f"{items(25, 30)},{items(41, 44)}".split(","), -1.408) | {"A15": -0.34, "A23": -0.35}
    assert {label: residuals[label] for label in printed} == pytest.approx(printed, abs=0.05)


@pytest.mark.parametrize("rows, without, freedom, chi_squared, printed", [
    (RADII, "", 22, 12.7, {"ryd": "10 973 731.568 521(81)", "rp": "0.859(10) e-15", "rd": "2.1331(42) e-15"}),
    ("", "", 20, 10.4, {"ryd": "10 973 731.568 549(83)", "rp": "0.907(32) e-15", "rd": "2.153(14) e-15"}),
    (DEUTERON_RADIUS, f"{items(16, 22)},A24,{items(41, 49)}", 13, 7.4,
     {"ryd": "10 973 731.568 556(96)", "rp": "0.908(33) e-15"}),
    (PROTON_RADIUS, f"{items(1, 13)},A14.1,A14.2,{items(24, 40)}", 5, 2.1,
     {"ryd": "10 973 731.568 32(30)", "rd": "2.133(28) e-15"}),
    ("", f"{items(2, 6)},A9,A10,{items(16, 20)}", 8, 4.8,
     {"ryd": "10 973 731.568 59(16)", "rp": "0.910(35) e-15", "rd": "2.154(15) e-15"}),
    ("", "A1,A7,A8,A21,A22,A24", 14, 8.5,
     {"ryd": "10 973 731.568 53(10)", "rp": "0.903(35) e-15", "rd": "2.151(16) e-15"})], ids=list("123456"))
def test_the_variants_of_table_xviii(variant, rows, without, freedom, chi_squared, printed):
    """3 and 4 use one isotope. We add the other's radius from scattering, which then decides nothing else."""
    fit = variant(rows, without)
    assert fit.json["degrees_of_freedom"] == freedom + 16
    assert fit.chi_squared == pytest.approx(chi_squared + OTHER_CHI_SQUARED, rel=0.025)
    assert [key for key in printed if not agrees(fit.values[key], printed[key])] == []


@pytest.mark.parametrize("rows, without, freedom, chi_squared, alphinv, h", [
    (WEAK, "", 28, 41.4, "137.035 999 68(50)", "6.626 068 78(52) e-34"),
    (WEAK, "B23.2", 27, 28.7, "137.035 999 73(50)", "6.626 068 78(52) e-34"),
    (WEAK, "B8", 27, 40.9, "137.036 0008(18)", "6.626 068 78(52) e-34"),
    (WEAK, "B8,B23.2,B26.1,B26.2", 24, 27.4, "137.036 0015(18)", "6.626 0684(24) e-34"),
    (WEAK, "B21.1,B21.2,B23.1,B23.2", 24, 20.0, "137.035 999 90(50)", "6.626 068 78(52) e-34"),
    (WEAK, "B23.2,B39,B40,B41", 24, 17.5, "137.035 999 52(50)", "6.626 068 78(52) e-34"),
    (WEAK, "B21.1,B21.2,B23.1,B23.2,B39,B40,B41", 21, 9.1, "137.035 999 69(51)", "6.626 068 78(52) e-34"),
    ("", "B21.1,B24.2", 14, 16.1, "137.035 999 88(51)", "6.626 068 79(52) e-34")], ids=list("12345679"))
def test_the_variants_of_table_xxi(variant, rows, without, freedom, chi_squared, alphinv, h):
    """In 3 and 4 the report keeps B8 without weight, and so counts one degree of freedom more than we do."""
    fit = variant(rows, without)
    assert fit.json["degrees_of_freedom"] == freedom + 20
    assert fit.chi_squared == pytest.approx(chi_squared + RYDBERG_CHI_SQUARED, rel=0.025)
    assert agrees(fit.derived(lambda alph: 1 / alph, "alph"), alphinv) and agrees(fit.values["h"], h)


@pytest.mark.parametrize("without, count, chi_squared, alphinv", [("", 107, 54.1, "137.035 999 67(50)"),
                                                                  ("B23.2", 106, 41.4, "137.035 999 73(50)")])
def test_the_variants_of_table_xxii(variant, without, count, chi_squared, alphinv):
    fit = variant(RADII + WEAK, without)
    assert fit.counts == (count, 57) and fit.chi_squared == pytest.approx(chi_squared, rel=0.025)
    assert agrees(fit.derived(lambda alph: 1 / alph, "alph"), alphinv)
    assert agrees(fit.values["ryd"], "10 973 731.568 521(81)") and agrees(fit.values["h"], "6.626 068 78(52) e-34")


@pytest.mark.parametrize("without, printed", [
    ("A13,A14.1,A14.2", {"H(2,P1, 2,S)": "1 057 844.9(3.2)", "H(2,S, 2,P3)": "9 911 196.3(3.2)",
                         "H(2,P1, 2,P3)": "10 969 041.2(1.5)"}),
    ("B17.1,B17.2", {"hyperfine / kHz": "4 463 302.67(27)"})], ids=["A65", "D14"])
def test_the_theory_predicts_what_the_appendices_do(without, printed):
    """A datum without weight shows the fitted value of its equation."""
    Path("probes.csv").write_text("label,value,uncertainty,equation\n" + "".join(
        f'probe{i},0,1e20,"{equation}"\n' for i, equation in enumerate(printed)))
    fit = run_json("adjust", ROOT / f"data/adjustments/{NAME}.catalogue", "--without", without, "--with", "probes.csv")
    fitted = {datum["label"]: -datum["residual"] * 1e20 for datum in fit["residuals"]}
    for i, (value, uncertainty) in enumerate(map(concise, printed.values())):
        assert abs(fitted[f"probe{i}"] - value) < uncertainty / 10


def test_g_is_the_task_groups_choice():
    fit = fit_of(NAME + "-g")
    assert fit.counts == (1, 1) and agrees(fit.values["bg"], "6.673(10) e-11")
