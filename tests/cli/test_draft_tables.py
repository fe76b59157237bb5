"""The whole table of constants from an adjustment, against the published one."""

import json
from pathlib import Path

import numpy as np
import pytest

from support import ROOT, run, run_json

NEW_ALPHA = ROOT / "examples/new-alpha.csv"


def exported(*options):
    run("export", *options, "-o", "out.json")
    found = json.loads(Path("out.json").read_text())
    found["of"] = dict(zip(found["keys"], zip(found["values"], found["uncertainties"])))
    return found


@pytest.mark.parametrize(
    "year, within", [("1998", 0.2), ("2002", 0.2), ("2006", 0.2), ("2010", 0.2), ("2014", 0.2), ("2018", 0.1)]
)
def test_a_draft_from_the_same_data_is_the_release(year, within):
    draft, listed = exported("--adjustment", f"codata-{year}"), exported("--release", year, "--as-published")
    assert draft["is_draft"] and "not CODATA's" in draft["note"] and len(listed["keys"]) > 300
    far = {
        key: (draft["of"][key][0] - value) / uncertainty
        for key, (value, uncertainty) in listed["of"].items()
        if uncertainty and abs(draft["of"][key][0] - value) > within * uncertainty
    }
    assert far == {}
    ratios = [draft["of"][key][1] / uncertainty for key, (_, uncertainty) in listed["of"].items() if uncertainty]
    assert 0.9 < min(ratios) and max(ratios) < 1.1
    np.testing.assert_allclose(np.linalg.norm(draft["factor"], axis=1), draft["uncertainties"], rtol=1e-12)


def test_a_new_measurement_moves_what_rests_on_it_as_the_fit_says():
    fitted = {
        value["key"]: float(value["value"])
        for value in run_json("adjust", "codata-2018", "--with", NEW_ALPHA)["tables"][0]["values"]
    }
    result = run(
        "propagate", "--adjustment", "codata-2018", "--with", NEW_ALPHA, "-f", "a = alpha", "-f", "m = me", "--json"
    )
    (table,) = json.loads(result.stdout)["tables"]
    alpha, mass = (float(value["value"]) for value in table["values"])
    assert alpha == pytest.approx(fitted["alph"], rel=1e-14)
    assert mass == pytest.approx(2 * fitted["ryd"] * 6.62607015e-34 / (299792458 * alpha**2), rel=1e-13, abs=0)
    assert "with new-alpha.csv" in " ".join(table["reading"]) and "The data disagree" in result.stderr


def test_data_of_any_part_can_be_added_or_left_out():
    Path("g.csv").write_text("label,value,uncertainty,equation\nnew,6.67500e-11,1e-18,bg\n")
    draft = exported("--adjustment", "codata-2018", "--with", "g.csv", "--without", "muonic")["of"]
    assert draft["bg"][0] == pytest.approx(6.675e-11, rel=1e-7) and draft["rp"][1] > 3e-18


@pytest.mark.parametrize("name", ["d.csv", "d.py", "d.hpp", "d.f90", "d.tex", "d.txt"])
def test_a_draft_always_says_that_it_is_not_codatas(name):
    run("export", "--adjustment", "codata-2018", "--only", "me,G", "-o", name)
    text = " ".join(word for word in Path(name).read_text().split() if word not in ("//", "!", "%"))
    assert "not CODATA's" in text and "codata2018" not in text


def test_a_datum_that_would_change_nothing_is_refused():
    Path("n.csv").write_text("label,value,equation\nn,1.67262192595(52)e-27,mp\n")
    result = run("export", "--adjustment", "codata-2018", "--with", "n.csv", "-o", "out.json", status=2)
    assert "'mp', the proton mass, is not an unknown" in result.stderr and "mpu" in result.stderr


def test_a_users_own_file_gives_what_it_determines():
    Path("mine.catalogue").write_text(
        "constaudit catalogue 1\n[adjustment]\nname = mine\nrelease = 2022\n"
        "[data]\ndatum = A | 7.2973525643(11)e-3 | | alph\n"
    )
    result = run("propagate", "--adjustment", "mine.catalogue", "-f", "y = mu0")
    assert "1.2566370612" in result.stdout and "leaves out" in result.stderr
    assert (
        "the draft has no constant 'me'"
        in run("propagate", "--adjustment", "mine.catalogue", "-f", "me", status=2).stderr
    )


@pytest.mark.parametrize(
    "options, message",
    [
        (["--adjustment", "codata-2018", "--release", "2018"], "choose one of"),
        (["--release", "2018", "--without", "muonic"], "change the data of an --adjustment"),
        (["--adjustment", "codata-2018", "--as-published"], "never published"),
        (["--adjustment", ROOT / "examples/lifetimes.csv"], "'release = 2018'"),
        (["--adjustment", "codata-2018", "--without", "nothing"], "'nothing'"),
    ],
)
def test_options_that_make_no_draft_are_refused(options, message):
    assert message in run("export", *options, "-o", "out.json", status=2).stderr
    assert message in run("propagate", *options, "-f", "y = me", status=2).stderr
