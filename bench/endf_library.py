"""Makes the folder materials-COUNT from a few ENDF files, by giving each copy another mass number."""

import gzip
import itertools
import sys
from pathlib import Path

LINE_OF_THE_NUCLIDE = 4  # of the description, MF1 MT451; it starts as " 26-Fe- 56"
MASS_NUMBER = slice(7, 10)
TAG = slice(70, 75)


def renamed(lines: list[bytes], mass_number: int) -> bytes:
    at = next(k for k, line in enumerate(lines) if line[TAG] == b" 1451") + LINE_OF_THE_NUCLIDE
    line = bytearray(lines[at])
    line[MASS_NUMBER] = b"%3d" % mass_number
    return b"\n".join([*lines[:at], bytes(line), *lines[at + 1:]])


def main() -> None:
    source, count = Path(sys.argv[1]), int(sys.argv[2])
    # The two files whose resonances make matrices of over a thousand rows would set the peak alone.
    tapes = [gzip.decompress(path.read_bytes()).split(b"\n") for path in sorted(source.glob("*.gz"))
             if "cl35" not in path.name and "Mo_095" not in path.name]
    folder = Path(f"materials-{count}")
    folder.mkdir()
    for k, lines in zip(range(count), itertools.cycle(tapes)):
        (folder / f"{k}.endf.gz").write_bytes(gzip.compress(renamed(lines, 100 + k), 1))


if __name__ == "__main__":
    main()
