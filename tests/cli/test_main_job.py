"""run, ingest, audit, diff and sql, on the catalogue and on NIST's files."""

import hashlib
import json
import re
import shutil
import sqlite3
import zlib
from pathlib import Path

import pytest

from support import files_of, query, read_corrcoef, rows_of, run, run_json, views_of

FOUR_CONSTANTS = {"1986": -1.72106e-4, "1998": -4.41572e-4, "2002": -1.83906e-4, "2006": -4.59924e-5,
                  "2010": -4.51912e-5, "2014": -3.50229e-5}


def four_constants(database):
    rows = query(database, "SELECT release, min_eigenvalue FROM negative_cases WHERE quantities = 'e,h,me,alphinv'")
    assert len(rows) == len(dict(rows))
    return dict(rows)


def test_the_catalogue_alone_gives_the_four_constant_cases(first_run):
    folder, printed = first_run
    for release, eigenvalue in FOUR_CONSTANTS.items():
        assert float(re.search(rf"CODATA {release} +4 .* (\S+) +explains", printed)[1]) == eigenvalue
    assert "e and h are exact from 2018" in " ".join(printed.split())
    assert four_constants(folder / "constaudit.db") == pytest.approx(FOUR_CONSTANTS, rel=5e-6)
    assert {"report.html", "report.pdf", "report.md", "report.tex"} <= set(files_of(folder / "report"))


def test_the_catalogue_has_the_printed_figures(data, first_run):
    for path in data.glob("codata/printed/selected*_corr.csv"):
        stored = query(first_run[0] / "constaudit.db", "SELECT a, b, r_text FROM correlations "
                       "WHERE release = ? AND table_name = 'selected'", path.name[8:12])
        assert set(stored) == {(row["key"], key, r) for row in rows_of(path) for key, r in row.items() if key != "key"}


def test_the_catalogue_has_the_listed_values(data, database, first_run):
    sql = "SELECT release, key, value, uncertainty FROM constants WHERE source = 'CODATA'"
    assert set(query(first_run[0] / "constaudit.db", sql)) <= set(query(database, sql))


def test_whole_matrices_have_the_expected_figures(data, database):
    expected = [row for row in rows_of(data / "expected.csv") if re.match("codata/(nist|web)", row["file"])]
    found = query(database, "SELECT n, verdict, negative_eigenvalues, zero_eigenvalues, min_eigenvalue, rounding, "
                  "threshold_digits > published_digits, threshold_is_lower_bound "
                  "FROM audit_summary WHERE table_name = 'full' ORDER BY release")
    assert found == [(int(row["n"]), row["verdict"], int(row["negative"]), int(row["zero"]),
                      pytest.approx(float(row["min_eigenvalue"]), rel=1e-6), row["rounding"], 1, 1) for row in expected]
    assert four_constants(database) == pytest.approx(FOUR_CONSTANTS, rel=5e-6)


def test_every_name_gets_its_key_and_no_constant_is_dropped(data, database):
    published = dict(((release, name), key) for release, name, key in query(
        database, "SELECT release, name, published_key FROM constants WHERE table_name = 'listing' AND via IS NULL"))
    rows = rows_of(data / "codata/names/listing_name_to_key.csv")
    assert len(published) == len(rows)
    for row in rows:
        assert (published[row["release"], row["listing_name"]] or "") == row["key"] or row["has_coefficients"] == "0"


def test_keys_are_stable_across_renamed_names_and_reused_keys(data, database):
    assert query(database, "SELECT release, published_key FROM constants WHERE key = 'n0std' AND release < '2014'") == [
        ("1998", "n0"), ("2002", "n0"), ("2006", "n0"), ("2010", "n0std")]
    assert query(database, "SELECT name, exact, cut, uncertainty FROM constants "
                 "WHERE key = 'ep0' AND release IN ('2014', '2018') ORDER BY release") == [
        ("electric constant", 1, 1, 0), ("vacuum electric permittivity", 0, 0, 1.3e-21)]


def test_e_resolves_in_every_release_and_says_when_by_an_alias(database):
    assert query(database, "SELECT release, unit, via, exact FROM constants WHERE key = 'e' ORDER BY release") == [
        (release, "C", "evj" if "1998" <= release <= "2006" else None, release >= "2018")
        for release in [*FOUR_CONSTANTS, "2018", "2022"]]
    for a, b, via in (("e", "me", "a_via"), ("me", "e", "b_via")):
        assert query(database, f"SELECT r, r_text, {via} FROM correlations WHERE release = '2014' "
                     "AND table_name = 'full' AND a = ? AND b = ?", a, b) == [(0.9985, "0.9985", "tevj")]


def test_every_number_is_as_published_and_can_be_traced_to_its_line(published, database):
    path = published / "codata/nist/corrcoef2018.txt"
    ((content, digest),) = query(database, "SELECT content, sha256 FROM files WHERE origin = ?", str(path))
    assert zlib.decompress(content) == path.read_bytes()
    assert digest == hashlib.sha256(path.read_bytes()).hexdigest()
    rows = query(database, "SELECT a_published, b_published, r_text, line FROM correlations "
                 "WHERE release = '2018' AND table_name = 'full'")
    assert {(a, b): r for a, b, r, _ in rows} == read_corrcoef(path)
    lines = path.read_text().splitlines()
    assert all(sorted(lines[line - 1].split()) == sorted([a, b, r]) for a, b, r, line in rows)


def test_the_only_warnings_on_codata_are_true_ones(data, database):
    found = query(database, "SELECT release, code, quantities FROM findings "
                  "WHERE source = 'CODATA' AND severity <> 'info' AND code <> 'over_rounded' ORDER BY 1, 2, 3")
    unfilled = set("Rukg Ruj Abohrrada0 Ahr Rhrev Ame Nmec2 Nmec2mev Necomwlbar Nme".split())
    assert [(release, code, set(keys.split(","))) for release, code, keys in found] == [
        ("1998", "contradicts_release", {"mu0"}), ("1998", "recovery_outlier", {"mu0"}),
        ("1998", "wrong_unit", {"kj90"}),  # 483 597 900 000 000 is said to be in GHz/V
        ("2002", "alias_disagrees", {"uev90", "hrev90"}), ("2002", "recovery_outlier", {"uev90", "hrev90"}),
        *((year, "missing_unit", {key}) for year in ("2010", "2014")
          for key in ("mnmmp", "mnmmpc2", "mnmmpc2mev", "mnmmpu")),
        ("2022", "alias_disagrees", unfilled), ("2022", "recovery_outlier", unfilled)]


def test_a_second_run_changes_nothing(published):
    run("run", published / "codata/nist")
    before = files_of(Path.cwd())
    second = run_json("run", published / "codata/nist", "--fail-on", "new")
    assert (second["loaded"], second["audited"], second["new_findings"]) == ([], 0, [])
    assert files_of(Path.cwd()) == before


def test_the_order_of_files_and_the_number_of_jobs_do_not_matter(published):
    files = [published / "codata/nist" / name
             for name in ("corrcoef1998.txt", "allascii_1998.txt", "allascii_2002.txt")]
    run("run", *files, "--db", "a.db", "--out", "a", "--jobs", "1")
    run("run", *files, "--db", "b.db", "--out", "b", "--jobs", "5")
    assert views_of("a.db") == views_of("b.db")
    assert files_of(Path("a")) == files_of(Path("b"))
    for path in reversed(files):
        run("run", path, "--db", "c.db")
    assert {view: set(rows) for view, rows in views_of("c.db").items()} == {
        view: set(rows) for view, rows in views_of("a.db").items()}


def test_a_release_revised_in_place_keeps_both_revisions(published):
    text = (published / "codata/nist/corrcoef2018.txt").read_text()
    Path("revised.txt").write_text(re.sub(r"(?m)^(rd rp|rp rd) 0.99165", r"\1 0.19965", text))
    run("run", published / "codata/nist/corrcoef2018.txt")
    news = run_json("run", "revised.txt", "--fail-on", "new-error", status=1)["new_findings"]
    assert {"beyond_rounding", "printed_table_differs"} <= {finding["code"] for finding in news}
    assert query("constaudit.db", "SELECT revision, is_current FROM provenance WHERE table_name = 'full'") == [
        (1, 0), (2, 1)]
    (change,) = run_json("diff", "2018@1", "2018@2")["changes"]
    assert ({change["key"], change["other_key"]}, change["old"], change["new"]) == ({"rp", "rd"}, "0.99165", "0.19965")
    assert "1 revised table: CODATA 2018, whole matrix" in Path("report/report.md").read_text()


def test_an_audit_is_redone_only_when_its_settings_change(catalogue):
    assert run_json("audit")["audited"] == 0
    assert run_json("audit", "--cramer")["audited"] > 0
    assert {json.loads(text)["cramer"] for (text,) in query("constaudit.db", "SELECT settings FROM audit_summary")} == {
        True}
    run("audit", "--fail-on", "invalid", status=1)
    run("audit", "--fail-on", "error")


def test_a_users_group_is_audited_in_every_release(catalogue):
    Path("mine.catalogue").write_text("constaudit catalogue 1\n[group]\nname = molar\nkeys = h, na, f\n")
    run("run", "mine.catalogue")
    assert [release for (release,) in query("constaudit.db", "SELECT release FROM audit_summary "
                                            "WHERE table_name = 'group:molar' ORDER BY 1")] == list(FOUR_CONSTANTS)


def test_diff_between_releases_agrees_with_the_listings(database):
    changes = run_json("diff", "2014", "2018", "--db", database)["changes"]
    kinds = {(change["kind"], change["key"]): change for change in changes}
    assert {("made_exact", "h"), ("made_inexact", "mu0"), ("renamed", "ep0"), ("added", "nucs"),
            ("dropped", "f90")} <= set(kinds)
    assert kinds["value", "bg"]["size"] == pytest.approx((6.67430 - 6.67408) / 0.00031)
    assert query(database, "SELECT kind, key FROM release_changes WHERE release = '2018'") == [
        (change["kind"], change["key"]) for change in changes]


def test_a_change_of_sign_convention_is_not_called_a_shift(database):
    ((kind, size),) = query(database, "SELECT kind, size FROM release_changes WHERE key = 'mumumsmup' "
                            "AND release = '1998' AND other_key IS NULL")
    assert kind == "value_sign" and abs(size) < 1


def test_reprints_are_checked_against_the_database(database):
    Path("list.csv").write_text("Bohr radius,5.2917721092e-11,1.7e-20\nproton mass,1.67262192369e-27\n")
    found = run_json("check", "list.csv", "--against", "CODATA:2018", "--db", database, status=1)["constants"]
    assert [(entry["status"], entry["release"]) for entry in found] == [("stale", "2010"), ("matches", "2018")]


def test_a_reprint_is_not_blamed_for_rounding_a_cut_value_or_for_another_unit(database):
    Path("list.csv").write_text("name,value,unit\nvon Klitzing constant,25812.80746,ohm\nhbar,1.054571818e-34,J s\n"
                                "proton mass,938.27208816,MeV/c^2\n")
    found = run_json("check", "list.csv", "--against", "CODATA:2018", "--db", database)["constants"]
    assert [entry["status"] for entry in found] == ["cut_short", "cut_short", "matches"]


def test_a_folder_is_read_whole_and_unreadable_files_are_listed():
    Path("in/deeper").mkdir(parents=True)
    Path("in/deeper/good.csv").write_text("1,0.5\n0.5,1\n")
    Path("in/bad.csv").write_text("1,0.5\n0.S,1\n")
    Path("in/README").write_text("Our tables.\n")
    result = run("run", "in", status=2)
    assert "in/bad.csv: line 2" in result.stderr and "skipped in/README" in result.stderr
    assert query("constaudit.db", "SELECT table_name FROM audit_summary WHERE source = 'local'") == [("good",)]


def test_sql_prints_tables_csv_and_json(catalogue):
    statement = "SELECT -1.5 AS x, '=1+1' AS y, NULL AS z"
    assert run("sql", statement).stdout.split() == ["x", "y", "z", "-1.5", "=1+1"]
    assert run("sql", statement, "--csv").stdout == "x,y,z\n-1.5,'=1+1,\n"
    assert run_json("sql", statement) == [{"x": -1.5, "y": "=1+1", "z": None}]


@pytest.mark.parametrize("statement", [
    "DELETE FROM audit_findings", "DROP VIEW findings", "CREATE TEMP TABLE t (x)", "ATTACH 'other.db' AS other",
    "VACUUM INTO 'other.db'", "PRAGMA user_version = 9", "PRAGMA journal_mode = WAL", "SELECT load_extension('x')",
    "SELECT 1; DELETE FROM reports", "WITH x AS (SELECT 1) DELETE FROM reports", "UPDATE sqlite_master SET sql = ''"])
def test_sql_can_only_read(catalogue, statement):
    before = files_of(catalogue)
    run("sql", statement, status=2)
    assert files_of(catalogue) == before


@pytest.mark.parametrize("change, cause", [("PRAGMA user_version = 99", "newer"),
                                           ("PRAGMA application_id = 7", "not constaudit's")])
def test_a_newer_or_foreign_database_is_refused_untouched(catalogue, change, cause):
    query("constaudit.db", change)
    before = files_of(catalogue)
    assert cause in run("run", status=2).stderr
    assert files_of(catalogue) == before


def test_the_database_and_bundle_of_each_released_format_still_open():
    fixtures = Path(__file__).parents[1] / "fixtures"
    dumps = sorted(fixtures.glob("schema-*.sql"))
    assert dumps
    for dump in dumps:
        connection = sqlite3.connect(f"{dump.stem}.db")
        connection.executescript(dump.read_text())
        connection.close()
        run("run", "--db", f"{dump.stem}.db")
        assert query(f"{dump.stem}.db", "SELECT r_text, verdict FROM correlations JOIN audit_summary "
                     "USING (source, release, table_name) WHERE source = 'Fixture' AND a = 'b' AND b = 'c'") == [
            ("0.993", "indefinite")]
    for bundle in fixtures.glob("bundle-*"):
        assert run_json("verify", shutil.copytree(bundle, bundle.name))["tables"] == 1
