"""Each limit is refused by name, under caps on memory and processor time."""

import gzip
import io
import os
import resource
import subprocess
import zipfile
from pathlib import Path

import pytest

from support import PROGRAM, SANITIZED, run_json


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (30 if SANITIZED else 5,) * 2)
    if not SANITIZED:  # a sanitizer reserves terabytes
        resource.setrlimit(resource.RLIMIT_DATA, (200 << 20,) * 2)


def refusal(*args):
    result = subprocess.run([PROGRAM, *args], preexec_fn=cap, capture_output=True, text=True, errors="replace",
                            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"}, check=False)
    assert result.returncode == 2, result.stderr
    assert len(result.stderr) < 1000
    return result.stderr


def zipped(*members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members:
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(rows, strings=""):
    return zipped(("xl/workbook.xml", '<workbook><sheets><sheet name="s" r:id="a"/></sheets></workbook>'),
                  ("xl/_rels/workbook.xml.rels", '<R><R Id="a" Target="s.xml"/></R>'),
                  ("xl/sharedStrings.xml", f"<sst><si><t>{strings}</t></si></sst>"),
                  ("xl/s.xml", f"<worksheet><sheetData>{rows}</sheetData></worksheet>"))


def multiplying_aliases():
    levels = "".join(f"a{k}: &a{k} [{', '.join([f'*a{k - 1}'] * 9)}]\n" for k in range(1, 12))
    return "a0: &a0 [1]\n" + levels + "dependent_variables: *a11\n"


CASES = {
    "a huge exponent": (lambda: "1,1e999999999\n1e999999999,1\n", "line 1: a number's exponent is beyond ±400"),
    "a million digits": (lambda: f"1,0.{'3' * 10**6}\n0.3,1\n", "100 digits"),
    "a small list that implies a vast matrix": (lambda: "".join(f"a{k},a{k + 1},0.1\n" for k in range(60_000)), "5000"),
    "a row that is too long": (lambda: "0," * 10**6 + "\n", "5000"),
    "a gzip of gigabytes": (lambda: gzip.compress(b"0" * 2**24) * 256, "256 MiB"),
    "a zip of many large members": (lambda: zipped(*((f"{k}.csv", b"0" * 2**24) for k in range(17))), "256 MiB"),
    "archives within archives": (lambda: zipped(("a.zip", zipped(("b.zip", zipped(("c.zip", zipped(("d", "1")))))))),
                                 "nested"),
    "a member outside its folder": (lambda: zipped(("../escape.csv", "1,0\n0,1\n")), "outside"),
    "a cut archive": (lambda: gzip.compress(b"1,0\n0,1\n" * 1000)[:40], "damaged"),
    "aliases that multiply": (multiplying_aliases, "aliases expand"),
    "an alias of itself": (lambda: "dependent_variables: &a [*a]\n", "alias"),
    "deep YAML": (lambda: "dependent_variables: " + "[" * 10**5, "64 deep"),
    "deep JSON": (lambda: '{"a":' * 10**5, "64 deep"),
    "deep HTML": (lambda: "<table><tr><td>" * 1000, "64 deep"),
    "a cell far to the right": (lambda: workbook('<row><c r="XFD1"><v>1</v></c></row>'), "5000"),
    "one string used over and over": (lambda: workbook('<row><c t="s"><v>0</v></c></row>' * 1000, "x" * 2**20),
                                      "256 MiB"),
    "a PDF that is none": (lambda: "%PDF-1.4 and no more", "pdftotext"),
}


@pytest.mark.parametrize("name", CASES)
def test_a_file_past_a_limit(name):
    make, cause = CASES[name]
    content = make()
    Path("in").mkdir()
    Path("in/input").write_bytes(content if isinstance(content, bytes) else content.encode())
    message = refusal("check", "in/input")
    assert "in/input" in message and cause in message
    assert [str(path) for path in Path().rglob("*")] == ["in", "in/input"]


def test_a_file_too_large_is_not_read():
    with open("sparse.csv", "wb") as file:
        file.truncate(2**32)
    assert "256 MiB" in refusal("check", "sparse.csv")


@pytest.mark.parametrize("formulas, cause", [
    (["(" * 30_000 + "x" + ")" * 30_000], "64 deep"), (["-" * 30_000 + "x"], "64 deep"),
    (["x^" * 30_000 + "x"], "64 deep"),
    (["y0 = x"] + [f"y{k} = y{k - 1} * y{k - 1}" for k in range(1, 60)], "steps"), (["10^10^10 * x"], "400")])
def test_a_formula_past_a_limit(formulas, cause):
    assert cause in refusal("propagate", "--input", "x = 1.0(1)", *(f"--formula={text}" for text in formulas))


def test_more_outputs_than_a_table_can_hold_are_refused_at_once():
    assert "5001 formulas, and the limit is 5000" in refusal(
        "propagate", "--input", "x = 1.0(1)", *(f"-fy{k}={k}*x" for k in range(5001)))


def within_caps(*args):
    """The one result of a command that may take 300 MB."""
    def cap_memory():
        if not SANITIZED:
            resource.setrlimit(resource.RLIMIT_DATA, (300 << 20,) * 2)
    (result,) = run_json(*args, preexec_fn=cap_memory, env={"OPENBLAS_NUM_THREADS": "1"})["tables"][0]["values"]
    return float(result["value"]), float(result["uncertainty"])


def test_thousands_of_data_that_are_correlated_in_pairs():
    Path("data.csv").write_text("label,value,uncertainty\n" + "".join(f"d{k},{k % 7},1\n" for k in range(5000)))
    Path("r.csv").write_text("".join(f"d{k},d{k + 1},0.5\n" for k in range(0, 5000, 2)))
    assert within_caps("adjust", "data.csv", "--correlations", "r.csv") == pytest.approx(
        (sum(k % 7 for k in range(5000)) / 5000, (1.5 / 5000) ** 0.5), rel=1e-4)


def test_a_sum_of_thousands_of_independent_inputs():
    Path("in.csv").write_text("key,value,uncertainty\n" + "".join(f"x{k},{k},0.5\n" for k in range(5000)))
    assert within_caps("propagate", "in.csv", "-f", "+".join(f"x{k}" for k in range(5000))) == pytest.approx(
        (4999 * 2500, 0.5 * 5000 ** 0.5))


@pytest.mark.skipif(SANITIZED, reason="a sanitizer cannot run under a cap on memory")
def test_running_out_of_memory_is_an_error_and_no_abort():
    Path("in.csv").write_text("key,value,uncertainty\nx,1,0.1\ny,1,0.1\n")
    assert "out of memory" in refusal("propagate", "in.csv", *(f"-ff{k}={k}*x+y" for k in range(4000)))
