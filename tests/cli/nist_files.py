"""The built-in releases, printed in the formats of NIST's files.

They have none of NIST's misprints, and no row for a key that has no value, such as the two radii of 1998.
"""

import csv
import json
import re
from decimal import Context, Decimal
from typing import NamedTuple

from support import ROOT, YEARS, run

# To 2014 the files have no key `e`, and `evj` is not the electron volt.
OLD_KEYS = {"e": None, "evj": "tevj", "Revj": "evj"}


class Constant(NamedTuple):
    key: str
    name: str
    unit: str
    value: Decimal
    uncertainty: Decimal
    cut: bool
    r: dict[str, str]


def exported(year, folder, *flags):
    run("export", "--release", year, "-o", "export.json", *flags, cwd=folder)
    return json.loads((folder / "export.json").read_text())


def constants_of(year, folder):
    """A constant for which NIST printed no correlations has an empty `r`."""
    text = (ROOT / f"data/releases/codata-{year}.catalogue").read_text()
    printing = {key: [field.strip() for field in fields.split("|")]
                for key, fields in re.findall(r"(?m)^constant = (\w+) \|(.*)", text)}
    rounded, whole = exported(year, folder, "--as-published"), exported(year, folder)
    keys, lower = rounded["keys"], [row.split() for row in rounded["correlations"]]
    constants = [Constant(key, rounded["names"][i], rounded["units"][i], Decimal(rounded["value_texts"][i]),
                          Decimal(str(rounded["uncertainties"][i])), "cut" in printing[key],
                          {other: lower[max(i, j)][min(i, j)] for j, other in enumerate(keys)})
                 for i, key in enumerate(keys)]
    for i, key in enumerate(whole["keys"]):
        if key not in keys and "no row" in printing.get(key, ()):
            value = Context(prec=int(printing[key][1])).create_decimal(whole["value_texts"][i])
            constants.append(Constant(key, whole["names"][i], whole["units"][i], value,
                                      Decimal(whole["uncertainties"][i]).quantize(value), False, {}))
    return constants


def grouped(number):
    """In threes, with no last digit alone."""
    whole, point, fraction = f"{number:f}".partition(".")
    if len(whole.lstrip("-")) > 4:
        whole = f"{int(whole):,}".replace(",", " ")
    return whole + point + re.sub(r"(\d{3})(?=\d\d)", r"\1 ", fraction)


def listing_line(constant, concise):
    place, power = constant.value.as_tuple().exponent, constant.value.adjusted()
    if power >= -1 and place <= 0:
        power = 0
    exponent = f" e{power}" if power else ""
    value = grouped(constant.value.scaleb(-power)) + "..." * constant.cut
    units = int(constant.uncertainty.scaleb(-place))
    if concise:
        return f" {constant.name:59}  {value + (f'({units})' if units else '') + exponent:32}  {constant.unit}"
    uncertainty = grouped(Decimal(units).scaleb(place - power)) + exponent if units else "(exact)"
    return f"{constant.name:58}  {value + exponent:23}  {uncertainty:23}  {constant.unit}"


def listing(year, constants):
    title = "Fundamental Physical Constants --- Complete Listing"
    concise = year < "2010"
    head = ["", *([title, f"{year} CODATA adjustment"] if year >= "2018" else ["", f"{year} {title}"]), "", "",
            "  From:  constaudit's tests", "", "", "",
            f"  {'Quantity':58}" + ("Value(Uncertainty)  Unit" if concise else "Value  Uncertainty  Unit"), "-" * 125]
    lines = [listing_line(constant, concise) for constant in sorted(constants, key=lambda each: each.name.lower())]
    return "".join(line + ("\r\n" if year == "2010" else "\n") for line in head + lines)


def coefficient(a, b):
    """An exact constant is a row of zeros, with 1 on the diagonal."""
    return a.r[b.key] if a.uncertainty and b.uncertainty else str(int(a is b))


def correlations(year, constants):
    decimals = max(len(r.partition(".")[2]) for r in constants[0].r.values())
    named = {(OLD_KEYS.get(constant.key, constant.key) if year < "2018" else constant.key): constant
             for constant in constants if constant.r and (year < "2018" or constant.uncertainty)}
    named.pop(None, None)
    return (f"\n    {year} Fundamental Physical Constants --- correlation coefficients\n\n"
            + "".join(f" {key:13} ---  {named[key].name} \n" for key in sorted(named)) + "\n"
            + "".join(f"{x} {y} {float(coefficient(a, b)):.{decimals}f}\n"
                      for x, a in named.items() for y, b in named.items()))


def write_csv(path, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def write_releases(folder):
    """The last release has no file of correlations: its keys and matrix are for the index and the pair pages."""
    for name in ("nist", "web2022"):
        (folder / name).mkdir(parents=True)
    for year in YEARS:
        constants = constants_of(year, folder)
        (folder / f"nist/allascii_{year}.txt").write_bytes(listing(year, constants).encode())
        if year != "2022":
            (folder / f"nist/corrcoef{year}.txt").write_text(correlations(year, constants))
            continue
        write_csv(folder / "web2022/keys2022.csv", [("key", "name"), *((each.key, each.name) for each in constants)])
        write_csv(folder / "web2022/corr2022_matrix.csv", [
            ["key", *(each.key for each in constants)],
            *([a.key, *(f"{float(coefficient(a, b)):.5f}" for b in constants)] for a in constants)])
