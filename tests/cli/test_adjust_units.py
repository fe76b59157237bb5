"""Measurements in other units than their equations give."""

import numpy as np
import pytest

from fitting import adjust, listed, mean_of, refusal, weighted_mean
from support import run

HEADS = "label,value,uncertainty,unit,equation\n"


def test_a_mean_is_in_the_unit_of_its_first_row():
    text = "label,value,stat,scale,unit\nA,10.1,0.03,0.04,g\nB,10600,40,30,mg\ncorrelation,,0,1"
    assert mean_of(text) == pytest.approx(weighted_mean([10.1, 10.6], [[0.0025, 0.0012], [0.0012, 0.0025]]))
    assert "The fit converts B from mg to g." in run("adjust", "data.csv").stdout
    degrees = adjust("data.csv", "--random-effects")["random_effects"]["degrees_of_equivalence"]
    assert [float(degree["difference"]) for degree in degrees] == pytest.approx([-0.25, 0.25])


@pytest.mark.parametrize("converted, plain", [
    ("0.831,0.014,fm,rp", "0.831e-15,0.014e-15,m,rp"),
    ("0.69,0.02,fm^2,rp^2", "0.69e-30,0.02e-30,,rp^2"),
    ("2466061413187035,10,Hz,\"H(1,S, 2,S)\"", "2466061413187.035,0.010,kHz,\"H(1,S, 2,S)\""),
    ("0.72973525650,0.00000000010,%,alph", "0.0072973525650,0.0000000000010,,alph")])
def test_a_measurement_that_is_added_to_codatas(converted, plain):
    first, second = (adjust("codata-2018", "--with", listed(f"{HEADS}new,{row}")) for row in (converted, plain))
    assert first["chi_squared"] == pytest.approx(second["chi_squared"], rel=1e-12)
    assert first["values"] == second["values"]


def test_the_unit_of_an_equation_follows_from_its_unknowns():
    rows = "A,2.0,0.1,m,a\nB,30,10,cm,b\nS,2400,100,mm,a + b\n"
    fit = adjust(listed(HEADS + rows))
    assert (fit["values"]["a"][0], fit["values"]["b"][0]) == pytest.approx((2 + 0.1 / 3, 30 + 10 / 3))
    sums = adjust(listed(HEADS + "S,3.0,0.1,g,x + y\nD,1000,100,mg,x - y"))["values"]
    assert np.array(list(sums.values())) == pytest.approx(np.array([[2, 0.1 / 2 ** 0.5], [1, 0.1 / 2 ** 0.5]]))


def test_an_equation_with_a_factor_of_its_own_is_left_as_it_is():
    text = listed(HEADS + "A,2.0,0.1,g,m\nB,2200,100,mg,1000*m")
    assert adjust(text)["values"]["m"][0] == pytest.approx(2.1)
    assert "line 3: 'B' was not converted" in run("adjust", text).stderr


def test_the_electron_volt_is_that_of_the_adjustments_release():
    text = ("constaudit catalogue 1\n[adjustment]\nname = e\nrelease = {}\n[unknowns]\nunknown = E | | J\n[data]\n"
            "datum = A | 1.0000000000(10) | eV | E")
    for release, charge in (("1998", 1.602176462e-19), ("2018", 1.602176634e-19)):
        assert adjust(listed(text.format(release)))["values"]["E"][0] == pytest.approx(charge, rel=1e-10, abs=0)
        assert ("is not counted" in run("adjust", "data.csv").stderr) == (release == "1998")


@pytest.mark.parametrize("rows, message", [
    ("A,1,1,g,x\nB,1,1,s,x", "line 3: 'B' is in 's', but it measures 'x', which is in 'g'; no factor converts"),
    ("A,1,1,g,x\nB,1,1,bags,x", "line 3: 'B' is in 'bags', but it measures 'x', which is in 'g'; a unit that is not"),
    ("A,1,1,K,x\nB,1,1,°C,x", "line 3: 'B' is in '°C'"),
    ("A,1,1,m,x\nB,1,1,s,t\nC,1,1,kg,x/t", "line 4: 'C' is in 'kg', but it measures its equation")])
def test_a_conversion_that_cannot_be_made_names_its_line(rows, message):
    assert message in refusal(HEADS + rows)


def test_no_unit_and_an_unknown_unit_are_left_alone():
    assert adjust(listed(HEADS + "A,1,1,bags,x\nB,3,1,bags,x\nC,2,1,,x"))["values"]["x"][0] == pytest.approx(2)
    assert "only one has a unit" in refusal("label,value,u,unit\nA,1,1,g\nB,1,1,")
