"""What a periodic run says of tables that were withdrawn, corrected, renamed or packed."""

import hashlib
import zipfile
from pathlib import Path

from support import query, run, run_json

BAD = ",a,b,c\na,1,0.90,0.90\nb,0.90,1,-0.90\nc,0.90,-0.90,1\n"
GOOD = BAD.replace("-0.90", "0.90")
IDENTITY = ["--source", "Lab", "--release", "2025"]


def run_on_lab(**files):
    Path("lab").mkdir(exist_ok=True)
    for name, text in files.items():
        Path(f"lab/{name}.csv").write_text(text)
    return run_json("run", "lab", *IDENTITY)


def report():
    return " ".join(Path("report/report.md").read_text().split())


def tables():
    return [name for name, in query("constaudit.db", "SELECT table_name FROM audit_summary WHERE source = 'Lab'")]


def test_a_withdrawal_is_news_and_can_be_undone(catalogue):
    run_on_lab(first=BAD)
    assert "1 new table" in report()
    run("withdraw", "Lab", "2025", "first", "--reason", "it was a draft", "--wait", "1")
    assert [(each["table_name"], each["reason"]) for each in run_on_lab()["withdrawn"]] == [("first", "it was a draft")]
    assert "1 withdrawn table" in report() and "it was a draft" in report() and "1 new table" not in report()
    assert tables() == [] and run_on_lab()["withdrawn"] == []
    run("withdraw", "Lab", "2025", "first", "--undo")
    assert [each["table_name"] for each in run_on_lab()["restored"]] == ["first"]
    assert tables() == ["first"] and "1 restored table" in report()
    assert query("constaudit.db", "SELECT is_undone, reason FROM withdrawal_history") == [
        (0, "it was a draft"), (1, "")]
    assert "is not withdrawn" in run("withdraw", "Lab", "2025", "first", "--undo", status=2).stderr


def test_a_finding_that_has_gone_is_news(catalogue):
    charged = {found["code"] for found in run_on_lab(first=BAD)["new_findings"] if found["severity"] != "info"}
    assert charged and {found["code"] for found in run_on_lab(first=GOOD)["gone_findings"]} == charged
    assert "gone:" in report()


def test_a_renamed_file_is_the_same_table(catalogue):
    run_on_lab(first=BAD)
    Path("lab/first.csv").rename("lab/second.csv")
    assert run_on_lab()["new_findings"] == [] and tables() == ["second"]
    run_on_lab(copy=BAD)
    assert sorted(tables()) == ["copy", "second"]


def test_notices_for_like_names_do_not_overwrite_each_other(catalogue):
    names = ["D+", "D-", "масса", "заряд"]
    run_on_lab(**{name: BAD.replace("0.90", f"0.9{k + 1}") for k, name in enumerate(names)})
    for name in names:
        run("report", "--notice", f"Lab:2025:{name}", "--out", "notices")
    notices = [path.read_text() for path in Path("notices").glob("*.md")]
    assert sorted(k for k in range(4) for text in notices if f"0.9{k + 1}" in text) == [0, 1, 2, 3]


def test_a_file_in_an_archive_is_cited_with_both_hashes(catalogue):
    with zipfile.ZipFile("record.zip", "w") as archive:
        archive.writestr("fit.csv", BAD)
    run("run", "record.zip", *IDENTITY)
    own, outer = (hashlib.sha256(content).hexdigest() for content in (BAD.encode(), Path("record.zip").read_bytes()))
    assert query("constaudit.db", "SELECT member_sha256, sha256 FROM provenance WHERE source = 'Lab'") == [(own, outer)]
    assert report().index(own[:12]) < report().index("in an archive with the") < report().index(outer[:12])
    run("verify", "report/bundle")
