"""Runs one of CODATA's adjustments, and compares it with NIST's listing and with figures from the report."""

import functools
import math
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from support import ROOT, from_triangle, rows_of, run_json

LARGEST_SHIFT = 0.2  # of the published uncertainty
LARGEST_EXCESS = 0.05  # of an uncertainty or of χ², as a fraction of the published one


class Fit:
    """`values` has (value, uncertainty) by key, as fractions, since a float is too short for the Rydberg constant."""

    def __init__(self, result):
        self.json = result
        self.chi_squared = result["chi_squared"]
        self.values = {value["key"]: (Fraction(value["value"]), Fraction(value["uncertainty"]))
                       for value in result["tables"][0]["values"]}
        self.residuals = {datum["label"]: datum["residual"] for datum in result["residuals"]}
        self.self_sensitivities = {datum["label"]: datum["self_sensitivity"] for datum in result["residuals"]}
        self.counts = (len(self.residuals), len(self.values))

    def correlation(self, a, b):
        table = self.json["tables"][0]
        return float(from_triangle(table["matrix"])[table["keys"].index(a)][table["keys"].index(b)])

    def derived(self, function, *keys):
        """The value and uncertainty of a function of some unknowns, to first order."""
        values = [self.values[key][0] for key in keys]
        centre = function(*values)
        moves = {key: function(*values[:i], values[i] + self.values[key][1] / 1000, *values[i + 1:]) - centre
                 for i, key in enumerate(keys)}
        variance = sum(moves[a] * moves[b] * self.correlation(a, b) for a in keys for b in keys)
        return centre, 1000 * math.sqrt(variance)


@functools.cache
def fit_of(name, *options):
    """For example fit_of("codata-2014", "--without", "B1,B2"). Each is run once."""
    return Fit(run_json("adjust", ROOT / f"data/adjustments/{name}.catalogue", *options))


def predictions(name, expressions, *options):
    """The (value, uncertainty) that a fit gives each expression. Each gets an unknown that one exact datum ties to it.
    This writes a file in the current folder."""
    Path("predictions.catalogue").write_text(
        f"constaudit catalogue 1\n[adjustment]\nname = predictions\n"
        f"[include]\nfile = {ROOT}/data/adjustments/{name}.catalogue\n" + "".join(
            f"[unknowns]\nunknown = predicted{i} | 1\n[data]\ndatum = tie{i} | 0(1)e-15 | | predicted{i} - ({text})\n"
            for i, text in enumerate(expressions)))
    fit = Fit(run_json("adjust", "predictions.catalogue", *options))
    return [fit.values[f"predicted{i}"] for i in range(len(expressions))]


def concise(text):
    """The value and uncertainty of a figure such as `6.626 070 040(81) e-34` or `0.0(1.6)`."""
    value, uncertainty, power = re.fullmatch(r"([-\d.]+)\(([\d.]+)\)(e-?\d+)?", text.replace(" ", "")).groups("")
    place = 0 if "." in uncertainty else Decimal(value).as_tuple().exponent
    return Fraction(value + power), Fraction(uncertainty + power) * Fraction(10) ** place


def nist_listing(data, year):
    """The inexact constants of a release, as (value, uncertainty) by stable key. The product does not read them."""
    stable = {row[str(year)]: row["2022"] for row in rows_of(data / "codata/names/keys_changed.csv") if row["2022"]}
    keys = {row["listing_name"]: stable.get(row["key"], row["key"])
            for row in rows_of(data / "codata/names/listing_name_to_key.csv") if row["release"] == str(year)}
    listing = {}
    for line in (data / f"codata/nist/allascii_{year}.txt").read_text().splitlines():
        name, *cells = re.split(r"\s{2,}", line.strip())
        if name not in keys or "exact" in line:
            continue
        if "(" in cells[0]:
            listing[keys[name]] = concise(cells[0])
        elif int(year) >= 2010:
            listing[keys[name]] = tuple(Fraction(cell.replace(" ", "")) for cell in cells[:2])
    return listing


def gap(ours, published):
    """Our value's shift, in published uncertainties, and the ratio of the uncertainties."""
    value, uncertainty = concise(published) if isinstance(published, str) else published
    return float((ours[0] - value) / uncertainty), float(ours[1] / uncertainty)


def agrees(ours, published):
    shift, ratio = gap(ours, published)
    return abs(shift) < LARGEST_SHIFT and abs(ratio - 1) < LARGEST_EXCESS


def gaps_from_nist(fit, data, year):
    """(shift, ratio) by key, for each unknown that NIST lists."""
    listing = nist_listing(data, year)
    return {key: gap(ours, listing[key]) for key, ours in fit.values.items() if key in listing}


def misses(gaps):
    """Those of the gaps that are outside the targets."""
    return {key: (shift, ratio) for key, (shift, ratio) in gaps.items()
            if abs(shift) >= LARGEST_SHIFT or abs(ratio - 1) >= LARGEST_EXCESS}
