"""`check --against` as a project's CI would use it: no false pass, and no false charge."""

import random
from pathlib import Path

import pytest

from support import run, run_json


def found_in(text, name="a.py", *options, status=(0, 1), release=""):
    Path(name).write_text(text + "\n")
    return run_json("check", name, "--against", "CODATA" + release, *options, status=status)["constants"]


def outline(*args, **options):
    return ", ".join(f"{entry['key']} {entry['status']}" for entry in found_in(*args, **options))


def each_line(table, name="a.py"):
    """One run for all the lines, with blank ones between so that each stands alone."""
    found = found_in("\n\n\n".join(table), name)
    return {line: ", ".join(f"{entry['key']} {entry['status']}" for entry in found if entry["line"] == 3 * k + 1)
            for k, line in enumerate(table)}


def test_a_power_of_ten_must_be_stated_or_customary():
    table = {
        "BOLTZMANN = 1.380649e-26": "k mistyped",
        "k_B = 1.380649e-32": "k mistyped",
        "planck_constant = 6.62607015e34": "h mistyped",
        "proton_mass_kg = 1.67262192595e-24": "mp wrong_unit",
        "speed_of_light_cgs = 2.99792458e8": "c wrong_unit",
        "BOLTZMANN = 1.380649e-16": "k matches",
        "BOLTZMANN = 1.380649  # in units of 10^-23 J/K": "k matches",
        "BOLTZMANN = 0.01380649  # zJ/K": "k matches",
        "BOLTZMANN = 0.0019872043": "k cut_short",
        "speed_of_light = 299792.458": "c matches",
        "bohr_radius = 0.0529177210544": "bohrrada0 matches",
        "hbar = 0.6582119569": "hbarev matches",
        "planck = 6.62607015 * scale": "h not_checked",
        "y = 29.97924581 * x": ""}
    assert each_line(table) == table


def test_a_plain_name_gets_an_answer_for_any_value():
    table = {
        "NEUTRON_MASS = 1.76e-27  # kg": "mn mistyped",
        "avogadro_number = 5e20": "na mistyped",
        "standard_gravity = 12  # m/s^2": "gn mistyped",
        "hbar = 1.504e-34": "hbar mistyped",
        "'electron mass': (9.19e-31, 'kg', 2.8e-40),": "me mistyped",
        "gas_constant = 287.05": "r not_checked",
        "gravitational_constant = 9.81  # m/s^2": "bg not_checked",
        "electron_mass = 0.067": "mec2mev not_checked",
        "hbar = 1.0": "hbar not_checked",
        "hbar = 6.62607015e-34 / tau": "h matches",
        "assert_close(electron_mass, 1e-40)": "",
        "electron_mass_uncertainty = 2.8e-40": "",
        "photon_mass = 1e-54": "",
        "hartree_energy = -76.0267": "",
        "au_to_m = 1.495978707e11": ""}
    assert each_line(table) == table


# Computed in decimal arithmetic from the values of 2022, apart from the program.
CONVERSIONS = {"hartree_to_kcal_per_mol": "627.509474063", "HA2KJMOL": "2625.49963948",
               "angstrom_to_bohr": "1.88972612591",
               "joule_to_ev": "6.24150907446e18", "ev_to_wavenumber": "8065.54393735", "kcal_to_ev": "0.0433641042418",
               "autoev": "27.2113862460", "ry_to_kelvin": "157887.512402", "amu_to_au": "1822.88848628",
               "hc_ev_nm": "1239.84198433", "hbarc": "197.326980459", "coulomb_constant": "8.98755178617e9",
               "au_to_debye": "2.54174647", "radiation_constant": "7.56573325e-15", "MEV_TO_ERG": "1.602176634e-6"}


def test_conversions_are_derived_and_any_early_swap_in_them_is_caught():
    found = found_in("\n".join(f"{name} = {value}" for name, value in CONVERSIONS.items()), status=0)
    assert [entry["label"] for entry in found if entry["status"] in ("matches", "cut_short")] == list(CONVERSIONS)
    rng, lines = random.Random(1), []
    for name, value in 4 * list(CONVERSIONS.items()):
        k = rng.choice([k for k in range(7) if value[k:k + 2].isdigit() and value[k] != value[k + 1]])
        lines.append(f"{name} = {value[:k]}{value[k + 1]}{value[k]}{value[k + 2:]}")
    assert [entry["status"] for entry in found_in("\n".join(lines))] == ["mistyped"] * len(lines)


def test_the_right_value_is_given_in_the_files_own_unit():
    found = found_in("ang2bohr = 1.8897261246\nhartree2kcal = 627.905474")
    assert [float(entry["right_value"]) for entry in found] == pytest.approx([1.8897261259, 627.50947406], rel=2e-11)


def test_expressions_of_literals_are_evaluated():
    table = {
        "mu_0 = 4.0 * np.pi * 1e-7": "mu0 stale",
        "#define MU0 (4e-7*M_PI)": "mu0 stale",
        "alpha = 1 / 137.035999177": "alph matches",
        "fine_structure = 1./137.04": "alph cut_short",
        "fine_structure = 1 / 173.036": "alphinv mistyped",
        "avogadro = 6.02214076 * pow(10, 23)": "na matches",
        "G = 667430/100000*10^(-11)": "bg matches",
        "hbar = 6.62607015e-34 / (2 * math.pi)": "hbar cut_short",
        "hbar = 6.62607015e-34 * 2 * math.pi": "hbar mistyped",
        "hbar = 6.626070040e-34 / (2 * math.pi)": "h stale",
        "boltzmann = 1.380649 - 23": "k mistyped",
        "x = 1 / 0 * 1e5": ""}
    assert each_line(table) == table


def test_names_may_be_run_together_shortened_or_misspelt():
    table = {
        "PROTONMASS = 1.762e-24": "mp mistyped",
        "kBoltzman = 1.83e-23": "k mistyped",
        "plank_const = 6.266e-34": "h mistyped",
        "grav_const = 6.76e-11": "bg mistyped",
        "STEPHAN_BOLTZMANN = 5.76e-8": "sigma mistyped",
        "vacuum_permitivity = 8.58e-12": "ep0 mistyped",
        "M_PLANCK = 1.22e19": "plkmc2gev cut_short",
        "HPL = 6.6260693e-27": "h stale"}
    assert each_line(table) == table


def test_a_statement_may_run_over_several_lines():
    assert outline('Constant(\n    "Bohr radius",\n    5.92e-11,\n    "m",\n)') == "bohrrada0 mistyped"
    assert outline('define("Bohr radius", 5.29177210544e-11,\n       8.2e-21, m^2)') == "bohrrada0 wrong_unit"
    assert outline("const double proton_mass =\n    1.76e-27;", "a.c") == "mp mistyped"


def test_the_label_is_the_name_that_is_defined():
    found = found_in('"bohr_to_nm": lambda x: x * 0.0529177210544,\ny = f(a, 2) / (b * g); // 5.670374419e-8')
    assert [entry["label"] for entry in found] == ["bohr_to_nm", "y"]


def test_single_precision_is_reported_where_it_is_not_chosen():
    fortran = {
        "real(dp), parameter :: planck = 6.62607015e-34": "h single_precision",
        "double precision, parameter :: kb = 1.380649e-23": "k single_precision",
        "parameter (clight = 299792458.)": "c single_precision",
        "real(dp), parameter :: planck = 6.62607015e-34_dp": "h matches",
        "real(8), parameter :: planck = 6.62607015d-34": "h matches",
        "real(8), parameter :: clight = 299792458": "c matches",
        "real(8), parameter :: planck = 6.626e-34": "h cut_short",
        "real(8), parameter :: grav_const = 6.67430e-11": "bg matches",
        "real, parameter :: gravity = 9.80665": "gn matches",
        "real(4), parameter :: planck = 6.62607015e-34": "h cut_short",
        "! The Planck constant is 6.62607015e-34": "h matches"}
    assert each_line(fortran, "a.f90") == fortran
    c = {"double planck = 6.62607015e-34f;": "h single_precision",
         "float planck = 6.62607015e-34f;": "h cut_short",
         "float planck_time = 5.391247e-44f;": "plkt single_precision",
         "double planck = 6.62607015e-34;": "h matches"}
    assert each_line(c, "a.c") == c
    assert "makes it 299792448" in found_in("clight = 299792458.0", "b.f", status=1)[0]["message"]


OLD_H = "6.626070040e-34"


@pytest.mark.parametrize("name, text, expected", [
    ("a.py", f"h = {{'CODATA 2014': {OLD_H},\n     'CODATA 2010': {OLD_H}}}", ["matches", "other_release"]),
    ("a.py", f"TABLES = {{\n  '2014': {{\n    'h': {OLD_H}}},\n  'new': {{\n    'h': {OLD_H}}}}}",
     ["matches", "stale"]),
    ("a.py", f"h = {OLD_H}  # CODATA 2014\nh = {OLD_H}  # Smith, 2014", ["matches", "stale"]),
    ("a.py", f"# From CODATA 2014\nh = {OLD_H}\nh = 6.62607015e-34\n\nh = {OLD_H}", ["matches", "matches", "stale"]),
    ("a.py", "h = 6.6262e-34  # CODATA 1973\nplanck = 6.626176e-34  # CODATA 1973", ["not_checked"] * 2),
    ("codata2014.py", f"h = {OLD_H}\nh = 6.62607015e-34", ["matches", "other_release"]),
    ("a.cpp", f"namespace codata2014 {{\nint a[] = {{\n1}};\n\ndouble h = {OLD_H};\n}}\ndouble h = {OLD_H};",
     ["matches", "stale"]),
    ("a.f90", "module codata2014\nh = 6.626070040d-34\nend module\nh = 6.626070040d-34", ["matches", "stale"]),
    ("a.py", f"h = {OLD_H}  # constaudit: ignore\nh = {OLD_H}", ["stale"]),
    ("a.csv", f"name,value,note\nPlanck constant,{OLD_H},constaudit: ignore\nh,{OLD_H},CODATA 2014", ["matches"]),
])
def test_a_project_can_pass_honestly(name, text, expected):
    assert [entry["status"] for entry in found_in(text, name)] == expected


@pytest.mark.parametrize("form, name", [("cpp", "a.hpp"), ("fortran", "a.f90")])
@pytest.mark.parametrize("release", ["1998", "2022"])
def test_our_own_export_passes(form, name, release):
    run("export", "--release", release, "--format", form, "-o", name)
    assert len(run_json("check", name, "--against", "CODATA", status=0)["constants"]) > 250


def test_the_level_that_fails():
    for value, statuses in {"6.62607015e-34": (0, 0, 0), "6.626e-34": (0, 0, 1), OLD_H: (0, 1, 1)}.items():
        for level, status in zip(("never", "error", "warning"), statuses):
            found_in(f"h = {value}", "a.py", "--fail-on", level, status=status)


def test_a_limit_never_turns_into_a_pass():
    Path("src").mkdir()
    rows = ["name,value,unit", *["proton mass,1.67262192595e-27,kg"] * 5010, "me,7e-31,kg"]
    Path("src/list.csv").write_text("\n".join(rows))
    for path in ("src/list.csv", "src"):
        found = run_json("check", path, "--against", "CODATA", status=1)["constants"]
        assert len(found) == 5011 and (found[-1]["line"], found[-1]["status"]) == (5012, "mistyped")
    assert outline("electron_mass = 9.1e-531", status=2) == "me unknown"
    Path("src/list.csv").unlink()
    with open("src/huge.txt", "wb") as huge:
        huge.write(b"text\n" * 300_000)
        huge.truncate(300 << 20)
    assert "which is the limit" in run("check", "src", "--against", "CODATA", status=2).stderr


def test_last_digits_and_old_printings():
    found = found_in("kb = 1.3806505e-23\nplanck_length = 1.616245e-35\nneutron_mass = 1.67492747121e-27\n"
                     "sigma_sb = 5.6704e-8\nmuon_electron_mass_ratio = 206.768262\nproton_molar_mass = 1.007276470e-3\n"
                     "proton_gyromagnetic_ratio = 26752.2128e4")
    assert [(entry["key"], entry["status"], entry["release"]) for entry in found] == [
        ("k", "stale", "2002"), ("plkl", "mistyped", "2022"), ("mn", "stale", "2014"), ("sigma", "cut_short", "2022"),
        ("mmusme", "stale", "1986"), ("mmp", "stale", "1986"), ("gammap", "stale", "1986")]
    assert "1.674927471(21)e-27, with its uncertainty run into the digits" in found[2]["message"]
    assert outline("planck_temperature = 1.416784e32\nplanck_time = 5.391248e-44") == "plktmp matches, plkt matches"


@pytest.mark.parametrize("name, expected", [
    ("wrong_exponent.py", ["mistyped"] * 5), ("gross_slip.rs", ["mistyped"] * 4),
    ("single_precision.f90", ["single_precision"]), ("wrong_unit.jl", ["wrong_unit"] * 2),
    ("conversions.py", ["mistyped"] * 7), ("mu0.py", ["stale"]),
    ("names.f90", ["mistyped", "mistyped", "stale", "stale", "cut_short"]), ("units.csv", ["matches"] * 12),
    ("comment_as_unit.c", ["matches"] * 2), ("mass_in_u.py", ["matches"]), ("printed_in_2002.py", ["stale"]),
    ("last_digit.js", ["matches"] * 2), ("uncertainty_in_digits.py", ["stale"]), ("labels.txt", ["stale", "matches"]),
    ("by_release.py", ["matches"] * 3)])
def test_the_reference_cases(cases, name, expected):
    found = run_json("check", cases / "code" / name, "--against", "CODATA", status=(0, 1))["constants"]
    assert [entry["status"] for entry in found] == expected
