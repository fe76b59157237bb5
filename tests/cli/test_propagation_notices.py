"""What `propagate` says of its numbers is what it did to them."""

import csv
import re
from pathlib import Path

import pytest

from support import at_terminal, run, run_json

ISOTOPES = ["H = ryd/(1+me/mp)", "D = ryd/(1+me/md)"]


def propagated(*args):
    return run_json("propagate", *args)["tables"][0]


def numbers(table, field):
    return [float(quantity[field]) for quantity in table["values"]]


@pytest.mark.parametrize("more", [[], ["Mu = ryd/(1+me/mmu)", "Ps = ryd/2"]])
def test_a_correlation_near_one_is_shown_as_it_is(more):
    arguments = ["propagate", "--release", "2022", *(f"--formula={text}" for text in ISOTOPES + more)]
    # The variance of a difference gives r by another road.
    u_h, u_d, u_shift = numbers(propagated(*arguments[1:5], "-f", "shift = D - H"), "uncertainty")
    r = (u_h ** 2 + u_d ** 2 - u_shift ** 2) / (2 * u_h * u_d)
    (shown,) = re.findall(r"(?m)^ +D .*\) +m\^-1 +(0\.\d+) +1", at_terminal(*arguments))
    assert 0.9999 < r < 1 and len(shown) >= 10
    assert abs(float(shown) - r) < 1e-8


def test_correlations_that_were_moved_are_called_so():
    inputs = ["--input", "x = 1.0(1)", "--input", "y = 2.0(3)"]
    formulas = [f"--formula=f{k} = {k}*x + {7 - k * k}*y" for k in range(1, 9)]
    assert propagated(*inputs, *formulas)["correlations_are_moved"] is True
    assert "not just rounded but shrunk" in run("propagate", *inputs, *formulas).stdout
    assert propagated(*inputs, *formulas[:2])["correlations_are_moved"] is False


def test_two_sources_of_one_constant():
    Path("adjusted.csv").write_text("key,value,uncertainty\nalph,7.2973525693e-3,1.1e-12\n")
    warned = run("propagate", "adjusted.csv", "--release", "2018", "-f", "one = alph*alphinv").stderr
    assert "'alph' from the file and 'alphinv' from the release are taken as independent" in warned
    assert "-1.00" in warned
    typed = run("propagate", "--input", "me = 9.1093837015(28)e-31", "--release", "2018", "-f", "me/mp").stderr
    assert "'me' from the typed inputs and 'mp' from the release" in typed


@pytest.mark.parametrize("given, formula", [("h = 12.5(1)", "h*me"), ("bg = 6.67430(15)e-11", "bg*me")])
def test_a_namesake_or_an_unrelated_constant_gets_no_warning(given, formula):
    assert "independent" not in run("propagate", "--input", given, "--release", "2014", "-f", formula).stderr


def test_zero_to_a_positive_power():
    result = propagated("--input", "p = 2.5(1)", "-f", "y = 0^p + p")
    assert (numbers(result, "value"), numbers(result, "uncertainty")) == ([2.5], [0.1])
    run("propagate", "--input", "p = -2.5(1)", "-f", "y = 0^p + p", status=2)


def test_a_long_sum_is_known_to_need_no_higher_order():
    Path("in.csv").write_text("key,value,uncertainty\n" + "".join(f"x{k},1,0.1\n" for k in range(100)))
    total = "+".join(f"2*x{k}/3" for k in range(100))
    assert "was not checked" not in run("propagate", "in.csv", "-f", f"y = {total}").stderr
    assert "was not checked" in run("propagate", "in.csv", "-f", f"y = {total}*x1").stderr


def test_a_budget_past_its_limit_is_an_error():
    Path("in.csv").write_text("key,value,uncertainty\n" + "".join(f"x{k},1,0.1\n" for k in range(201)))
    refused = run("propagate", "in.csv", "-f", "+".join(f"x{k}" for k in range(201)), "--budget", status=2)
    assert "a budget may have 200 inputs, and the formulas have 201" in refused.stderr


@pytest.mark.parametrize("name", ["a,=1+1,b.txt", "a;@SUM(1);b.txt", 'a,"=1+1",b.txt'])
@pytest.mark.parametrize("command", [["propagate", "-f", "x+y"], ["repair"], ["round"]])
def test_a_file_name_is_no_formula_in_a_comment(name, command):
    Path(name).write_text("key,value,uncertainty,x,y\nx,1.0,0.1,1,0.5\ny,2.0,0.2,0.5,1\n")
    run(command[0], name, *command[1:], "-o", "out.csv")
    comments = [line for line in Path("out.csv").read_text().splitlines() if line.startswith("#")]
    for separator in ",;":
        cells = [cell.strip() for row in csv.reader(comments, delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "@"))]
