"""Seeded typing slips in a corrcoef file, to see whether the changed pair is the one that gets the blame."""

import random
import re
from collections.abc import Iterator
from typing import NamedTuple


class Slip(NamedTuple):
    pair: set[str]
    published: float
    text: str  # of the whole changed file


def slips(text: str, count: int) -> Iterator[Slip]:
    """Each changes a coefficient that some third constant pins to within 0.1, in both its places, by a flipped
    sign or swapped digits that move it by 0.2 or more."""
    printed = {(a, b): r for a, b, r in re.findall(r"(?m)^(\w+) (\w+) (-?\d\.\d+)$", text)}
    keys = sorted({a for a, _ in printed})
    generator = random.Random(2014)

    def is_pinned(a: str, b: str) -> bool:
        return any((1 - float(printed[a, c]) ** 2) * (1 - float(printed[b, c]) ** 2) < 0.05 ** 2
                   for c in keys if c not in (a, b))

    while count:
        a, b = generator.sample(keys, 2)
        r = printed[a, b]
        changed = str(-float(r)) if count % 2 else re.sub(r"\.(\d)(\d)", r".\2\1", r)
        if abs(float(changed) - float(r)) >= 0.2 and is_pinned(a, b):
            count -= 1
            yield Slip({a, b}, float(r), re.sub(rf"(?m)^({a} {b}|{b} {a}) \S+$", rf"\1 {changed}", text))
