"""A slip that rounding could explain is still pointed out, and an honest table is left alone."""

from pathlib import Path

import pytest

from support import check, codes, query, run, run_json


@pytest.mark.parametrize("name", ["swapped_digits_16", "swapped_digits_5", "dropped_zero_13"])
def test_a_planted_slip_is_unlikely_as_rounding(cases, name):
    table = check(cases / f"slips/{name}.csv")
    assert table["rounding"] == "explains" and "unlikely_rounding" in codes(table)


def test_a_notice_does_not_excuse_such_a_table(cases):
    run("run", cases / "slips/swapped_digits_16.csv")
    run("report", "--notice", "swapped_digits_16", "--out", "notice")
    (path,) = Path("notice").glob("*.md")
    assert "may have been mistyped" in path.read_text() and "may well be right" not in path.read_text()


def test_no_matrix_of_codata_or_pdg_is(database):
    assert query(database, "SELECT count(*) FROM findings WHERE code = 'over_rounded'")[0][0] > 20
    assert query(database, "SELECT release, table_name FROM findings WHERE code = 'unlikely_rounding'") == []


def test_the_step_that_a_caption_names_comes_first(data):
    tables = run_json("check", data / "records/1396331.zip", status=1)["tables"]
    excuses = [found["message"] for table in tables for found in table["findings"] if found["code"] == "over_rounded"]
    assert len(excuses) >= 5 and all("the nearest 0.05" in message for message in excuses)
