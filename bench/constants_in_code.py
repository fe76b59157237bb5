"""Measures `check --against CODATA` on real codes: what it finds, what slips it catches, and whom it charges falsely.

usage: constants_in_code.py PROGRAM FOLDER [--list]

The Debian packages that constants_in_code.txt names are downloaded and unpacked into FOLDER, unless they are there.
Nothing is installed. With --list, each miss is printed.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from scipy.constants import _codata  # type: ignore[import]

SEED = 24
NO_RELEASE = "none"
PASSES = {"matches", "cut_short", "not_checked"}
SLIPPED_DIGITS = 8  # a slip further on is mostly within the uncertainty
LITERAL = re.compile(r"([\d. ]+)(?:([eEdD])([-+]?\d+))?")


class Fact(NamedTuple):
    group: str
    path: Path  # starting with its package
    line: int
    literal: str
    quantity: str
    release: str


Answers = dict[tuple[Path, int], list[str]]


def read_facts() -> list[Fact]:
    facts, group, path = [], "", Path()
    for text in Path(__file__).with_suffix(".txt").read_text().splitlines():
        if text.startswith("group = "):
            group = text.removeprefix("group = ")
        elif text.startswith("["):
            path = Path(*text.strip("[]").split())
        elif text[:1].isdigit():
            line, literal, quantity, release = text.split(" | ")
            facts.append(Fact(group, path, int(line), literal, quantity, release))
    return facts


def unpack(package: str, folder: Path) -> None:
    if (folder / package).is_dir():
        return
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["apt-get", "download", package], cwd=scratch, check=True)
        subprocess.run(["dpkg", "-x", *Path(scratch).glob("*.deb"), folder / package], check=True)


def answers(program: Path, folder: Path, paths: Iterable[Path | str], release: str) -> Answers:
    result = subprocess.run([program, "check", *paths, "--against", f"CODATA:{release}", "--json"], cwd=folder,
                            capture_output=True, check=False)
    found: Answers = defaultdict(list)
    for entry in json.loads(result.stdout)["constants"]:
        found[Path(entry["file"]), entry["line"]].append(entry["status"])
    return found


def places_of_digits(mantissa: str) -> list[int]:
    """Of the significant ones."""
    first = len(mantissa) - len(mantissa.lstrip("0."))
    return [k for k in range(first, len(mantissa)) if mantissa[k].isdigit()]


def swapped_digits(fact: Fact, mantissa: str, exponent: str, rng: random.Random) -> str | None:
    places = places_of_digits(mantissa)[:SLIPPED_DIGITS]
    pairs = [(a, b) for a, b in zip(places, places[1:]) if mantissa[a] != mantissa[b]]
    if not pairs:
        return None
    a, b = rng.choice(pairs)
    return mantissa[:a] + mantissa[b] + mantissa[a + 1:b] + mantissa[a] + mantissa[b + 1:] + exponent


def dropped_digit(fact: Fact, mantissa: str, exponent: str, rng: random.Random) -> str | None:
    """Not one whose loss only cuts or rounds the value."""
    value = Decimal(mantissa)
    shorter = [mantissa[:k] + mantissa[k + 1:] for k in places_of_digits(mantissa)[:SLIPPED_DIGITS]]
    wrong = [text for text in shorter if text.strip("0.")
             and abs(Decimal(text) - value) >= Decimal(1).scaleb(-len(text.partition(".")[2]))]
    return rng.choice(wrong) + exponent if wrong else None


def wrong_exponent(fact: Fact, mantissa: str, exponent: str, rng: random.Random) -> str | None:
    """One more or less, of the other sign, or with its digits swapped."""
    if not exponent:
        return None
    power = int(exponent[1:])
    turned = int(str(abs(power))[::-1]) * (1 if power > 0 else -1)
    return f"{mantissa}{exponent[0]}{rng.choice(sorted({power + 1, power - 1, -power, turned} - {power}))}"


def old_release(fact: Fact, mantissa: str, exponent: str, rng: random.Random) -> str | None:
    """Another release's digits, from SciPy's tables."""
    places = places_of_digits(mantissa)
    own = "".join(mantissa[k] for k in places)
    name = fact.quantity.replace("magnetic", "mag.").replace("moment", "mom.")
    others = []
    for year in (2002, 2006, 2010, 2014):
        table = getattr(_codata, f"_physical_constants_{year}")
        value, _, uncertainty = table.get(name, table.get(fact.quantity, (0, "", 0)))
        digits = f"{abs(value):.14e}".replace(".", "").split("e")[0].rstrip("0")
        common = min(len(own), len(digits))
        if uncertainty and abs(int(own[:common]) - int(digits[:common])) > 1 and own[0] == digits[0]:
            others.append(digits)
    if not others:
        return None
    other = rng.choice(others)
    point = mantissa.find(".") - places[0] if "." in mantissa else len(own)
    if point < 0:
        return mantissa[:places[0]] + other + exponent
    return f"{other[:point].ljust(point, '0')}.{other[point:]}{exponent}"


Slip = Callable[[Fact, str, str, random.Random], str | None]
SLIPS: list[Slip] = [swapped_digits, dropped_digit, wrong_exponent, old_release]


class Measurement:
    def __init__(self, program: Path, folder: Path, is_listing: bool) -> None:
        self.program, self.folder, self.is_listing = program, folder, is_listing
        self.tried: Counter[tuple[str, str]] = Counter()
        self.hit: Counter[tuple[str, str]] = Counter()

    def count(self, group: str, what: str, is_hit: bool, note: str) -> None:
        self.tried[group, what] += 1
        self.hit[group, what] += is_hit
        if self.is_listing and not is_hit and what != "slips caught":
            print(f"{group}: {what}: {note}")

    def as_written(self, facts: list[Fact], release: str) -> None:
        """Each value is held to its own release, so that any alarm is false."""
        found = answers(self.program, self.folder, sorted({fact.path for fact in facts}), release)
        for fact in facts:
            statuses = found[fact.path, fact.line]
            note = f"{fact.path}:{fact.line}: {fact.literal} {statuses}"
            self.count(fact.group, "constants found", bool(set(statuses) - {"not_checked"}), note)
            if fact.release != NO_RELEASE:
                self.count(fact.group, "right values not charged", set(statuses) <= PASSES, note)

    def with_slips(self, facts: list[Fact], release: str, slip: Slip) -> None:
        copies: dict[Path, list[str]] = {}
        planted = {}
        for fact in facts:
            lines = copies.setdefault(fact.path, (self.folder / fact.path).read_text("latin-1").split("\n"))
            parts = LITERAL.fullmatch(fact.literal)
            if not parts or fact.literal not in lines[fact.line - 1]:
                raise SystemExit(f"{fact.path}:{fact.line} does not have {fact.literal}; is it another version?")
            rng = random.Random(f"{SEED} {fact.path} {fact.line} {slip.__name__}")
            if wrong := slip(fact, parts[1].replace(" ", ""), fact.literal[len(parts[1]):], rng):
                lines[fact.line - 1] = lines[fact.line - 1].replace(fact.literal, wrong, 1)
                planted[fact] = lines[fact.line - 1].strip()
        with tempfile.TemporaryDirectory() as scratch:
            for path, lines in copies.items():
                (scratch / path).parent.mkdir(parents=True, exist_ok=True)
                (scratch / path).write_text("\n".join(lines), "latin-1")
            found = answers(self.program, Path(scratch), copies, release)
        for fact, text in planted.items():
            statuses = found[fact.path, fact.line]
            for what in ("slips caught", "  " + slip.__name__.replace("_", " ")):
                self.count(fact.group, what, not set(statuses) <= PASSES,
                           f"{fact.path.name}:{fact.line}: {text[:110]} {statuses}")

    def elsewhere(self, facts: list[Fact]) -> None:
        """The packages' tests are not labelled, and are left out."""
        labelled = {(fact.path, fact.line) for fact in facts}
        for group, package in sorted({(fact.group, fact.path.parts[0]) for fact in facts}):
            for (path, line), statuses in answers(self.program, self.folder, [package], "2022").items():
                if not set(statuses) <= PASSES and not re.search(r"/r?tests?[/_]|/rtest", str(path)):
                    self.count(group, "alarms that are on a constant", (path, line) in labelled,
                               f"{path}:{line}: {statuses}")

    def print_table(self) -> None:
        groups = list(dict.fromkeys(group for group, _ in self.tried))
        print(f"| | {' | '.join(groups)} |\n|---|{'---|' * len(groups)}")
        for what in dict.fromkeys(what for _, what in self.tried):
            cells = [f"{self.hit[group, what]} of {self.tried[group, what]}" for group in groups]
            print(f"| {what} | {' | '.join(cells)} |")


def main() -> None:
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    facts, folder = read_facts(), Path(sys.argv[2]).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    for package in sorted({fact.path.parts[0] for fact in facts}):
        unpack(package, folder)
    measurement = Measurement(Path(sys.argv[1]).resolve(), folder, "--list" in sys.argv)
    for release in sorted({fact.release for fact in facts}):
        of_release = [fact for fact in facts if fact.release == release]
        measurement.as_written(of_release, "2022" if release == NO_RELEASE else release)
        for slip in SLIPS if release != NO_RELEASE else ():
            measurement.with_slips(of_release, release, slip)
    measurement.elsewhere(facts)
    measurement.print_table()


if __name__ == "__main__":
    main()
