"""Units in `propagate`, against NIST's listings, exact arithmetic and GNU units."""

import math
import re
import subprocess
from decimal import Decimal
from pathlib import Path

import pytest

from support import ROOT, at_terminal, check, run, run_json, system_tool


def propagate(*formulas, inputs=(), release=None, file=None):
    arguments = [
        word for option, texts in (("-f", formulas), ("--input", inputs)) for text in texts for word in (option, text)
    ]
    (table,) = run_json("propagate", *[file] * bool(file), *["--release", release] * bool(release), *arguments)[
        "tables"
    ]
    table["of"] = {
        value["key"]: (float(value["value"]), float(value["uncertainty"]), value["unit"]) for value in table["values"]
    }
    return table


def measured(value, uncertainty, unit, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0), pytest.approx(uncertainty, rel=rel, abs=0), unit


@pytest.mark.parametrize(
    "release, value, uncertainty",
    [
        ("1998", "0.510998902", "0.000000021"),
        ("2014", "0.5109989461", "0.0000000031"),
        ("2022", "0.51099895069", "0.00000000016"),
    ],
)
def test_a_mass_in_mev_has_the_listed_uncertainty(release, value, uncertainty):
    results = propagate("E = me*c^2 in MeV", "m = meu in MeV/c^2", release=release)["values"]
    for result, unit in zip(results, ("MeV", "MeV/c^2")):
        assert [Decimal(result[field]).quantize(Decimal(value)) for field in ("value", "uncertainty")] == [
            Decimal(value),
            Decimal(uncertainty),
        ] and result["unit"] == unit


@pytest.mark.parametrize(
    "spelling, key, si, factor",
    [
        ("electronvolt", "e", "J", 1),
        ("ueV", "e", "J", 1e-6),
        ("µeV", "e", "J", 1e-6),
        ("kilo electron volts", "e", "J", 1e3),
        ("AMU", "u", "kg", 1),
        ("kDa", "u", "kg", 1e3),
        ("atomic_mass_unit", "u", "kg", 1),
        ("mE_h", "hr", "J", 1e-3),
        ("Hartrees", "hr", "J", 1),
        ("Ry", "hr", "J", 0.5),
        ("bohr", "bohrrada0", "m", 1),
    ],
)
def test_a_unit_that_rests_on_a_constant_is_the_releases_own(spelling, key, si, factor):
    found = propagate(f"y = x in {si}", f"z = {key}", inputs=[f"x = 1 {spelling}"], release="2006")["of"]
    assert found["y"] == measured(factor * found["z"][0], factor * found["z"][1], si)


def test_with_no_release_such_a_unit_is_the_latest_and_not_the_users_own_e():
    table = propagate("y = e*x in J", inputs=["x = 1 eV", "e = 2"])
    assert table["of"]["y"] == (2 * 1.602176634e-19, 0, "J") and "latest release, 2022" in " ".join(table["reading"])


@pytest.mark.parametrize(
    "formula, unit",
    [
        ("alph^2*me*c/(2*h)", "m^-1"),
        ("me*c^2", "J"),
        ("h/e^2", "ohm"),
        ("mp/me", ""),
        ("2*h", "J Hz^-1"),
        ("2*mec2mev", "MeV"),
        ("sqrt(hbar*c/bg)", "kg"),
        ("kj90", "Hz V^-1"),
        ("mnmmp", "kg"),
        ("log(mp/me)", ""),
    ],
)
def test_a_result_shows_its_unit(formula, unit):
    table = propagate(f"y = {formula}", release="2014")
    assert table["of"]["y"][2] == unit and not [text for text in table["warnings"] if "In 'y'" in text]


@pytest.mark.parametrize(
    "typed, expected",
    [
        ("4.59(6)e-9 m^2/s", (4.59e-9, 6e-11, "m^2/s")),
        ("1.2 ± 0.3 m² s⁻¹", (1.2, 0.3, "m² s⁻¹")),
        ("1.2 +- 0.3 mm, rectangular", (1.2, 0.3, "mm")),
        ("1.2(3) minutes, dof 9", (1.2, 0.3, "minutes")),
        ("1.2 1/s", (1.2, 0, "1/s")),
        ("1.2(3)kg", (1.2, 0.3, "kg")),
        ("5 eV", (5, 0, "eV")),
        ("1.2(3) T", (1.2, 0.3, "T")),
        ("1.2(3) t dof 9", (1.2, 0.3, "")),
        ("triangular(0, 2) K", (1, 6**-0.5, "K")),
        ("1 234.5(6) Pa", (1234.5, 0.6, "Pa")),
    ],
)
def test_a_typed_input_may_have_a_unit(typed, expected):
    assert propagate("y = x", inputs=[f"x = {typed}"])["of"]["y"] == measured(*expected, rel=1e-6)


def test_a_number_changes_only_where_it_must():
    table = propagate(
        "s = a + b",
        "p = a*b",
        "r = 1 + a/b",
        "w = sin(t)",
        "g = exp(-E/(k*T))",
        "d = s*2 in mm",
        inputs=["a = 1.0(3) m", "b = 50(40) cm", "t = 30 deg", "E = 1 meV", "T = 10 K"],
        release="2022",
    )
    assert table["of"]["s"] == measured(1.5, 0.5, "m") and table["of"]["d"] == measured(3000, 1000, "mm")
    assert [table["of"][key][::2] for key in "prwg"] == [
        (50, "cm m"),
        (3, ""),
        (0.5, ""),
        (pytest.approx(math.exp(-1.602176634e-22 / 1.380649e-22)), ""),
    ]


@pytest.mark.parametrize(
    "formula, typed, value, unit",
    [
        ("2*(1 + x)", "5.0(1) ppm", 2.00001, ""),
        ("1 - x in %", "5.0(1) %", 95, "%"),
        ("cos(pi/2 - x)", "30.0(1) deg", 0.5, ""),
        ("x + 273.15 in mK", "25.0(1) °C", 298150, "mK"),
        ("x in m", "2.50(1) 10^-3 m", 0.0025, "m"),
        ("1 + x", "6.0(1) kHz ms", 7, ""),
    ],
)
def test_a_plain_number_beside_a_unit_means_what_people_mean(formula, typed, value, unit):
    table = propagate(f"y = {formula}", inputs=[f"x = {typed}"])
    assert table["of"]["y"][::2] == (pytest.approx(value), unit) and table["of"]["y"][1] > 0 and not table["warnings"]


@pytest.mark.parametrize(
    "formula, typed, words",
    [
        ("sin(90 - x)", "30.0(1) deg", "in radians"),
        ("sin(x*pi/180)", "30.0(1) deg", "a factor of its own"),
        ("x in Hz", "6.28(1) rad/s", "no factor 2π"),
        ("x*gammap in MHz", "1 T", "no factor 2π"),
    ],
)
def test_what_may_be_meant_in_two_ways_gets_a_warning(formula, typed, words):
    assert words in propagate(f"y = {formula}", inputs=[f"x = {typed}"], release="2022")["warnings"][0]


@pytest.mark.parametrize("typed", ["1/137", "1/2 m", "1.2(3) 5"])
def test_no_part_of_a_number_is_taken_for_its_unit(typed):
    assert "not a number" in run("propagate", "-f", "y = x", "--input", f"x = {typed}", status=2).stderr


def test_units_may_end_the_heads_of_both_columns():
    Path("w.csv").write_text("label,value_GeV,error_MeV\nA,80.360,10\nB,80.360,10\nC,80.360,10\nD,80.360,10\n")
    assert float(run_json("adjust", "w.csv")["tables"][0]["values"][0]["uncertainty"]) == 0.005


def test_unlike_dimensions_are_added_with_a_warning():
    table = propagate("y = a + b", "z = exp(a)", inputs=["a = 1.0(1) m", "b = 2.0(1) s"])
    assert table["of"]["y"][::2] == (3, "")
    assert "m and s are added" in table["warnings"][0] and "'exp' needs a pure number" in table["warnings"][1]


def test_a_number_with_no_unit_behaves_as_it_did():
    table = propagate("V = k_B*T/e", "m = me + T + 1", inputs=["T = 300.0(5)"], release="2022")
    assert table["of"]["V"][::2] == (pytest.approx(0.025852, rel=1e-4), "") and table["of"]["m"][0] == 301
    assert not [text for text in table["warnings"] if "In '" in text]


def test_columns_carry_units_but_a_formulas_own_factor_is_not_doubled():
    Path("m.csv").write_text("key,value,uncertainty,unit\na,1.0,0.1,g\nb,500,1,mg\nt,30,1,deg\nn,4,1,events\n")
    assert propagate("y = a + b", file="m.csv")["of"]["y"][::2] == (1.5, "g")
    assert propagate("y = n/a", file="m.csv")["of"]["y"][2] == "events g^-1"
    for formula, value in (("a + b/1000", 1.5), ("1000*a + b", 1500), ("sin(t*pi/180)", 0.5)):
        table = propagate(f"y = {formula}", file="m.csv")
        assert table["of"]["y"][0] == pytest.approx(value) and "a factor of its own" in table["warnings"][0]
    Path("rows.csv").write_text("U (mV),I (A)\n5000,2\n7000,2\n")
    (table,) = run_json("propagate", "rows.csv", "--per-observation", "-f", "R = U/I in ohm")["tables"]
    assert (float(table["values"][0]["value"]), table["values"][0]["unit"]) == (3, "ohm")


@pytest.mark.parametrize(
    "formula, typed, message",
    [
        ("y = x in MeV", "1.0(1) kg", "kg cannot be converted to MeV"),
        ("y = x in m", "1.0(1)", "no unit was given for 'x'"),
        ("y = x in furlongs", "1 m", "'furlongs' is not a unit"),
        ("y = x", "1 mmm", "'mmm' is not a unit"),
        ("y = x", "1 J/mol K", "can be read in two ways"),
        ("y = x in K", "20 °C", "another zero"),
        ("y = x + x^2 in m", "1 m", "adds unlike units"),
        ("y = x in m^1e9", "1 m", "too high a power"),
        ("y = x in 0 m", "1 m", "is zero"),
        ("y = x in", "1 m", "expected"),
    ],
)
def test_a_conversion_that_cannot_be_made_is_an_error(formula, typed, message):
    assert message in run("propagate", "-f", formula, "--input", f"x = {typed}", status=2).stderr


def test_a_raised_digit_is_not_dropped_from_a_name():
    assert "no constant has the name" in run("propagate", "--release", "2022", "-f", "hartree²", status=2).stderr


def test_the_csv_has_a_unit_column_only_once_a_unit_is_named():
    def head(*arguments):
        Path("out.csv").write_text(run("propagate", "--release", "2022", *arguments).stdout)
        assert check("out.csv")["verdict"] == "positive_definite"
        return re.search(r"(?m)^quantity.*", Path("out.csv").read_text())[0].replace(" ", "")

    assert head("-f", "E = me*c^2") == "quantity,value,uncertainty,E"
    assert (
        head("-f", "E = me*c^2 in eV")
        == head("-f", "E = k*T", "--input", "T = 3.0(1) K")
        == ("quantity,value,uncertainty,unit,E")
    )


@pytest.mark.parametrize("release", ["2014", "2022"])
def test_one_result_in_three_units_is_not_called_singular(release):
    arguments = ["propagate", "--release", release, "-f", "E = me*c^2", "-f", "a = E in eV", "-f", "b = me*c^2 in MeV"]
    assert "singular" not in at_terminal(*arguments) + run(*arguments).stdout
    assert "singular" in run(*arguments, "-f", "F = 2*E").stderr


def test_every_unit_agrees_with_gnu_units():
    theirs = {
        "calorie": "cal_th",
        "IT calorie": "cal_IT",
        "year": "julianyear",
        "british thermal unit": "btu_IT",
        "pound force": "lbf",
        "kilogram force": "kgf",
        "pound mole": "lb mol/g",
        "rankine": "degR",
        "millimetre of mercury": "mmHg",
        "watt hour": "W hr",
        "statcoulomb": "statC",
        "molecule": "1",
        "dimensionless": "1",
        "bohr": "bohrradius",
        "rydberg": "Rinfinity h c",
        "dalton": "u",
    }
    lines = (ROOT / "data/glossary/units.catalogue").read_text().splitlines()
    names = [name for line in lines if line.startswith("unit =") and (name := line.split("|")[1].split(",")[0].strip())]
    for name in names:
        base = subprocess.run(
            [system_tool("units"), "--terse", "--digits=15", f"1 * {theirs.get(name, name.replace(' ', ''))}"],
            capture_output=True,
            text=True,
            check=True,
        ).stdout.strip()
        size, *rest = base.split(" ", 1)
        unit = re.sub(r"/ (.*)", r"/ (\1)", "".join(rest)) or "1"
        ours = propagate(f"y = x in {unit}", inputs=[f"x = 1 ({name})"], release="2018")["of"]["y"][0]
        assert ours == pytest.approx(float(size), rel=1e-9, abs=0), name
    assert len(names) > 80


def test_a_siunitx_line_compiles_and_says_what_to_cite():
    lines = run(
        "propagate",
        "--release",
        "2018",
        "--input",
        "x = 5.0(1) µΩ",
        "--input",
        "t = 3 %",
        "-f",
        "E_0 = me*c^2 in MeV",
        "-f",
        "R_K = h/e^2",
        "-f",
        "a&b = x/me",
        "-f",
        "p = t",
        "-f",
        "mp/me",
        "--siunitx",
    ).stdout
    assert lines.startswith("E\\_0 = \\qty{0.51099895000(15)}{MeV}\n") and "\\num{1836.15267343(11)}" in lines
    assert "% Please cite CODATA 2018: Tiesinga" in lines and "constaudit 1." in lines
    Path("a.tex").write_text(
        "\\documentclass{article}\\usepackage{siunitx}\\begin{document}\n" + lines + "\\end{document}"
    )
    subprocess.run([system_tool("pdflatex"), "-halt-on-error", "a.tex"], capture_output=True, check=True)
