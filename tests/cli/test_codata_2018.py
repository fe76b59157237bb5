"""CODATA's adjustments of 2018, against NIST's listing and Rev. Mod. Phys. 93, 025010 (2021)."""

import pytest

from adjustments import LARGEST_EXCESS, agrees, fit_of, gap, gaps_from_nist, misses, predictions

NAME = "codata-2018"
RYDBERG_GROUPS = ("spectroscopy", "levels", "muonic", "scattering")


def above_two(fit):
    return {label for label, residual in fit.residuals.items() if abs(residual) > 2}


@pytest.mark.parametrize("name, counts, chi_squared", [(NAME, (103, 62), 31.5), (NAME + "-silicon", (21, 12), 7.3),
                                                       (NAME + "-g", (16, 1), 12.9)])
def test_the_counts_and_chi_squared_of_section_iii(name, counts, chi_squared):
    """The report counts 105 data in the main fit, but its tables hold 103."""
    assert fit_of(name).counts == counts
    assert fit_of(name).chi_squared == pytest.approx(chi_squared, rel=LARGEST_EXCESS)


def test_every_adjusted_constant_is_that_of_nist(data):
    gaps = {}
    for name in (NAME, NAME + "-silicon", NAME + "-g"):
        gaps |= gaps_from_nist(fit_of(name), data, 2018)
    assert len(gaps) == 26 and misses(gaps) == {}


def test_each_expansion_factor_is_the_least_that_brings_the_residuals_below_two():
    """That is how the report chose 1.6, 1.7 and 3.9."""
    assert above_two(fit_of(NAME)) == above_two(fit_of(NAME + "-g")) == above_two(fit_of(NAME + "-silicon")) == set()
    smaller = ",".join(f"{group}=1.5" for group in RYDBERG_GROUPS) + ",proton-mass=1.6"
    assert above_two(fit_of(NAME, "--expansion", smaller)) == {"A12", "A15", "D19"}
    assert above_two(fit_of(NAME + "-g", "--expansion", "3.8")) == {"BIPM-14"}


def test_the_data_that_decide_g_are_those_of_section_xix():
    fit = fit_of(NAME + "-g")
    assert set(sorted(fit.residuals, key=fit.self_sensitivities.get)[-5:]) == {
        "UWash-00", "UZur-06", "UCI-14", "HUSTA-18", "HUSTT-18"}
    assert set(sorted(fit.residuals, key=lambda label: abs(fit.residuals[label]))[-2:]) == {"BIPM-14", "JILA-18"}


def test_muonium_is_as_in_eqs_197_and_198():
    hyperfine, correction, mass_ratio = predictions(NAME, ["hyperfine", "d_Mu", "mmusme"])
    assert agrees(hyperfine, "4 463 302 776(51)") and agrees(correction, "-4(83)")
    assert agrees(mass_ratio, "206.768 2830(46)")


def test_the_muonic_atoms_alone_give_the_radii_of_section_xii():
    """One transition stays in for the Rydberg constant, which the radii then do not depend on."""
    others = ",".join(f"A{number}" for number in range(1, 30) if number != 6)
    fit = fit_of(NAME, "--without", others + ",scattering", "--expansion", "muonic=1")
    assert agrees(fit.values["rp"], "0.8413(15) e-15") and agrees(fit.values["rd"], "2.127 10(81) e-15")


def test_the_two_best_values_of_alpha_differ_as_section_iv_d_says():
    anomaly, caesium = (fit_of(NAME, "--without", labels).values["alph"] for labels in ("D3,D4", "D1,D3"))
    assert (anomaly[1] / anomaly[0], caesium[1] / caesium[0]) == pytest.approx((2.4e-10, 2.0e-10), abs=0.05e-10)
    assert round(abs(anomaly[0] - caesium[0]) / fit_of(NAME).values["alph"][1]) == 5


def test_the_known_gap_in_the_difference_of_the_squared_radii_does_not_grow():
    """We miss eq. 130 by 0.29 kHz in the isotope shift. The muonic data do not cause that."""
    for options in ((), ("--without", "muonic")):
        ours = fit_of(NAME, *options).derived(lambda rd, rp: rd ** 2 - rp ** 2, "rd", "rp")
        shift, ratio = gap(ours, "3.820 36(41) e-30")
        assert shift == pytest.approx(0.5, abs=0.05) and ratio == pytest.approx(1, abs=LARGEST_EXCESS)
