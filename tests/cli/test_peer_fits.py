"""What we read from other programs' own output, against what they computed, on seeded random fits."""

import json
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import numpy
import pytest

from support import query, run, system_tool

SEED = int(os.environ.get("CONSTAUDIT_PEER_SEED", 1))
FITS = int(os.environ.get("CONSTAUDIT_PEER_FITS", 8))
PROGRAMS = {"gnuplot": "gnuplot", "R": "Rscript"}


def is_newer(package, than):
    return tuple(int(part) for part in version(package).split(".")[:2]) > than


# How far the program's printing can move a correlation, an error as a share of itself, and a value as a share of
# its error. iminuit rounds an error of 0.355 to 0.4, and versions after Debian's round covariances as coarsely.
@pytest.mark.parametrize("program, in_correlation, in_error, in_value", [
    ("gnuplot", 6e-4, 1e-3, 0.01),
    ("iminuit", 0.15 if is_newer("iminuit", (2, 11)) else 0.011, 0.15, 0.15),
    ("lmfit", 6e-5 if is_newer("lmfit", (1, 1)) else 6e-4, 1e-4, 0.01),
    ("pandas", 1e-6, None, None),
    ("R", 6e-3, 0.01, 0.25)])
def test_what_is_read_is_what_was_computed(program, in_correlation, in_error, in_value):
    if program in PROGRAMS:
        system_tool(PROGRAMS[program])
    command = [sys.executable, "-B", Path(__file__).with_name("peer_fits.py"), program, str(SEED), str(FITS)]
    fits = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    assert len(fits) >= FITS
    for k, fit in enumerate(fits):
        Path(f"fit{k}.txt").write_text(fit["text"], encoding="utf-8")
    run("ingest", *(f"fit{k}.txt" for k in range(len(fits))))
    run("audit")
    for k, fit in enumerate(fits):
        def rows(columns, view):
            return query("constaudit.db", f"SELECT {columns} FROM {view} WHERE table_name = ?", f"fit{k}")

        names, errors = fit["names"], numpy.sqrt(numpy.diag(fit["covariance"]))
        correlations = numpy.array(fit["covariance"]) / numpy.outer(errors, errors)
        assert {(a, b): r for a, b, r in rows("a, b, r", "correlations") if a != b} == pytest.approx(
            {(a, b): correlations[i, j] for i, a in enumerate(names) for j, b in enumerate(names) if i != j},
            abs=in_correlation), fit["text"]
        assert ("error",) not in rows("severity", "findings"), fit["text"]
        assert {key: numbers for key, *numbers in rows("key, value, uncertainty", "constants")} == {
            name: [pytest.approx(value, abs=in_value * error), pytest.approx(error, rel=in_error)]
            for name, value, error in zip(names, fit["values"] or [], errors)}, fit["text"]
