"""`check --against` on lists, on source code, and on Boost's and GSL's headers; and `show`."""

import json
import sys
from pathlib import Path

import numpy
import pytest

from small_stand_ins import LISTS
from support import STANDING_IN, check, run, run_json

INCLUDE = Path(sys.base_prefix) / "include"  # the libraries come from where this Python does
BOOST = INCLUDE / "boost/units/systems/si/codata"
GSL = INCLUDE / "gsl"


@pytest.fixture
def against(database):
    def checked(*paths, status=(0, 1), release=""):
        return run_json("check", *paths, "--against", "CODATA" + release, "--db", database, status=status)
    return checked


def outline(result):
    return [(entry["key"], entry["status"]) for entry in result["constants"]]


@pytest.mark.parametrize("name, status, expected", [
    ("with_formula.txt", 1, [("h", "matches"), ("e", "matches"), ("f", "not_checked"), ("me", "stale")]),
    ("unit_exponents.csv", 1, [("c", "wrong_unit"), ("k", "wrong_unit"), ("me", "wrong_unit")]),
    ("grams.csv", 1, [("me", "wrong_unit")]),
    ("joule_second.csv", 1, [("h", "mistyped")]),
    ("doubles.csv", 0, [("h", "matches"), ("e", "matches")]),
    ("amu.csv", 0, [("u", "matches")] * 2),
    ("everyday_names.csv", 0, [(key, "matches") for key in ("c", "bg", "na", "k", "r", "ep0", "mu0")]),
    ("defines.h", 1, [("h", "matches"), ("me", "stale")]),
    ("latex_cells.csv", 0, [("h", "cut_short"), ("me", "cut_short")]),
    ("blank_symbol.md", 0, [("k", "matches"), ("e", "matches")]),
])
def test_the_reference_cases(samples, against, name, status, expected):
    result = against(samples / "constants" / name, status=status)
    assert outline(result) == (LISTS[name][1] if STANDING_IN else expected)
    assert all(entry["release"] == "2010" for entry in result["constants"] if entry["status"] == "stale")
    assert name != "joule_second.csv" or "1e10 times too large" in result["constants"][0]["message"]


def test_a_value_of_1986_is_known_from_the_catalogue_or_else_from_the_report(cases, data, against):
    principal = cases / "constants/of_1986.csv"
    assert [(entry["status"], entry["release"]) for entry in against(principal)["constants"]] == [("stale", "1986")] * 3
    Path("other.csv").write_text("name,value\nproton-muon mass ratio,8.8802444\n")
    assert [(entry["status"], entry["release"]) for entry in against("other.csv")["constants"]] == [("stale", "1986")]
    run("ingest", data / "reports/codata86.pdf", data / "codata/nist/allascii_2022.txt")
    found = run_json("check", principal, "other.csv", "--against", "CODATA", status=1)["constants"]
    assert [(entry["status"], entry["release"]) for entry in found] == [("stale", "1986")] * 4


def test_the_one_slip_in_boost_is_found(against):
    result = against(BOOST)
    (slip,) = [entry for entry in result["constants"] if entry["status"] not in ("stale", "matches", "cut_short")]
    assert (slip["key"], slip["status"]) == ("muemsmun", "mistyped") and "-1838.28197092" in slip["message"]
    assert "-183.28197092" in Path(slip["file"]).read_text().splitlines()[slip["line"] - 1]
    assert len(result["constants"]) == 148


@pytest.mark.parametrize("system, mass", [("mksa", "9.1093837139e-31"), ("cgs", "9.1093837139e-28"),
                                          ("cgsm", "9.1093837139e-28")])
def test_gsl_mixes_two_releases_in_each_system_of_units(against, system, mass):
    result = against(GSL / f"gsl_const_{system}.h", status=1)
    assert result["releases"].keys() == {"1998", "2006"}
    assert {"bg", "me"} <= set(result["releases"]["1998"]) and {"h", "k"} <= set(result["releases"]["2006"])
    assert {entry["status"] for entry in result["constants"]} == {"matches", "stale"}
    assert [entry["right_value"] for entry in result["constants"] if entry["key"] == "me"] == [mass]


def test_a_long_computed_number_is_no_slip(against):
    Path("series.hpp").write_text("T terms[] = {BIG(T, 168, 1.4016071303078853730266134475467378117726e-26)};\n")
    assert against("series.hpp", status=0)["constants"] == []


def test_ordinary_numbers_are_left_alone(against):
    assert against(INCLUDE / "boost/math", GSL / "gsl_math.h", Path(numpy.__file__).parent / "random",
                   status=0)["constants"] == []


@pytest.mark.parametrize("name, text, expected", [
    ("a.f90", "real(dp), parameter :: kb = 1.380_648_52d-23 ! J/K\n  amass = 1.660538921D-27", ["k stale", "u stale"]),
    ("a.jl", "const ħ = 1.0545718176461565e-34\nconst G = 6.674 * 10^-11", ["hbar matches", "bg cut_short"]),
    ("a.py", "h = 6.626 * 10**-34\nk = 1.38\nc = 2.5e-7\nHARTREE_TO_EV = 27.211385\nbohr = 0.52917721092",
     ["h cut_short", "hrev stale", "bohrrada0 stale"]),
    ("a.cpp", "auto c = 299'792'458.0;\nfloat planck = 6.62607018e-34f;\ndouble protonMass = 1.67262192959e-27;",
     ["c matches", "h cut_short", "mp mistyped"]),
    ("b.cpp", "double e = 4.80320471e-10; // esu\ndouble m = 9.1093837139e-31; // g\ndouble h = 6.62607015e-34; // h",
     ["e cut_short", "me wrong_unit", "h matches"]),
    ("c.cpp", "double PROTON_MASS = 1.67492750056e-27;\ndouble x = 1.67262192959e-27;", ["mp mistyped"] * 2),
    ("d.cpp", "#define BOLTZMANN_CONSTANT 1.380649e-33\n#define AVOGADRO 6.02214076e26 /* per kmol */",
     ["k mistyped", "na matches"]),
    ("a.java", "float PRESSURE_STANDARD_ATMOSPHERE = 1013.25f;", ["stdatm matches"]),
    ("a.json", json.dumps([{"name": "electron mass", "value": 0.51099895069, "unit": "MeV"},
                           {"name": "Bohr radius", "value": 5.29177210544e-11, "unit": "cm"}], indent=2),
     ["mec2mev matches", "bohrrada0 wrong_unit"]),
    ("a.yaml", "boltzmann:\n  value: 8.617333262e-5\n  unit: eV/K\nplanck:\n  value: 6.62670015e-34\n",
     ["kev matches", "h mistyped"]),
    ("a.xml", '<constant name="speed of light" value="2.99792458e10" unit="cm/s"/>', ["c matches"]),
    ("a.md", "The Rydberg constant is 10 973 731.568 160(21) m⁻¹, and G = 6.674 30(51) × 10⁻¹¹ in version 1.602.176.",
     ["ryd stale", "bg wrong_uncertainty"]),
    ("a.csv", "name,value,unit\nmolar gas constant,1.987204,cal/(mol K)\nBohr radius,0.529177210544,Å\n"
              "Hartree energy,2625.5,kJ/mol", ["r cut_short", "bohrrada0 matches", "hr cut_short"]),
    ("units.csv", "name,value,unit\nproton mass,1.67262192595e-27,g\nAvogadro constant,6.02214076e23,mol\n",
     ["mp wrong_unit", "na wrong_unit"]),
    ("exponent.csv", "name,value,unit\nBoltzmann constant,1.380649e-32,J/K\n", ["k mistyped"]),
    ("doubles.csv", f"name,value\nBoltzmann constant,{1.380649e-23:.16e}\nAvogadro's number,{6.02214076e23:.16e}\n",
     ["k matches", "na matches"]),
    ("latex.csv", "Constant,Value\nproton mass,$1.673 \\times 10^{-27}$\n", ["mp cut_short"]),
    ("a.txt", "boltzmann_constant = 1.380649e-23 J/K\nmolar_gas_constant = k * N_A\nproton_mass = 1.672621777e-27 kg",
     ["k matches", "r not_checked", "mp stale"]),
])
def test_each_language_as_it_is_written(against, name, text, expected):
    Path(name).write_text(text)
    assert sorted(" ".join(entry) for entry in outline(against(name, status=(0, 1, 2)))) == sorted(expected)


@pytest.mark.parametrize("line, expected", [
    # Another constant's digits under this one's name.
    ("hbar = 6.62607015e-34", "hbar mistyped"),
    ("ELECTRON_MASS = 1.67262192595e-27", "me mistyped"),
    ("reduced_planck_constant = 6.62607015e-34", "hbar mistyped"),
    ("neutron_mass = 1.00727646658", "mnu mistyped"),
    ("h = 1.054571817e-34", "hbar matches"),
    ("speed_of_light = 137.035999177", "alphinv matches"),
    # Units as comments give them.
    ("eV = 1.602176634e-19  # J/eV", "evj matches"),
    ("Ha = 27.211386245981  # eV per Hartree", "hrev matches"),
    ("amu = 1.66053906892e-27  # g/amu", "u wrong_unit"),
    ("v = 299792458.0  # speed of light (c)", "c matches"),
    ("q = 1.602176634e-19  # elementary charge (e)", "e matches"),
    ("R = 8.314462618  # gas constant, kPa L/(mol K)", "r matches"),
    ("G = 6.6743e-11  # Nm^2/kg^2", "bg matches"),
    ("eps0 = 8.8541878188e-12  # As/Vm", "ep0 matches"),
    ("c = 299792458  # ms^-1", "c matches"),
    ("c = 299792458  # ms^-2", "c wrong_unit"),
    ('{"a": {"value": 3, "unit": "J/K"}, "proton_mass": {"value": 1.67262192595e-27, "unit": "kg"}}', "mp matches"),
    # Names and spellings.
    ("conventional_josephson_constant = 4.835979e14", "kj90 matches"),
    ("The Faraday constant is 96,485.3365 C/mol.", "f stale"),
    ("The speed of light is 299,792,485 m/s.", "c mistyped"),
    ("HARTREE2EV = 27.21183602", "hrev mistyped"),
    ("bohr_to_angstrom = 0.529177201544", "bohrrada0 mistyped"),
    # Other quantities, and data.
    ("mu_red = 9.1044e-31  # reduced electron mass in hydrogen", ""),
    ("v = 2.9971e8  # speed of light in air", ""),
    ("m_tau = 1776.93  # tau mass in MeV, PDG 2024", ""),
    ("4,6.673e-11", ""),
    ("sizes = [100, 299,792,458]", ""),
])
def test_one_line_as_people_write_it(against, line, expected):
    Path("a.py").write_text(line + "\n")
    assert " ".join(" ".join(entry) for entry in outline(against("a.py"))) == expected


def test_each_value_counts_for_the_latest_release_that_is_needed(against):
    Path("a.py").write_text("c = 2.99792458e8\nbohr = 0.52917721092\nh = 6.62607015e-34\n")
    assert against("a.py")["releases"] == {"2010": ["bohrrada0"], "2022": ["h", "c"]}


def test_the_misprint_of_1998_is_not_passed_on(data, against, database):
    Path("a.py").write_text("mu0 = 1.2566370614e-6  # magnetic constant\n")
    assert outline(against("a.py", release=":1998", status=0)) == [("mu0", "cut_short")]
    for command in (["show", "mu0"], ["propagate", "--release", "1998", "--as-published", "-f", "y = 2 * mu0"]):
        assert "the rest of the release gives 0.00000125" in run(*command, "--db", database).stderr


def test_lines_are_printed_for_editors(database):
    Path("src").mkdir()
    Path("src/a.c").write_text("/* Copyright 1996-2007 */\ndouble m_e = 9.10938291e-31;\n")
    Path("src/a.o").write_bytes(b"\0\1")
    assert run("check", "src", "--against", "CODATA", "--db", database, status=1).stdout.startswith(
        "src/a.c:2: stale: 'm_e', the electron mass: it is 2010's value; 2022 has 9.1093837139(28)e-31 kg\n")


def test_everyday_names_work_in_every_command(published, database):
    run("export", "--release", "2014", "--only", "k_B,speed of light", "-o", "out.json", "--db", database)
    assert "1.38064" in Path("out.json").read_text()
    assert check(published / "codata/nist/corrcoef2014.txt", "--only", "m_e,Planck constant")["n"] == 2
    result = run("propagate", "--release", "2018", "-f", "y = amu * m_e", "--db", database)
    assert "'m_e' is the electron mass" in result.stderr and "for the atomic mass constant, write 'u'" in result.stderr
    assert "is it 'Boltzmann constant' (k)" in run("show", "boltzman", "--db", database, status=2).stderr


def test_show_gives_a_history_and_a_pair(database):
    history = run_json("show", "m_e", "--db", database)["releases"]
    assert [entry["release"] for entry in history] == ["1986", *map(str, range(1998, 2023, 4))]
    assert history[-1]["values"][0]["value"] == "9.1093837139e-31" and history[-1]["correlations"][0]["key"] == "alph"
    pairs = {entry["release"]: entry["correlations"]
             for entry in run_json("show", "e", "h", "--db", database)["releases"]}
    assert pairs["2010"][0]["published"] == "1.0000" and pairs["2018"] == []
    assert 1 - float(pairs["2010"][0]["recovered"]) == pytest.approx(2.69e-5, rel=0.005)
