"""The constants that each release of CODATA takes from elsewhere, against NIST's listing."""

from pathlib import Path

import pytest

from adjustments import Fit, gaps_from_nist, misses
from support import ROOT, run_json


@pytest.mark.parametrize("year", range(1998, 2019, 4))
def test_with_the_main_fit_they_give_the_listed_values(data, year):
    folder = ROOT / "data/adjustments"
    Path("both.catalogue").write_text(
        "constaudit catalogue 1\n[adjustment]\nname = both\n[include]\n"
        f"file = {folder}/codata-{year}.catalogue\nfile = {folder}/parts/elsewhere-{year}.catalogue\n")
    gaps = gaps_from_nist(Fit(run_json("adjust", "both.catalogue")), data, year)
    keys = ["mtauc2mev", "gf", "sin2th", *(["muhsmub"] if year >= 2010 else [])]
    assert misses({key: gaps[key] for key in keys}) == {}
