"""`diff` compares quantities, not their labels, and no command drops an option without a word."""

from pathlib import Path

import pytest

from support import ROOT, query, run, run_json

TABLE = ROOT / "examples/table.csv"


def write_edition(year, modes, r):
    """`r` is by pairs of modes; their numbers follow their order."""
    rows = (" ".join("1" if a == b else r.get((a, b)) or r[b, a] for b in modes[:i + 1]) for i, a in enumerate(modes))
    Path(f"{year}.catalogue").write_text("\n".join([
        "constaudit catalogue 1", "[table]", "source = PDG", f"release = {year}", "name = X fit", "citation = made up",
        *(f"quantity = x{k + 1} | | | {mode}" for k, mode in enumerate(modes)), *(f"row = {row}" for row in rows), ""]))


def test_renumbered_modes_are_matched_by_name():
    r = {("e nu", "mu nu"): "0.91", ("e nu", "pi pi"): "-0.06", ("mu nu", "pi pi"): "0.10"}
    write_edition(2030, ["e nu", "mu nu", "pi pi"], r)
    write_edition(2032, ["pi pi", "e nu", "mu nu"], r | {("mu nu", "pi pi"): "0.30"})
    run("ingest", "2030.catalogue", "2032.catalogue")
    (change,) = run_json("diff", "PDG:2030", "PDG:2032")["changes"]
    assert ({change["key"], change["other_key"]}, change["old"], change["new"]) == ({"mu nu", "pi pi"}, "0.10", "0.30")
    run("audit")
    assert query("constaudit.db", "SELECT previous_release, table_name, old, new FROM release_changes "
                 "WHERE release = '2032'") == [("2030", "X fit", "0.10", "0.30")]


def test_the_kaon_kept_its_correlations_when_its_modes_were_renumbered(data):
    run("ingest", data / "pdg/listings/rpp2017-list-K-plus-minus.pdf",
        data / "pdg/excerpts/rpp2026-K-plus-minus.fit.txt")
    # Only r(x3, x4) differs, and the excerpt has the superscripts of x4 and x5 on other lines.
    result = run_json("diff", "PDG:2017", "PDG:2026")
    assert result["changes"] == [] and ": x4 and x5 were not compared" in result["notes"][0]
    assert "not everything could be compared" in run("diff", "PDG:2017", "PDG:2026").stdout


def test_only_narrows_a_comparison_of_releases():
    changes = run_json("diff", "2010", "2014", "--only", "e,h")["changes"]
    assert {change["key"] for change in changes} == {"e", "h"}
    assert "neither has a quantity 'nonsense'" in run("diff", "2010", "2014", "--only", "nonsense", status=2).stderr


@pytest.mark.parametrize("option, command", [
    ("--seed", ["propagate", "--input", "x = 1.0(1)", "-f", "2*x", "--seed", "3"]),
    ("--db", ["propagate", "--input", "x = 1.0(1)", "-f", "2*x", "--db", "none.db"]),
    ("--only", ["propagate", "--release", "2018", "-f", "2*me", "--only", "me"]),
    ("--db", ["check", TABLE, "--db", "none.db"]),
    ("--db", ["diff", TABLE, TABLE, "--db", "none.db"]),
    ("--digits", ["diff", "2010", "2014", "--digits", "3"]),
    ("--all-pairs", ["run", "--all-pairs"])])
def test_an_option_that_has_no_effect_gets_a_warning(option, command):
    assert f"{option} has no effect" in run(*command, status=(0, 1)).stderr
