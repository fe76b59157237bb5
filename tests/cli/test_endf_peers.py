"""Real evaluations against the reference figures, and sums against NJOY's ERRORR."""

import gzip
import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import check, read_square, rows_of, run, run_json


def test_every_reference_figure_is_matched(data):
    rows = rows_of(data / "endf/expected.csv")
    tables = run_json("check", data / "endf", "--checks", "spectrum", "--format", "endf", status=(1, 2))["tables"]
    found = {}
    for table in tables:
        if name := re.search(r"MF(\d+) MT(\d+)", table["name"]):
            found.setdefault((table["reading"][0].split()[-1], *name.groups()), []).append(table)
    assert len(rows) == 130
    for row in rows:
        table = found[row["mat"], row["mf"], row["mt"]].pop(0)
        assert table["n"] == int(row["rows_with_variance"]), row
        assert table["min_eigenvalue"] == pytest.approx(float(row["min_eigenvalue"]), rel=1e-5, abs=1e-11), row
        assert row["whole"] == "1" or "terms_left_out" in {finding["code"] for finding in table["findings"]}
    (chlorine,), (molybdenum,) = found["1725", "32", "151"], found["4234", "32", "151"]
    assert (chlorine["n"], round(chlorine["min_eigenvalue"], 4)) == (1088, 0.0457)
    assert (molybdenum["n"], molybdenum["inertia"]["negative"]) == (1645, 27)
    assert (round(molybdenum["min_eigenvalue"], 4), molybdenum["release"]) == (-0.1015, "VIII.1 beta")


def test_jendl_is_charged_for_mt65_and_not_for_its_rounded_correlations(data):
    wrong = check(data / "endf/J33U238.gz", "--table", "MF33 MT65")
    assert (wrong["source"], wrong["release"], wrong["rounding"]) == ("JENDL", "3.3", "cannot_explain")
    assert [found["code"] for found in wrong["findings"] if found["severity"] == "error"] == ["beyond_rounding"]
    assert check(data / "endf/J33U238.gz", "--table", "MF33 MT51")["rounding"] == "explains"


def bundled_table(path, part):
    run("ingest", path)
    run("audit", status=(0, 1))
    run("report", status=(0, 1))
    (folder,) = [result.parent for result in Path("report/bundle/tables").glob("*/result.json")
                 if json.loads(result.read_text())["name"].endswith(part)]
    labels, matrix = read_square(folder / "table.csv")
    rows = [re.fullmatch(r"MT(\d+) (.*)\.\.(.*) eV", label).groups() for label in labels]
    return [(int(mt), float(low), float(high)) for mt, low, high in rows], np.array(matrix, dtype=float)


def errorr(path, mat, edges):
    """NJOY's relative covariances on these groups, by pair of reactions."""
    # NJOY passes over a cross block whose MAT1 is the material's own number, and not 0, as in B-10.
    own = rf"(?m)^(.{{22}}){mat:11d}(.{{33}}{mat:4d}33)"
    Path("tape20").write_text(re.sub(own, rf"\1{0:11d}\2", gzip.decompress(path.read_bytes()).decode()))
    groups = "\n".join(map(repr, edges))
    deck = (f"reconr\n20 21 /\n'' /\n{mat} /\n0.1 /\n0 /\n"
            f"errorr\n20 21 0 22 /\n{mat} 1 2 0 1 /\n0 0 /\n0 33 /\n{len(edges) - 1} /\n{groups} /\nstop\n")
    subprocess.run(["njoy"], input=deck, text=True, capture_output=True, check=True, timeout=120)
    lines = iter(line for line in Path("tape22").read_text().splitlines() if line[70:72] == "33" and int(line[72:75]))

    def fields(line):
        return [float(re.sub(r"(?<=\d)([+-])", r"e\1", line[k:k + 11].strip()) or 0) for k in range(0, 66, 11)]
    blocks = {}
    for head in lines:
        for _ in range(int(fields(head)[5])):
            _, _, _, other, _, size = map(int, fields(next(lines)))
            block = blocks[int(head[72:75]), other] = np.zeros((size, size))
            row = 0
            while row < size:
                _, _, _, first, count, row = map(int, fields(next(lines)))
                numbers = [x for _ in range(0, count, 6) for x in fields(next(lines))]
                block[row - 1, first - 1:first - 1 + count] = numbers[:count]
    return blocks


@pytest.mark.skipif(not shutil.which("njoy"), reason="NJOY is only on conda-forge, as njoy2016")
@pytest.mark.parametrize("name, mat, part", [
    ("n-013_Al_027-ENDF8.0", 1325, "MF33 MT2"), ("n-040_Zr_090-ENDF8.0", 4025, "MF33 MT2"),
    ("n-040_Zr_090-ENDF8.0", 4025, "MF33 MT102"), ("n-005_B_010-ENDF8.0", 525, "MF33 all reactions")])
def test_a_sum_is_that_of_njoy(data, name, mat, part):
    path = data / f"endf/{name}.endf.gz"
    rows, ours = bundled_table(path, part)
    rows = [(mt, max(low, 1e-5), high) for mt, low, high in rows]  # where the cross sections start
    edges = sorted({edge for _, *ends in rows for edge in ends})
    blocks = errorr(path, mat, edges)
    places = [(mt, edges.index(low)) for mt, low, _ in rows]
    theirs = np.array([[blocks[a, b][i, j] if a <= b else blocks[b, a][j, i] for b, j in places] for a, i in places])
    spread = np.sqrt(np.diag(ours))
    assert np.abs((ours - theirs) / np.outer(spread, spread)).max() < 1e-5  # NJOY keeps six digits
