"""The files that the benchmarks read, and the runs that more than one of them makes."""

import shutil
import tarfile
from pathlib import Path

from timing import Cost, cost_of


def corrcoef_files(data: Path) -> list[Path]:
    return sorted(data.glob("codata/nist/corrcoef*"))


def unpack_yaml_archive(data: Path) -> Path:
    with tarfile.open(data / "records/many-tables.tar.gz") as packed:
        packed.extractall("one", [member for member in packed if member.name.endswith(".yaml")])
    return Path("one")


def write_small_table() -> Path:
    path = Path("four.csv")
    path.write_text("1\n1.0000,1\n0.9998,0.9999,1\n-0.0145,-0.0072,0.0075,1\n")
    return path


def copy_releases(data: Path, folder: Path, copies: int) -> Path:
    """NIST's files under other years, on the same side of the revised SI. No such release is built in."""
    folder.mkdir()
    for path in (data / "codata/nist").iterdir():
        year = path.stem[-4:]
        for copy in range(copies):
            other = (int(year) - 1998) // 4 + (1901 + 5 * copy if year < "2018" else 2030 + 2 * copy)
            (folder / f"{other}-{path.name}").write_bytes(path.read_bytes().replace(year.encode(), b"%d" % other, 1))
    return folder


def first_run_of(program: Path, folder: Path) -> Cost:
    Path("constaudit.db").unlink(missing_ok=True)
    shutil.rmtree("report", ignore_errors=True)
    return cost_of([program, "run", folder])
