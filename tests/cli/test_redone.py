"""The built-in results of CODATA's adjustments, in the database and in `show`."""

import contextlib
import json
import re
import sqlite3
from decimal import Decimal
from pathlib import Path

import pytest

from support import ROOT, YEARS, query, run, run_json

NAMES = sorted(path.stem for path in (ROOT / "data/adjustments").glob("*.catalogue"))


@pytest.mark.parametrize("name", NAMES)
def test_what_is_stored_is_what_a_fresh_fit_gives(first_run, name):
    """If not, run scripts/remake_adjustments.py."""

    def stored(columns, view):
        return query(first_run[0] / "constaudit.db", f"SELECT {columns} FROM {view} WHERE adjustment = ?", name)

    fit = run_json("adjust", name, "--budget")
    values = {value["key"]: value for value in fit["tables"][0]["values"]}
    assert stored("data, unknowns, chi_squared", "adjustments") == [
        (len(fit["residuals"]), len(values), pytest.approx(fit["chi_squared"], abs=0.01))
    ]
    for key, text, uncertainty in stored("key, value_text, uncertainty", "adjustment_results"):
        assert abs(Decimal(text) - Decimal(values[key]["value"])) < 0.01 * uncertainty, key
        assert uncertainty == pytest.approx(float(values[key]["uncertainty"]), rel=0.01, abs=0), key
    assert dict(stored("label, residual", "adjustment_inputs")) == pytest.approx(
        {datum["label"]: datum["residual"] for datum in fit["residuals"]}, abs=0.01
    )
    shares = {(budget["key"], part["label"]): part["share"] for budget in fit["budgets"] for part in budget["shares"]}
    kept = {(key, label): share for key, label, share in stored("key, label, share", "adjustment_shares")}
    assert {pair: kept.get(pair, 0) for pair in shares} == pytest.approx(shares, abs=0.01)


def test_a_repeated_run_leaves_them_as_they_are(catalogue):
    with contextlib.closing(sqlite3.connect("constaudit.db")) as connection, connection:
        connection.execute("UPDATE redone_fits SET title = 'kept'")
    run("run")
    assert query("constaudit.db", "SELECT DISTINCT title FROM adjustments") == [("kept",)]
    with contextlib.closing(sqlite3.connect("constaudit.db")) as connection, connection:
        connection.execute("UPDATE redone_fits SET digest = 'of another version'")
    run("run")
    assert len(query("constaudit.db", "SELECT DISTINCT title FROM adjustments")) == len(NAMES)


def deciders(name):
    return {entry["release"]: entry["decided_by"] for entry in run_json("show", name)["releases"]}


def test_show_says_which_data_decided_a_constant():
    found = deciders("alpha")
    assert [year for year, decided in found.items() if decided is None] == ["1986", "2022"]
    assert "anomaly" in found["2006"]["data"][0]["description"] and "caesium" in found["2018"]["data"][0]["description"]
    assert "What was measured" in run("show", "alpha").stdout


def test_a_derived_constant_is_decided_through_the_unknown_that_it_follows():
    mass = deciders("m_e")
    assert (mass["2014"]["unknown"], mass["2018"]["unknown"]) == ("h", "alph")
    assert deciders("h")["2018"] is None


def test_the_report_says_how_the_constants_moved(first_run):
    """The counts are redone here, from the exported releases."""
    run("export", "--release", "all", "-o", "all.json")
    releases = json.loads(Path("all.json").read_text())["releases"]
    of = {year: dict(zip(one["keys"], zip(one["values"], one["uncertainties"]))) for year, one in releases.items()}
    offsets = []
    for year in YEARS[:-1]:
        for key in run_json("recover", "--release", year)["recovery"]["independent"]:
            if key in of[year] and key in of["2022"] and of["2022"][key][1] <= of[year][key][1] / 2:
                offsets.append(abs(abs(of["2022"][key][0]) - abs(of[year][key][0])) / of[year][key][1])
    text = " ".join((first_run[0] / "report/report.md").read_text().replace("\\", "").split())
    found = re.search(r"Of (\d+) such values, (\d+) .*?, (\d+) .*?, and (\d+) ", text)
    assert list(map(int, found.groups())) == [sum(offset > n for offset in offsets) for n in (-1, 1, 2, 3)]
    assert re.search(r"α\S* \| 2022 \| −4.5 \| h/m of caesium", text)
