"""The reports of PDG's fit program, and its scale factors for many unknowns."""

import gzip
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest

from fitting import adjust, listed, matrix_of, refusal
from pdg_reports import first_fit, report
from support import query, run, run_json

REPORTS = ["s035-fit-current.fit", "s035-fit-no-babar-belle.fit", "s035-fit-ns-all-2016-01-28.fit"]


def printed_stages(path):
    """For each stage χ², ν, and each parameter's value, error and scale factor; and the correlations in percent."""
    for stage in path.read_text().split("FINAL CHISQUARE =")[1:]:
        rows = re.findall(r"(?m)^ +\d+ S035 \d+ +(\S+) +(\S+) .* 1\. +(\d\.\d\d) ", stage)
        percent = [[] for _ in rows]
        for row, numbers in re.findall(r"(?m)^  P ?(\d+)\*(.*)", stage):
            percent[int(row) - 1] += map(float, numbers.split())
        yield float(stage.split()[0]), int(stage.split()[2]), np.array(rows, float).T, percent


def correlations_in_percent(fit):
    covariance = matrix_of(fit["tables"][0]["matrix"])
    return 100 * covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))


def has_printed_errors(fit, errors):
    """Within three errors of zero, PDG shortens the lower one, and may print the mean of the two."""
    return all(abs(ours - theirs) < 6e-7 + (0.01 * ours if value < 3 * ours else 0)
               for (value, ours), theirs in zip(fit["values"].values(), errors, strict=True))


@pytest.mark.parametrize("name", REPORTS)
def test_the_first_fit_is_the_printed_one(data, name):
    chi_squared, degrees, (values, errors, _), percent = next(printed_stages(data / "pdg/fits" / name))
    fit = adjust(data / "pdg/fits" / name)
    ours = np.array(list(fit["values"].values())).T
    assert (fit["chi_squared"], fit["degrees_of_freedom"]) == (pytest.approx(chi_squared, abs=0.005), degrees)
    assert max(abs(ours[0] - values) / ours[1]) < 0.03 and has_printed_errors(fit, errors)
    assert [list(row[:i].round(1)) for i, row in enumerate(correlations_in_percent(fit))] == percent
    assert fit["stages"][0]["printed"]["correlations_reproduced"] == 465


@pytest.mark.parametrize("name", REPORTS[:2])
def test_the_later_stages_give_the_printed_scale_factors(data, name):
    stages = list(printed_stages(data / "pdg/fits" / name))
    fit = adjust(data / "pdg/fits" / name, "--pdg")
    _, _, (_, errors, factors), percent = stages[-1]
    assert [stage["chi_squared"] for stage in fit["stages"]] == pytest.approx([stage[0] for stage in stages], abs=0.005)
    assert [entry["scale_factor"] for entry in fit["scale_factors"]] == pytest.approx(factors, abs=0.0051)
    assert has_printed_errors(fit, errors)
    assert np.concatenate([row[:i] for i, row in enumerate(correlations_in_percent(fit))]) == pytest.approx(
        np.concatenate(percent), abs=0.051)
    last = (data / "pdg/fits" / name).read_text().split("RESULTS FOR MEASUREMENTS")[-1]
    assert [datum["label"] for datum in fit["residuals"] if not datum["in_scale_factor"]] == [
        "M" + number for number in re.findall(r"(?m)^ +(\d+) .* W ", last)]


def test_the_report_shows_that_the_indefinite_matrix_of_2016_is_a_rounding(data):
    run("run", data / "pdg/fits" / REPORTS[2])
    assert query("constaudit.db", "SELECT verdict, rounding FROM audit_summary WHERE source = 'PDG' AND n = 31") == [
        ("indefinite", "explains")]
    assert "all 465 of its correlations round to the printed ones" in Path("report/report.md").read_text()


def test_a_made_up_report_agrees_with_scipy():
    Path("x.fit.gz").write_bytes(gzip.compress(report().replace("\n", "\r\n").encode()))
    fractions, covariance, chi_squared = first_fit()
    fit = adjust("x.fit.gz")
    assert [value for value, _ in fit["values"].values()] == pytest.approx(fractions, abs=1e-7)
    assert matrix_of(fit["tables"][0]["matrix"]) == pytest.approx(covariance, rel=1e-5)
    assert (fit["chi_squared"], fit["degrees_of_freedom"]) == (pytest.approx(chi_squared, rel=1e-5), 3)
    assert fit["stages"][0]["printed"]["agrees"] and fit["residuals"][3]["description"] == "ratio 2"
    without = adjust("x.fit.gz", "--without", "POE 29", "--with", listed("label,value,equation\nnew,0.30(1),P2"))
    assert without["values"]["P2"] == pytest.approx((0.3, 0.01)) and without["stages"][0]["printed"] is None


def test_a_loaded_report_is_audited_and_redone_in_the_report():
    with zipfile.ZipFile("fits.zip", "w") as archive:
        archive.writestr("notes.txt", "nothing")
        archive.writestr("x.fit", report())
    assert [table["n"] for table in run_json("check", "fits.zip", status=(0, 1))["tables"]] == [2, 3]
    run("run", "fits.zip")
    text = Path("report/report.md").read_text()
    assert "all 3 of its correlations round to the printed ones" in text and "safe to publish" in text


def test_a_report_that_is_not_its_own_fit_gets_a_warning():
    changed = listed(report().replace("5.0000E-01 +-", "4.7000E-01 +-"))
    assert "the first fit is not the printed one" in run("adjust", changed).stderr


def test_a_reports_own_settings_rule_out_stages():
    control = "None\n   SPECIAL ERROR CONTROL:     Do not remove weak measurements.  {}\n"
    for rest, stages in (("Do not rescale.", ["first"]), ("", ["first", "rescaled"])):
        fit = adjust(listed(report().replace("None\n", control.format(rest))), "--pdg")
        assert [stage["stage"] for stage in fit["stages"]] == stages


@pytest.mark.parametrize("old, new, message", [
    ("X001R3  /", "X001R3  P", "line 18: the equation is of the type 'P'"),
    ("X001R2  POE", "X001R9  POE", "line 29: 'X001R9' is not among the nodes"),
    ("X001     3         1  5", "X001     7         1  5", "line 17: X001 7 is not among the parameters"),
    (f"{'':47}-2.00E-02\n", "", "line 26: the lower error is missing"),
    ("POINTS =        5", "POINTS =        6", "the number of data points as 6, but lists 5"),
    ("FOR   3 DF", "FOR   4 DF", "so it has constraints"),
    (" M  5*", " M  9*", "'M9' has correlations, but no datum"),
    (" -35.0", "-135.0", "the correlations 'index 1'"),
    (" RESULTS FOR PARAMETERS", "", "the report may be cut short")])
def test_a_damaged_report_is_refused_with_the_cause(old, new, message):
    assert old in report() and message in refusal(report().replace(old, new))


def test_scale_factors_of_many_unknowns():
    """Each x has the pull 3/√½, and so the scale factor √18. The last datum is weak, and y has nothing to scale."""
    fit = adjust(listed("label,value,u,equation\na,7,1,x\nb,13,1,x\nc,5.0,1,y\nd,5.2,1,y\ne,9,10,y"), "--pdg")
    assert fit["values"] == {"x": pytest.approx((10, 3), rel=1e-4), "y": pytest.approx((10.29 / 2.01, 0.5 ** 0.5))}
    assert [stage["data"] for stage in fit["stages"]] == [5, 4, 4]
    assert fit["scale_factors"][0]["scale_factor"] == pytest.approx(18 ** 0.5, rel=1e-4)


def test_a_curve_whose_points_are_all_weak_is_refused():
    points = "".join(f"{k % 3},1,a + {k}*b\n" for k in range(60))
    assert "--pdg does not suit this fit" in refusal("value,u,equation\n" + points, "--pdg")
