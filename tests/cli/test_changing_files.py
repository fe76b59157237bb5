"""A folder that is run again and again while its files change."""

import shutil
from pathlib import Path

from support import query, run, run_json

VALID = ",a,b,c\na,1\nb,0.50,1\nc,0.20,0.10,1\n"
WRONG = ",a,b,c\na,1\nb,0.91,1\nc,0.92,-0.93,1\n"


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)


def verdicts():
    return dict(query("constaudit.db", "SELECT release || '/' || table_name, verdict FROM audit_summary "
                      "WHERE source = 'local'"))


def test_a_file_that_goes_back_to_earlier_bytes_is_current_again_and_its_fault_is_news(catalogue):
    for text in (WRONG, VALID, WRONG, VALID):
        write("in/t.csv", text)
        run("run", "in", "--fail-on", "new", status=int(text == WRONG))
        assert verdicts() == {"in/t": "indefinite" if text == WRONG else "positive_definite"}


def test_an_archived_copy_of_an_old_revision_does_not_replace_the_new_one(catalogue):
    for name, text in (("old.csv", WRONG), ("new.csv", VALID), ("copy.csv", WRONG), ("old.csv", WRONG)):
        write(name, text)
        run("run", name, "--name", "t", "--release", "1")
    assert verdicts() == {"1/t": "positive_definite"}


def test_files_with_like_names_are_separate_tables_and_a_copy_is_one_too(catalogue):
    write("in/a/data/r.csv", WRONG)
    write("in/b/data/r.csv", VALID)
    write("in/other/r.csv", VALID)
    run("run", "in")
    expected = {"data/r": "indefinite", "data/r (b/data/r.csv)": "positive_definite", "other/r": "positive_definite"}
    assert verdicts() == expected
    write("in/b/data/r.csv", WRONG.replace("0.91", "0.95"))
    run("run", "in")
    assert verdicts() == expected | {"data/r (b/data/r.csv)": "indefinite"}
    assert run_json("run", Path("in").resolve())["loaded"] == []


def test_a_moved_folder_adds_nothing(catalogue):
    write("here/in/t.csv", WRONG)
    run("run", "here")
    shutil.move("here", "there")
    again = run_json("run", "there")
    assert (again["loaded"], again["files_unchanged"]) == ([], 1)


def test_a_withdrawn_table_leaves_the_views_and_the_report_until_its_file_changes(catalogue):
    write("in/draft.csv", WRONG)
    run("run", "in")
    assert "no published table" in run("withdraw", "local", "in", "other", status=2).stderr
    run("withdraw", "local", "in", "draft")
    run("run", "in", "--fail-on", "error")
    report = Path("report/report.md").read_text()
    assert verdicts() == {} and report.count("draft") == 1 and "1 withdrawn table: in/draft." in report
    assert query("constaudit.db", "SELECT is_current FROM provenance WHERE table_name = 'draft'") == [(0,)]
    write("in/draft.csv", VALID)
    run("run", "in")
    assert verdicts() == {"in/draft": "positive_definite"}


def test_a_readme_with_numbers_in_it_is_no_failure(catalogue):
    write("in/README", "Read me\nThese are tables from 2020 and 2021.\nVersion 2\nContact: room 12\n")
    assert "skipped in/README" in run("run", "in").stderr
