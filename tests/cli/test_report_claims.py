"""The report's figures against calculations made here, and its sentences against what was loaded."""

import itertools
import json
import math
import re
from decimal import Decimal
from pathlib import Path

import numpy
import pytest

from support import ROOT, YEARS, check, from_triangle, is_positive_definite, query, redo_hashes, run, run_json

ASYMMETRIC = ",$p_T$,$2\\times\\eta$\n$p_T$,1,0.{}\n$2\\times\\eta$,0.90,1\n"
IMPOSSIBLE = "1\n0.90,1\n0.90,-0.90,1\n"


def markdown(folder=Path()):
    return (folder / "report/report.md").read_text().replace("\xa0", " ").replace("\\", "").replace("−", "-")


def exact(text):
    return Decimal(text.replace(" ", ""))


def section(text, title):
    return re.search(rf"(?ms)^#+ [\d.]+ {re.escape(title)}.*?(?=^#|\Z)", text)[0]


def report_on(*paths):
    """Without the built-in catalogue, which is quicker."""
    run("ingest", *paths)
    run("audit")
    run("report")
    return markdown()


def rows_in(text):
    """The cells of each row of a Markdown table, by its first cell."""
    rows = [[cell.strip() for cell in line.strip("|").split("|")] for line in text.splitlines() if line.startswith("|")]
    return {first: rest for first, *rest in rows}


class Release:
    """A release's printed numbers, from the views, and its recovery, from the bundle."""

    def __init__(self, folder, year):
        database = folder / "constaudit.db"
        recovery = json.loads((folder / f"report/bundle/tables/codata-{year}-full/recovery.json").read_text())
        self.independent = recovery["independent"]
        self.value = {each["key"]: Decimal(each["value"]) for each in recovery["constants"] if each["value"]}
        self.powers = {  # the derivative of the logarithm of each inexact constant
            each["key"]: numpy.array([float(each["sensitivities"].get(key, 0)) for key in self.independent])
            * math.copysign(1, self.value.get(each["key"], 1))
            for each in recovery["constants"] if each["sensitivities"]}
        self.factor = numpy.array(recovery["factor"], dtype=float)
        listed = query(database, "SELECT key, value_text, uncertainty / abs(value) FROM constants WHERE release = ? "
                       "AND table_name = 'listing' AND via IS NULL AND uncertainty > 0", year)
        self.printed = {key: (exact(value), relative) for key, value, relative in listed}
        self.r = {(a, b): r for a, b, r in query(
            database, "SELECT a, b, r FROM correlations WHERE release = ? AND table_name = 'full'", year)}

    def shifts(self, key):
        """The change of the constant, over its size, for each independent source of uncertainty."""
        return self.powers[key] @ self.factor * math.copysign(1, self.value[key])

    def listed_products(self):
        """Each a·b^sign that is an exact factor times result^power, found from the sensitivities alone."""
        def with_powers(wanted, among):
            return numpy.flatnonzero(abs(among - wanted).max(axis=1) < 1e-13)

        order = re.findall(r"(?m)^constant = (\S+)", (ROOT / "data/glossary/constants.catalogue").read_text())
        keys = [key for key in order if key in self.powers and key in self.printed]
        every = numpy.array([self.powers[key] for key in keys])
        best_known = [k for k, row in enumerate(every)
                      if k == min([*with_powers(row, every), *with_powers(-row, every)])]
        keys, powers = [keys[k] for k in best_known], every[best_known]
        for i, j in itertools.combinations(range(len(keys)), 2):
            for sign, power in itertools.product((1, -1), repeat=2):
                for k in with_powers(power * (powers[i] + sign * powers[j]), powers):
                    yield keys[i], keys[j], sign, keys[k], power


def count_harm(release):
    counts = numpy.zeros(5, dtype=int)
    for a, b, sign, result, power in release.listed_products():
        rounding = {key: float(release.printed[key][0] / release.value[key] - 1) for key in (a, b, result)}
        listed = release.printed[result][1]
        x, y = release.shifts(a), release.shifts(b)
        unrounded = numpy.linalg.norm(x), numpy.linalg.norm(y)
        printed = release.printed[a][1], release.printed[b][1]
        sign_of_r = sign * math.copysign(1, release.value[a] * release.value[b])

        def is_wrong(u, r):
            return not 1 / 4 <= (u[0]**2 + u[1]**2 + 2 * sign_of_r * r * u[0] * u[1]) / listed**2 <= 4

        counts += [1, abs(rounding[a] + sign * rounding[b] - power * rounding[result]) > listed,
                   is_wrong(printed, release.r[a, b]), is_wrong(printed, x @ y / unrounded[0] / unrounded[1]),
                   is_wrong(unrounded, release.r[a, b])]
    return list(counts)


@pytest.mark.parametrize("year", ["2014", "2022"])
def test_the_three_causes_of_harm_are_counted_apart(history, year):
    stated = rows_in(section(markdown(history), "Which rounding does the harm"))[year]
    assert list(map(int, stated)) == count_harm(Release(history, year))


def test_the_summary_leads_with_the_latest_release_and_its_example_is_that_of_propagate(history, database):
    summary = section(markdown(history), "Summary")
    assert re.search(r"\b(19|20)\d\d\b", summary)[0] == "2022"
    tried, values, printed, uncertainties, correlations = rows_in(
        section(markdown(history), "Which rounding does the harm"))["2022"]
    causes = rows_in(summary)
    assert f"Of {tried} products" in summary and causes["the last two, as printed"][0].split()[0] == printed
    assert [causes[f"the {kind} alone"][0].split()[0] for kind in ("values", "uncertainties", "correlations")] == [
        values, uncertainties, correlations]
    (table,) = run_json("propagate", "--release", "2022", "-f", "alph^2*me*c/(2*h)", "--as-published",
                        "--db", database)["tables"]
    ((value, uncertainty),) = query(database, "SELECT value_text, uncertainty FROM constants "
                                    "WHERE release = '2022' AND key = 'ryd' AND table_name = 'listing'")
    shift = abs(float(Decimal(table["values"][0]["value"]) - exact(value))) / uncertainty
    stated = re.search(r"value is (\S+) listed uncertainties off, and it has (\S+) times", summary)
    assert float(stated[1]) == pytest.approx(shift, abs=0.1)
    assert float(stated[2]) == pytest.approx(float(table["values"][0]["uncertainty"]) / uncertainty, abs=0.1)


def least_decimals(n, eigenvalue):
    return next(decimals for decimals in itertools.count() if (n - 1) / 2 * 10.0**-decimals < eigenvalue)


def test_a_whole_matrix_has_no_threshold_but_its_independent_constants_have(catalogue):
    stated = rows_in(section(markdown(), "How many decimals are safe"))
    for year in YEARS:
        view = {name: rest for name, *rest in query(
            "constaudit.db", "SELECT table_name, n, min_eigenvalue, threshold_digits, is_singular_at_first_order "
            "FROM release_thresholds WHERE release = ?", year)}
        keys = [key for key, in query("constaudit.db", "SELECT key FROM recovered_constants "
                                      "WHERE release = ? AND is_independent", year)]
        r = {(a, b): r for a, b, r in query("constaudit.db", "SELECT a, b, r FROM recovered_correlations "
                                            "WHERE release = ?", year)}
        least = numpy.linalg.eigvalsh([[r.get((a, b), 1) for b in keys] for a in keys])[0]
        assert view["independent"] == [len(keys), pytest.approx(least, rel=1e-5), least_decimals(len(keys), least), 0]
        assert view["full"][1:] == [0, None, 1]
        n, eigenvalue, decimals, is_singular = view["group:four-constants"]
        assert (n, is_singular) == ((4, 1) if year < "2018" else (2, 0)) and decimals == least_decimals(n, eigenvalue)
        if n == 2:
            assert eigenvalue == pytest.approx(1 - abs(r["me", "alphinv"]), rel=1e-5)
        assert stated[year][1:3] == ["none", str(view["independent"][2])] and stated[year][-1] == str(decimals)
    assert [stated[year][0] for year in YEARS] == list("3344455")  # the decimals that NIST prints


def test_no_lower_bound_is_shown_for_a_table_that_is_singular_by_construction(history):
    tables = rows_in(section(markdown(history), "The tables"))
    assert [tables[f"CODATA {year}, whole matrix"][2] for year in YEARS] == ["none"] * len(YEARS)
    assert tables["CODATA 2018, selected constants"][2] == "3"


def test_the_ellipses_show_no_more_digits_than_are_pinned(history):
    text = markdown(history)
    pinned = dict(re.findall(r"(?m)^\| (\d{4}) \| ([\d.]+) \|", text.partition("as recovered by constaudit")[2])[:5])
    number = re.search(r"Figure (\d+)\.\*\* The scatter ellipse", text)[1]
    labels = re.sub(r"<[^>]*>|\s", "", (history / f"report/figures/figure-{number}.svg").read_text())
    assert len(pinned) == 5 and all(f"{year}r={r}r=" in labels for year, r in pinned.items())


def test_the_recommended_table_is_valid_as_printed_and_gives_the_release(history):
    text = section(markdown(history), "The table for CODATA 2022")
    table = check(history / "report/bundle/recommended.csv", status=0)
    lines = [line.split(",") for line in (history / "report/bundle/recommended.csv").read_text().splitlines()]
    n = table["n"]
    triangle = [[cell.strip() for cell in line[-n:][:i + 1]] for i, line in enumerate(lines[-n:])]
    matrix = from_triangle([" ".join(row) for row in triangle])
    assert is_positive_definite(matrix)
    shown = {(int(i) - 1, int(j) - 1): r
             for i, (cell, *_) in rows_in(text.partition("Their correlations")[2]).items()
             for j, r in re.findall(r"\*\*(\d+):\*\* (-?[\d.]*\d)", cell)}
    assert shown == {(i, j): r for i, row in enumerate(triangle) for j, r in enumerate(row[:i]) if float(r) != 0}

    release = Release(history, "2022")
    assert table["quantities"] == release.independent
    run("ingest", history / "report/bundle/recommended.csv")
    given = {key: (exact(value), uncertainty) for key, value, uncertainty in query(
        "constaudit.db", "SELECT key, value_text, uncertainty FROM constants")}
    moved = numpy.array([float(given[key][0] / release.value[key] - 1) for key in release.independent])
    relative = numpy.array([given[key][1] / float(given[key][0]) for key in release.independent])
    covariance = numpy.outer(relative, relative) * numpy.array(matrix, dtype=float)
    right = {key: numpy.linalg.norm(release.shifts(key)) for key in release.powers}
    worst = (max(abs(a @ moved) / right[key] for key, a in release.powers.items()),
             max(abs(math.sqrt(a @ covariance @ a) / right[key] - 1) for key, a in release.powers.items()))
    for stated, share in zip(re.findall(r"to within ([\d.]+)%", text), worst, strict=True):
        assert 100 * share <= float(stated) <= 110 * share < 1


def test_changes_among_a_few_values_are_not_passed_off_as_all(catalogue, history):
    assert "compares only selected values" in section(markdown(), "From CODATA 2018 to 2022")
    assert "selected values" not in section(markdown(history), "From CODATA 2018 to 2022")


def test_verify_notices_a_changed_recommended_table(catalogue):
    path = Path("report/bundle/recommended.csv")
    path.write_text(path.read_text() + "\n")
    assert "recommended.csv" in run("verify", "report", status=1).stdout
    redo_hashes(path.parent)
    run("verify", "report")


def test_whole_rows_of_false_zeros_are_counted_as_coefficients(data, history):
    pairs = {tuple(sorted(pair)) for pair in query(
        history / "constaudit.db", "SELECT a, b FROM correlations p JOIN recovered_correlations q "
        "USING (release, a, b) WHERE release = '2002' AND table_name = 'full' AND a IN ('uev90', 'hrev90') "
        "AND b_via IS NULL AND p.r = 0 AND abs(q.r) > 0.0005")}
    text = markdown(history)
    assert f"Rounding does not explain {len(pairs)} coefficients in 2 whole rows of 2002" in section(text, "Summary")
    assert "in 10 whole rows of the copy of 2022" in text and "printed as zero" in section(text, "Entries to check")
    assert not re.search("exceptions|a few faulty|no mistake|Nobody can", text)


def test_a_record_gets_one_section_and_its_authors_are_told_what_to_do():
    for record in ("one", "two"):
        Path(record).mkdir()
    for k in range(9):
        Path(f"one/table{k}.csv").write_text(ASYMMETRIC.format(10 + k))
    Path("two/fit.csv").write_text(IMPOSSIBLE)
    text = report_on("one", "two")
    assert "In 10, there is an error: 9 are not symmetric (all of them in one), and no valid matrix rounds to 1" in text
    assert re.findall(r"(?m)^### [\d.]+ ((?:one|two).*)", text) == ["one: 9 tables", "two/fit"]
    assert all(f"table{k}" in rows_in(section(text, "one")) for k in range(9))
    assert "mirrored cells" in section(text, "one") and "output of their fit" in section(text, "two")
    assert "2×η" in text and "p<sub>T</sub>" in text and "$" not in text


@pytest.mark.parametrize("label, shown", [
    (r"$\sqrt{s} \geq 7$ TeV", "√s ≥7 TeV"), (r"$m_{\mathrm{t\bar t}}^2$", "m<sub>tt\u0304</sub>²"),
    (r"$\unknown{x}$", "$unknown{x}$"), ("$x^{$", "$x^{$"), ("5 $ or 6 $", "5 $ or 6 $"), ("a --b. c", "a --b. c"),
    ("$" + "{" * 30 + "x" + "}" * 30 + "$", "{" * 30)])
def test_tex_in_a_label_is_typeset_or_else_left_whole(label, shown):
    Path("t.csv").write_text(f',"{label}",b,c\n"{label}",1,0.90,0.90\nb,0.90,1,-0.90\nc,0.90,-0.90,1\n')
    assert shown in report_on("t.csv")


def test_the_prose_has_no_flag_and_no_whole_hash(catalogue):
    Path("asymmetric.csv").write_text(ASYMMETRIC.format(10))
    Path("impossible.csv").write_text(IMPOSSIBLE)
    Path("sparse.csv").write_text("a,b,0.5\nb,c,0.1\n")
    Path("covariance.csv").write_text("4.00\n3.00,1.00\n")
    run("run", *Path().glob("*.csv"))
    run("report", "--notice", "covariance")
    for path in Path("report").glob("*.md"):
        prose = [line for line in path.read_text().splitlines() if "| constaudit " not in line]
        assert [line for line in prose if re.search(r"--[a-z]|[0-9a-f]{16}|\^\{", line)] == []


def test_an_incomplete_copy_of_a_judged_table_points_to_its_verdict():
    Path("inputs.csv").write_text(",a,b,c\na,1,0.5,0\nb,0.5,1,0.1\nc,0,0.1,1\n")
    Path("same.csv").write_text("b,c,0.10\na,b,0.50\n")
    Path("other.csv").write_text("b,c,0.50\na,b,0.10\n")
    run("ingest", "inputs.csv", "--source", "CODATA", "--release", "2030", "--name", "inputs:other")
    judged, _, unjudged = section(report_on("same.csv", "other.csv"), "Incomplete tables").partition("no verdict")
    assert "/same | CODATA 2030, input data (other) | valid |" in judged and "/other" not in judged
    assert "/other" in unjudged and "/same" not in unjudged


def test_many_valid_tables_are_left_to_the_bundle():
    Path("in").mkdir()
    for k in range(30):
        Path(f"in/sound{k}.csv").write_text(f"1\n0.{k:02},1\n")
    Path("in/short.csv").write_text("1\n0.9,1\n0.9,0.6,1\n")
    chapter = section(report_on("in"), "Other sources")
    assert "in/short" in chapter and "sound" not in chapter and rows_in(chapter)["in"] == ["31", "30", "1", "0"]
    assert Path("report/bundle/summary.csv").read_text().count(",sound") == 30
