"""What `export` writes, read by the real programs that it is written for."""

import importlib.util
import json
import re
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from support import YEARS, run, run_json, system_tool

PI = Fraction("3.14159265358979323846264338327950288")
HBAR = float(Fraction("6.62607015e-34") / (2 * PI))


def export(name, *more, release="2022"):
    run("export", "--release", release, "-o", name, *more)
    return Path(name).read_text()


def output_of(*command):
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def expected():
    """The electron's mass, hbar, and the uncertainty of mp - me by way of `propagate`."""
    values = run_json("propagate", "--release", "2022", "-f", "d = mp - me")["tables"][0]["values"]
    return [
        pytest.approx(9.1093837139e-31, abs=5e-42),
        HBAR,
        pytest.approx(float(values[0]["uncertainty"]), rel=1e-6, abs=0),
    ]


def test_the_cpp_header_compiles_and_gives_a_covariance(expected):
    assert "Please cite CODATA 2022" in export("codata.hpp")
    export("old.hpp", release="1998")
    Path("main.cpp").write_text(
        """#include <cmath>
#include <cstdio>
#include "codata.hpp"
#include "old.hpp"
using namespace codata2022;
static_assert(codata1998::electron_mass != electron_mass && planck_constant_uncertainty == 0);
int main() {
  const auto &p = proton_mass_factor, &e = electron_mass_factor;
  std::printf("%.17g %.17g %.17g", electron_mass, reduced_planck_constant,
              std::sqrt(covariance(p, p) - 2 * covariance(p, e) + covariance(e, e)));
}
"""
    )
    output_of(system_tool("g++"), "-std=c++17", "-Wall", "-Wextra", "-pedantic", "-Werror", "main.cpp", "-o", "main")
    assert list(map(float, output_of("./main").split())) == expected


def test_the_fortran_module_compiles_and_gives_a_covariance(expected):
    assert "constaudit's reconstruction" in export("codata.f90")
    Path("main.f90").write_text(
        """program main
  use codata2022
  print '(3es26.17e3)', electron_mass, reduced_planck_constant, norm2(proton_mass_factor - electron_mass_factor)
end program
"""
    )
    output_of(system_tool("gfortran"), "-std=f2008", "-Wall", "-Werror", "codata.f90", "main.f90", "-o", "main")
    assert list(map(float, output_of("./main").split())) == expected


@pytest.mark.parametrize("release", ["1998", "2014", "2022"])
@pytest.mark.parametrize("name", ["codata.hpp", "codata.f90", "codata.txt"])
def test_the_check_of_constants_passes_an_export(name, release):
    export(name, release=release)
    found = run_json("check", name, "--against", f"CODATA:{release}")["constants"]
    assert sum(constant["status"] == "matches" for constant in found) > 300


def test_the_latex_macros_print_every_constant():
    names = re.findall(r"codata:2022:(\w+)\\endcsname", export("new.tex"))
    export("old.tex", release="2014")
    Path("a.tex").write_text(
        r"\documentclass{article}\usepackage{siunitx}\input{new}\input{old}\begin{document}"
        r"A \codata{electron_mass} B \codata[2014]{electron_mass} "
        r"C \fpeval{round(\codataValue{fine_structure_constant}*1e6)}"
        + "".join(f"\n\n\\codata{{{name}}}" for name in names)
        + r"\end{document}"
    )
    output_of(system_tool("pdflatex"), "-halt-on-error", "a.tex")
    text = "".join(output_of("pdftotext", "a.pdf", "-").split())
    assert len(names) > 350 and text.startswith("A9.1093837139(28)×10−31kgB9.10938356(11)×10−31kgC7297")


def test_the_listing_has_the_columns_that_others_cut_it_at():
    lines = export("all.txt").splitlines()
    rows = {line[:60].strip(): (line[60:85].strip(), line[85:110].strip(), line[110:]) for line in lines[11:]}
    assert len(rows) > 350 and "not NIST's" in "".join(lines[:9]) and set(lines[10]) == {"-"}
    assert rows["reduced Planck constant"] == (repr(HBAR), "(exact)", "J s")
    assert all(float(value) != 0 and (error == "(exact)" or float(error) > 0) for value, error, _ in rows.values())


def test_one_file_has_all_releases_under_the_same_keys():
    found = json.loads(export("all.json", release="all"))
    assert list(found["releases"]) == YEARS
    assert found["constants"]["mu0"] == {
        "name": "vacuum magnetic permeability",
        "former_names": ["magnetic constant"],
        "releases": YEARS,
    }
    assert found["releases"]["2010"] == json.loads(export("one.json", release="2010"))
    assert list(json.loads(export("few.json", "--only", "ral", release="all"))["releases"]) == ["2022"]
    assert "only as --format json" in run("export", "--release", "all", "-o", "all.csv", status=2).stderr


def test_the_python_module_knows_the_names_of_the_command_line():
    export("codata2022.py")
    spec = importlib.util.spec_from_file_location("codata2022", "codata2022.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    names = [
        "m_e",
        "k_B",
        "G",
        "alpha",
        "α",
        "mu_0",
        "m_u",
        "mu",
        "amu",
        "R_∞",
        "N_A",
        "hbar",
        "electron_mass",
        "eV",
        "electron mag. mom.",
        "Planck constant over 2 pi",
        "Avogadro's number",
        "SpeedOfLight",
        "R",
        "a_0",
        "E_h",
    ]
    keys = run_json("propagate", "--release", "2022", *(f"--formula=y{k} = [{name}]" for k, name in enumerate(names)))[
        "tables"
    ][0]["constants"]
    assert all(getattr(module, name) is module.constants[name] is module.constants[keys[name]] for name in names)
    assert module.units["electron mass"] == "kg" and not hasattr(module, "no_such_constant")


@pytest.mark.parametrize("format, options", [("csv", {"comment": "#"}), ("plain-csv", {})])
def test_pandas_reads_every_digit(format, options):
    export("out.csv", "--format", format)
    exact = json.loads(export("out.json"))
    frame = pd.read_csv("out.csv", **options)
    assert list(frame["key"]) == exact["keys"]
    for read, true in (
        (frame["value"], "values"),
        (frame["uncertainty"], "uncertainties"),
        (frame.filter(like="factor"), "factor"),
    ):
        np.testing.assert_allclose(read, exact[true], rtol=2e-15)


def test_r_reads_the_plain_csv_with_no_options():
    export("out.csv", "--format", "plain-csv")
    read = output_of(
        system_tool("Rscript"), "-e", 'x <- read.csv("out.csv"); cat(x$source[1], sprintf("%.17g", x$value), sep="\\n")'
    )
    source, *values = read.splitlines()
    assert source == "constaudit's reconstruction of CODATA 2022"
    np.testing.assert_allclose(list(map(float, values)), json.loads(export("out.json"))["values"], rtol=2e-15)


def test_pandas_reads_a_small_result_of_propagate():
    Path("out.csv").write_text(run("propagate", "--release", "2022", "-f", "y = khr").stdout)
    (value,) = pd.read_csv("out.csv", comment="#", skipinitialspace=True)["value"]
    assert value == pytest.approx(
        float(run_json("propagate", "--release", "2022", "-f", "y = khr")["tables"][0]["values"][0]["value"]),
        rel=1e-15,
        abs=0,
    )
