"""Lists of measurements, as people save them."""

import numpy as np
import pytest

from fitting import adjust, listed, mean_of, refusal, weighted_mean
from support import run

THREE = weighted_mean([5.02, 5.10, 5.07], [0.04, 0.03, 0.02])


@pytest.mark.parametrize("arguments, expected", [
    ("asymmetric.csv --pdg", "13.6(12)"), ("sources.csv", "100.4(12)"), ("one_file.csv", "2.14(39)"),
    ("two.csv --correlations two_covariance.csv", "2.14(39)"), ("year.csv", "5.070(15)"),
    ("same_author.csv", "5.070(15)"), ("laboratory.csv --without North", "5.079(17)"),
    ("slash_in_head.csv --columns label,value,stat,syst", "100.40(45)"), ("long_uncertainty.csv", "5.020(33)"),
    ("inconsistent.csv --random-effects", "5.183(89)"), ("capital_u.csv --columns label,value,U(k=2)", "5.070(15)")])
def test_the_saved_lists(cases, arguments, expected):
    assert expected in run("adjust", *arguments.split(), cwd=cases / "measurements").stdout


@pytest.mark.parametrize("text", [
    "year,id,value,sigma\n2001,N,5.02,0.04\n2007,S,5.10,0.03\n2015,E,5.07,0.02",
    "No.;Laboratory;Country;Result;Std. dev.;n\n1;N;FR;5,02;0,04;12\n2;S;DE;5,10;0,03;8\n3;E;IT;5,07;0,02;10",
    "Who,mass (GeV),error (MeV)\nN,5.02,40\nS,5.10,30\nE,5.07,20",
    "NMI\tx\tu(x)\nN\t5.02\t0.04\nS\t5.10\t0.03\nE\t5.07\t0.02",
    "Experiment,Lifetime\nN,5.02 ± 0.04\nS,5.10(3)\nE,$5.07 \\pm 0.02$",
    "Laboratory,MeasuredValues,StdUnc,DegreesOfFreedom\nN,5.02,0.04,5\nS,5.10,0.03,60\nE,5.07,0.02,Inf",
    "Run,Measurement,Error,Error type\n1,5.02,0.04,stat\n2,5.10,0.03,total\n3,5.07,0.02,total",
    "lab,value,stat,syst,stat+syst\nN,5.02,0.024,0.032,0.04\nS,5.10,0.018,0.024,0.03\nE,5.07,0.012,0.016,0.02",
    "lab,value,U,k\nN,5.02,0.08,2\nS,5.10,0.09,3\nE,5.07,0.02,1",
    "lab,value,U (k = 2)\nN,5.02,0.08\nS,5.10,0.06\nE,5.07,0.04",
    "lab,value (g),\"U (mg, k=2)\"\nN,5.02,80\nS,5.10,60\nE,5.07,40",
    "lab,value,expanded uncertainty,coverage factor\nN,5.02,0.08,2\nS,5.10,0.06,2\nE,5.07,0.04,2",
    "lab,value,u,k,U\nN,5.02,0.04,2,0.08\nS,5.10,0.03,2,0.06\nE,5.07,0.02,2,0.04",
    "lab,value,stat,syst,total\nN,5.02,0.024,0.032,0.040\nS,5.10,0.018,0.024,0.030\nE,5.07,0.012,0.016,0.020",
    "lab,value,error,stat,syst\nN,5.02,0.04,0.024,0.032\nS,5.10,0.03,0.018,0.024\nE,5.07,0.02,0.012,0.016",
    "lab,value,error (stat.),error (syst.)\nN,5.02,0.024,0.032\nS,5.10,0.03,-\nE,5.07,0.012,0.016",
    "lab,value,u\nN,5.02,0.04\nW,,\nS (corr.),5.10,0.03\nE,5.07,0.02\nFrom our logbook",
    "| Lab | Value | ± |\n|---|---|---|\n| N | 5.02 | 0.04 |\n| S | 5.10 | 0.03 |\n| E | 5.07 | 0.02 |"])
def test_one_list_in_many_spellings(text):
    assert mean_of(text) == pytest.approx(THREE)


def test_what_is_set_aside_is_named_and_what_may_be_an_error_gets_a_warning():
    said = run("adjust", listed("year,lab,value,u,T,drift\n2001,N,5.02,0.04,293.1,0.01\n2007,S,5.1,0.03,295.2,0.02"))
    assert "info: the column 'year' was set aside" in said.stderr and "info: the column 'T' was" in said.stderr
    assert "warning: the column 'drift' was set aside" in said.stderr


def test_an_authors_two_measurements_are_numbered_and_go_together():
    text = "label,value,u\nRoe,5.02,0.04\nRoe,5.10,0.03\nDoe,5.07,0.02"
    assert [datum["label"] for datum in adjust(listed(text))["residuals"]] == ["Roe (1)", "Roe (2)", "Doe"]
    assert mean_of(text, "--without", "Roe") == pytest.approx((5.07, 0.02))


def test_a_column_of_quantities_names_the_unknowns():
    fit = adjust(listed("lab,quantity,value,u\nN,mass,5.0,0.3\nN,width,1.0,0.1\nS,mass,6.0,0.4"))
    assert fit["values"] == {"mass": pytest.approx((5.36, 0.24)), "width": pytest.approx((1, 0.1))}


def test_degrees_of_freedom_are_combined_as_in_gum_g_4_1():
    fit = adjust(listed("lab,value,u,dof\nN,5.02,0.04,4\nS,5.10,0.03,9\nE,5.07,0.02,inf"))
    parts = THREE[1] ** 2 / np.array([0.04, 0.03])
    assert fit["effective_degrees_of_freedom"] == [
        {"key": "mean", "degrees_of_freedom": pytest.approx(THREE[1] ** 4 / sum(parts ** 4 / [4, 9]))}]


@pytest.mark.parametrize("text, message", [
    ("lab,value,U\nN,5.02,0.08", "line 2: the uncertainty looks expanded, as U is in the GUM"),
    ("lab,value,U95\nN,5.02,0.08", "its coverage factor is needed"),
    ("lab,value,U,k\nN,5.02,0.08,2\nS,5.1,0.06,", "line 3: the coverage factor is missing"),
    ("lab,value,U,k\nN,5.02,0.08,95", "line 2: 95 is no coverage factor"),
    ("lab,value,stat,lumi\nN,5.02,0.08,0.03", "the column 'lumi' may be a further part of the uncertainty"),
    ("lab,value,stat,syst,total\nN,5.02,0.03,0.04,0.09", "line 2: the total uncertainty is 0.09, but"),
    ("lab,value,u\nN,5.02,0.04\nN,5.02,0.04", "line 3: the label 'N' is used twice, with the same numbers"),
    ("lab,value,u\nN,5.O2,0.04", "line 2: the value '5.O2' is not a number"),
    ("lab,value,u\nN,5.02,0.04\nS,,0.03", "line 3: the row has numbers but no value"),
    ("lab,value,u\nN,5.02,0.04\nS,5.1,", "line 3: the value 5.1 needs an uncertainty"),
    ("lab,value,u\nN,5.02,0.04\nS,5.1,0.03\ncorrelation,0.5,0.1", "line 4: a row of correlations has no value"),
    ("lab,value,u\nN,5.02,0.04\nS,5.1,0.03\nrho,0.5,0.1", "line 4: a row of correlations has no value"),
    ("lab,value,sd,se\nN,5.02,0.08,0.04", "the columns 'sd' and 'se' may be one uncertainty twice"),
    ("lab,value,stat,sys1,sys2,total syst\nN,5.02,1,3,4,5", "the column 'total syst' may be a sum of others"),
    ("lab,value,err+\nN,5.02,0.04", "no column has those on the other"),
    ("lab,value\nN,1.5 +0.3 -0.2e-3", "is not a number"),
    ("lab,T,p,u\nN,293.1,5.02,0.04", "no column is headed as the value, and it might be 'T' or 'p'")])
def test_a_list_that_could_be_misread_is_refused(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize("text", [
    *(f'label,value\nA,"{value}"\nB,14.0(10)' for value in (
        "10.0^{+3.0}_{-0.5}", "$10.0_{-0.5}^{+3.0}$", "10.0 +3.0 -0.5", "10.0+3.0/−0.5", "10.0 (+3.0, -0.5)",
        "10.0(+30)(-5)", "1.00e1 +3.0e0 -5e-1", "(1.00^{+0.30}_{-0.05}) × 10^1", "10.0 +2.4 -0.3 +1.8 -0.4")),
    "label,value,error\nA,10.0,+3.0 -0.5\nB,14.0,±1.0",
    "label,value,stat,syst\nA,10.0,+2.4/-0.3,^{+1.8}_{-0.4}\nB,14.0,0.6,0.8",
    "label,value,err-,err+\nA,10.0,-0.5,+3.0\nB,14.0,1,1",
    "label,value,+,-\nA,10.0,3.0,0.5\nB,14.0,1,1",
    "label,value,stat_up,stat_down,syst (+),syst (-)\nA,10.0,2.4,0.3,1.8,0.4\nB,14.0,0.6,0.6,0.8,0.8"])
def test_asymmetric_errors_follow_pdgs_rule(text):
    """The mean lies above 13, so A has its upper error. The scale factor is then √1.6."""
    assert mean_of(text, "--pdg") == pytest.approx((13.6, 1.2))


def test_without_that_rule_they_are_averaged_and_the_output_says_so():
    text = "label,value\nA,10.0^{+3.0}_{-0.5}\nB,14.0(10)"
    assert mean_of(text) == pytest.approx(weighted_mean([10, 14], [1.75, 1]))
    assert "asymmetric errors of A were averaged" in run("adjust", "data.csv").stdout
    assert "were averaged" in adjust("data.csv")["remarks"][0]


@pytest.mark.parametrize("seed", range(10))
def test_the_mean_gives_back_the_errors_that_it_used(seed):
    random = np.random.default_rng(seed)
    values, (up, down) = random.normal(size=3).round(2), (10 ** random.uniform(-1.5, 1, (2, 3))).round(3)
    rows = "".join(f"d{i},{values[i]} +{up[i]} -{down[i]}\n" for i in range(3))
    fit = adjust(listed("label,value\n" + rows), "--pdg")
    mean, uncertainty = fit["values"]["mean"]
    errors = [np.interp(mean, [x - b, x + a], [b, a]) for x, a, b in zip(values, up, down)]
    assert (mean, uncertainty / fit["scale_factor"]) == pytest.approx(weighted_mean(values, errors), abs=1e-5)


def test_extreme_sizes_still_give_the_mean():
    tiny = adjust(listed("label,value,uncertainty\na,1,1e-200\nb,2,1e-200"))
    assert tiny["values"]["mean"] == (1.5, pytest.approx(1e-200 / 2 ** 0.5, rel=1e-6, abs=0))
    assert tiny["chi_squared"] == "5.00e399"
    assert adjust(listed("label,value,uncertainty\na,1e200,1\nb,-1e200,1"))["chi_squared"] == "2.00e400"
