"""A release that is not built in: the 2022 one, served under the year 2026."""

from pathlib import Path

import numpy
import pytest

from mirror import ARCHIVE, CURRENT, PAIR
from support import ROOT, at_terminal, query, run, run_json


@pytest.fixture(autouse=True)
def four_years_on(mirror):
    mirror.release = "2026"
    mirror.pages = {path: page for path, page in mirror.pages.items() if not path.endswith(".pdf")}
    mirror.pages[ARCHIVE + "allascii_2022.txt"] = mirror.pages[CURRENT]
    mirror.pages[CURRENT] = mirror.pages[CURRENT].replace(b"2022 CODATA", b"2026 CODATA")
    sources = (ROOT / "data/sources.catalogue").read_text()
    Path("sources").write_text(sources.replace("first = 1998", "first = 2022"))  # the earlier ones only cost time


def fetch(mirror, *flags):
    """Returns how many pair pages it asked for."""
    mirror.log.clear()
    run("fetch", "--sources", "sources", "--from", "nist", "--base-url", mirror.url, *flags)
    return sum(path.startswith(PAIR) for path in mirror.transferred())


def errors_in_r():
    """Against the release from the whole matrix, and in units of the stated range."""
    run("audit", "--fail-on", "new-error")
    errors, ranges = numpy.array(query(
        "constaudit.db", "SELECT abs(x.r - y.r), x.r_range FROM recovered_correlations x JOIN recovered_correlations y "
        "USING (a, b) WHERE x.release = '2026' AND y.release = '2022' AND a < b AND x.r_range > 0")).T
    return errors, errors / ranges


def test_some_720_pair_pages_recover_it_and_5700_do_so_fully(mirror):
    first = fetch(mirror)
    errors, in_ranges = errors_in_r()
    print("pages", first, "largest error", errors.max(), "beyond the range", numpy.mean(in_ranges > 1))
    assert 700 <= first <= 740 and errors.max() < 0.002 and numpy.mean(in_ranges > 1) < 0.05
    recovery = run_json("recover", "--release", "2026")["recovery"]
    assert (recovery["provenance"], recovery["from_part"], recovery["outliers"]) == ("files", True, [])
    assert "731.568 157(12)" in at_terminal("propagate", "--release", "2026", "-f", "Ry = alph^2*me*c/(2*h)")
    assert query("constaudit.db", "SELECT code FROM findings WHERE table_name = 'pairs' AND severity <> 'info'") == []
    run("report", "--only-release", "2026")
    run("verify", "report")
    assert fetch(mirror) == 0

    more = fetch(mirror, "--family-pairs")
    errors, _ = errors_in_r()
    print("pages", first + more, "largest error", errors.max())
    assert 5000 <= first + more <= 5800 and errors.max() < 1e-5
