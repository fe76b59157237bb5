"""The Python package, against the command line and against NumPy."""

import doctest
import json
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from uncertainties import covariance_matrix, ufloat

from support import BUILD, ROOT, SANITIZED, YEARS, check, query, run_json

if SANITIZED:
    pytest.skip("Python itself is not built with the sanitizer", allow_module_level=True)
sys.path.insert(0, str(BUILD / "python"))
import constaudit  # noqa: E402

GUM_H2 = [[1, -0.588, -0.485], [-0.588, 1, 0.993], [-0.485, 0.993, 1]]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(BUILD / "python")}
pytestmark = pytest.mark.filterwarnings("error::constaudit.AuditWarning")


def test_the_examples_in_the_docstrings_are_true():
    results = [
        doctest.testmod(module, extraglobs={"propagate": constaudit.propagate})
        for module in (constaudit, constaudit._computing)
    ]
    assert [result.failed for result in results] == [0, 0] and all(result.attempted for result in results)


@pytest.mark.parametrize("year", YEARS)
def test_a_release_is_the_exported_one(year):
    run_json("export", "--release", year, "-o", "out.json")
    exported, constants = json.loads(Path("out.json").read_text()), constaudit.codata(int(year))
    assert list(constants) == exported["keys"] and constants.release == year
    assert [one.value for one in constants.values()] == exported["values"]
    assert np.array_equal(constants.factor(), exported["factor"])


def test_a_constant_is_found_under_all_its_names():
    c = constaudit.codata()
    assert c["m_e"] == c["me"] == c["electron mass"] == c.electron_mass and c["m_e"].unit == "kg" and "G" in c
    assert c["magnetic constant"].key == "mu0" and c["h"].is_exact and float(c["c"]) == 299792458
    assert c.correlation("m_e", "alpha") == pytest.approx(-0.99999, abs=1e-5) and c.correlation("h", "alpha") == 0
    with pytest.raises(KeyError, match="is it 'electron mass'"):
        c["electron mas"]
    with pytest.warns(constaudit.AuditWarning, match="for the atomic mass constant, write 'u'") as heard:
        c["amu"]
    assert heard[0].filename == __file__
    with pytest.raises(constaudit.Error, match="no release '2020'"):
        constaudit.codata(2020)


def test_1986_has_its_printed_constants():
    c = constaudit.codata(1986)
    assert c["h"].concise == "6.626 0755(40)e-34" and c.correlation("e", "h") == pytest.approx(0.997)
    with pytest.raises(constaudit.Error, match="indefinite as printed"):
        c.covariance(["e", "h", "me", "alphinv"])


def test_correlated_numbers_keep_their_correlations_between_calls():
    (me,), (mp,) = constaudit.codata(2022).correlated(["m_e"]), constaudit.codata(2022).correlated("m_p")
    ratio = constaudit.codata(2022)["proton-electron mass ratio"]
    assert (mp / me).std_dev == pytest.approx(ratio.uncertainty, rel=1e-6)
    np.testing.assert_allclose(
        covariance_matrix([me, mp]), constaudit.codata(2022).covariance(["me", "mp"]), rtol=1e-12
    )
    assert constaudit.propagate("r = a/b", {"a": mp, "b": me})["r"].uncertainty == pytest.approx(
        ratio.uncertainty, rel=1e-6
    )


def test_propagate_gives_what_the_command_gives():
    result = constaudit.propagate(
        {"V": "k_B*T/e in mV", "L": "a + b"}, {"T": "300.0(5) K", "a": (1.2, 0.03, "m"), "b": 2}, release=2022
    )
    assert result.json == run_json(
        "propagate",
        "--release",
        "2022",
        "-f",
        "V = k_B*T/e in mV",
        "-f",
        "L = a + b",
        "--input",
        "T = 300.0(5) K",
        "--input",
        "a = 1.2 +- 0.03 m",
        "--input",
        "b = 2",
    )
    assert result["L"].value == 3.2 and result.to_frame().loc["V", "unit"] == "mV"


def test_correlated_inputs_may_be_a_path_a_frame_or_an_array():
    path = ROOT / "examples/result.csv"
    frame = pd.read_csv(path, comment="#", index_col=0)
    frame.loc["offset", "slope"] = r = frame.loc["slope", "offset"]
    formulas = ["U = offset + 30*slope", "W = slope"]
    u = frame["uncertainty"].to_numpy()
    jacobian = np.array([[1, 30], [0, 1]])
    expected = jacobian @ (np.array([[1, r], [r, 1]]) * np.outer(u, u)) @ jacobian.T
    for result in (
        constaudit.propagate(formulas, frame.drop(columns="unit")),
        constaudit.propagate(
            formulas, np.array([[1, r], [r, 1]]), labels=["offset", "slope"], values=frame["value"], uncertainties=u
        ),
    ):
        np.testing.assert_allclose(result.covariance(), expected, rtol=1e-6)
    with pytest.warns(constaudit.AuditWarning, match="unlike dimensions"):
        np.testing.assert_allclose(constaudit.propagate(formulas, path).covariance(), expected, rtol=1e-6)
    assert constaudit.propagate("y = offset", frame[["value", "uncertainty", "unit"]])["y"].unit == "V"


def test_correlations_are_never_lost_without_a_word():
    masses = constaudit.propagate({"a": "mp", "b": "me in MeV/c^2"}, release=2022)
    ratio = constaudit.codata(2022)["mpsme"]
    assert constaudit.propagate("r = a/b in 1", masses)["r"].uncertainty == pytest.approx(ratio.uncertainty, rel=1e-4)
    with pytest.warns(constaudit.AuditWarning, match="has no correlations"):
        constaudit.propagate("r = a/b", masses.to_frame())
    with pytest.warns(constaudit.AuditWarning, match="independent of the formulas' constants"):
        constaudit.propagate("r = a/me", {"a": masses.correlated("a")[0]}, release=2022)
    with pytest.raises(TypeError, match="cannot hold"):
        constaudit.adjust(pd.DataFrame({"value": [ufloat(10.04, 0.36)] * 2}))


def test_a_singular_result_still_has_a_factor():
    with pytest.warns(constaudit.AuditWarning, match="singular"):
        result = constaudit.propagate(["a = x", "b = 2*x", "c = 3"], {"x": ufloat(1, 0.5)})
    np.testing.assert_allclose(result.covariance(), [[0.25, 0.5, 0], [0.5, 1, 0], [0, 0, 0]])
    a, b, c = result.correlated()
    assert (b - 2 * a).std_dev == 0 == c.std_dev and result.correlation("a", "b") == 1


def test_check_takes_arrays_frames_and_paths_alike():
    labels = [2020, "a,b", "<b>"]
    frame = pd.DataFrame(GUM_H2, index=labels, columns=labels)
    for table in (
        GUM_H2,
        np.array(GUM_H2),
        np.array(GUM_H2, dtype=np.float32),
        frame,
        frame[labels[::-1]],
        [row[: i + 1] for i, row in enumerate(GUM_H2)],
        ROOT / "examples/table.csv",
    ):
        result = constaudit.check(table)
        assert (result.verdict, result.rounding, result.is_valid) == ("indefinite", "explains", False)
        assert result.min_eigenvalue == pytest.approx(np.linalg.eigvalsh(GUM_H2)[0])
    assert result.json == check(ROOT / "examples/table.csv") and result.findings[0].code == "over_rounded"
    assert constaudit.check(frame).labels == ["2020", "a,b", "<b>"]


def test_a_float_stands_for_its_shortest_decimal_unless_digits_are_given():
    table = [[1, 0.9, 0.9], [0.9, 1, 0.6], [0.9, 0.6, 1]]
    assert (constaudit.check(table).rounding, constaudit.check(table, digits=3).rounding) == (
        "explains",
        "cannot_explain",
    )
    exact = [[1, -0.58842, -0.48506], [-0.58842, 1, 0.99251], [-0.48506, 0.99251, 1]]
    assert constaudit.check(exact, digits=3).min_eigenvalue == pytest.approx(np.linalg.eigvalsh(GUM_H2)[0])
    assert constaudit.check([[4e-20, 1e-10], [1e-10, 9.0]]).json["kind"] == "covariance"
    samples = np.random.default_rng(1).normal(size=(6, 40))
    assert constaudit.check(np.corrcoef(samples)).is_valid and constaudit.check(np.cov(samples)).is_valid


@pytest.mark.parametrize(
    "table, options, error, message",
    [
        (np.ones((2, 3)), {}, constaudit.Error, "square"),
        ([[1, np.inf], [0, 1]], {}, constaudit.Error, "row 1, column 2"),
        ([], {}, constaudit.Error, "square"),
        (3.0, {}, TypeError, "expected a path"),
        ("absent.csv", {}, constaudit.Error, "absent.csv"),
        (GUM_H2, {"labels": "aab"}, constaudit.Error, "twice"),
        (GUM_H2, {"labels": ["a"]}, constaudit.Error, "as many labels"),
        (GUM_H2, {"colour": 1}, TypeError, "colour"),
        (GUM_H2, {"kind": "other"}, ValueError, "one of"),
        (GUM_H2, {"checks": "all"}, constaudit.Error, "checks=: 'all'"),
        (pd.DataFrame(np.eye(2), index=["a", "b"], columns=["a", "c"]), {}, constaudit.Error, "same labels"),
    ],
)
def test_bad_input_raises_an_error_that_names_its_cause(table, options, error, message):
    with pytest.raises(error, match=message):
        constaudit.check(table, **options)


def test_repair_keeps_the_type_and_the_labels():
    repaired = constaudit.repair(np.array(GUM_H2))
    assert (
        isinstance(repaired, np.ndarray)
        and np.linalg.eigvalsh(repaired)[0] > 0
        and np.abs(repaired - GUM_H2).max() < 1e-3
    )
    frame = constaudit.repair(pd.DataFrame(GUM_H2, index=[3, 1, 2], columns=[3, 1, 2]), method="within_rounding")
    assert list(frame.index) == list(frame.columns) == [3, 1, 2] and np.array_equal(frame.round(3), GUM_H2)


def test_round_gives_what_the_command_gives():
    path = ROOT / "examples/result.csv"
    frame = pd.read_csv(path, comment="#", index_col=0)
    frame.loc["offset", "slope"] = frame.loc["slope", "offset"]
    expected = run_json("round", path)["tables"][0]["values"]
    for rounded in (constaudit.round(path), constaudit.round(frame)):
        assert [(one.value_text, one.unit) for one in rounded.values()] == [
            (one["value"], one["unit"]) for one in expected
        ]


def test_adjust_takes_names_paths_and_frames():
    assert (
        constaudit.adjust("codata-2018", without=["muonic"]).json["chi_squared"]
        == run_json("adjust", "codata-2018", "--without", "muonic")["chi_squared"]
    )
    frame = pd.DataFrame({"value": [1.0, 2.0], "uncertainty": [0.1, 0.2]}, index=["A", "B"])
    fit = constaudit.adjust(
        frame, expansion=2, correlations=pd.DataFrame(np.eye(2), index=frame.index, columns=frame.index)
    )
    assert (fit["mean"].value, fit.chi_squared, fit.residuals[1].label) == (pytest.approx(1.2), pytest.approx(5), "B")
    assert fit.shares("mean") == pytest.approx({"A": 0.8, "B": 0.2})


def test_adjust_offers_constraints_sources_and_random_effects():
    examples = ROOT / "examples"
    effects = constaudit.adjust(examples / "laboratories.csv", random_effects=True)
    assert effects["mean"].concise == "5.183(89)" and effects.dark_uncertainty > 0
    assert effects.degrees_of_equivalence["North"][0] == pytest.approx(-0.18, abs=0.005)
    assert constaudit.adjust(examples / "sources.csv").by_source["mean"]["scale"] == pytest.approx(0.96, abs=0.005)
    frame = pd.DataFrame({"value": [0.3, 0.6], "uncertainty": [0.1, 0.1], "equation": ["a", "b"]}, index=["A", "B"])
    tied = constaudit.adjust(frame, constraint="a + b = 1")
    assert (tied["a"].value, tied.correlation("a", "b")) == pytest.approx((0.35, -1))


def test_a_draft_takes_a_frame_and_says_what_it_is():
    new = pd.DataFrame({"value": [6.675e-11], "uncertainty": [1e-18], "equation": ["bg"]}, index=["new"])
    draft = constaudit.draft("codata-2018", with_=new)
    assert draft["G"].value == pytest.approx(6.675e-11, rel=1e-7, abs=0) and "not CODATA's" in repr(draft)


def test_check_code_run_and_export():
    assert (
        [found.key for found in constaudit.check_code(ROOT / "examples/constants.h").wrong]
        == [
            found["key"]
            for found in run_json("check", ROOT / "examples/constants.h", "--against", "CODATA", status=1)["constants"]
            if found["status"] not in ("matches", "cut_short")
        ]
        != []
    )
    constaudit.export(Path("c.hpp"), 2018, only="me")
    assert constaudit.check_code("c.hpp", against=2018).passes
    done = constaudit.run([ROOT / "examples/table.csv"], db=Path("my.db"), out="out")
    assert query("my.db", "SELECT rounding FROM audit_summary WHERE table_name = 'table'") == [("explains",)]
    assert (
        done.tables_stored > 10
        and Path("out/report.pdf").is_file()
        and constaudit.run(db="my.db", out=None).tables_stored == 0
    )


def test_results_read_well_and_a_users_text_stays_text():
    result = constaudit.propagate({"<i>": "x", "b": "y"}, {"x": "1.00(5) m", "y": "2(1)"})
    assert repr(result) == "key  value      unit\n<i>  1.000(50)  m\nb    2.0(10)"
    assert "&lt;i&gt;" in result._repr_html_() and "<i>" not in result._repr_html_()
    assert repr(constaudit.codata()).endswith("more") and "is indefinite" in repr(constaudit.check(GUM_H2))


def test_other_threads_run_during_long_work():
    work = threading.Thread(target=constaudit.adjust, args=["codata-2018"])
    work.start()
    turns = 0
    while work.is_alive():
        time.sleep(0.001)
        turns += 1
    assert turns > 10


def test_ctrl_c_stops_long_work_and_the_package_goes_on():
    script = """import constaudit
try:
    print(flush=True)
    constaudit.propagate("y = exp(x)", {"x": "1.0(1)"}, monte_carlo=10**9)
except KeyboardInterrupt:
    print(constaudit.propagate("y = 2*x", {"x": 1})["y"].value)
"""
    with subprocess.Popen(
        [sys.executable, "-c", script],
        stdout=subprocess.PIPE,
        text=True,
        env=ENVIRONMENT,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        child.stdout.readline()
        time.sleep(0.5)
        child.send_signal(signal.SIGINT)
        try:
            assert child.communicate(timeout=30)[0] == "2.0\n"
        finally:
            child.kill()


def test_a_look_up_needs_no_other_package():
    script = "import constaudit, sys; constaudit.codata()['m_e']; print({'numpy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True, env=ENVIRONMENT) == "set()\n"
