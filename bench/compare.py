"""Runs constaudit beside each peer, and prints a Markdown table. Exits with 1 if a target is missed."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import NamedTuple

from earlier import times_against
from fits import fit_costs
from inputs import copy_releases, corrcoef_files, first_run_of, unpack_yaml_archive, write_small_table
from slips import slips
from timing import Command, Cost, cost_of, in_turns, reported_seconds

BENCH = Path(__file__).resolve().parent
PROGRAM = BENCH.parent / "build/constaudit"
PEERS = BENCH.parent / "build/bench_peers"
NUMPY = [sys.executable, str(BENCH / "numpy_peer.py")]


class Row(NamedTuple):
    work: str
    ours: str
    peer: str
    result: str
    target: str
    met: bool


def shown(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.2f} s"


def faster(work: str, ours: float, peer: str, theirs: float, factor: int) -> Row:
    return Row(work, shown(ours), f"{peer}, {shown(theirs)}", f"{theirs / ours:.1f} × faster", f"≥ {factor}",
               theirs >= factor * ours)


def within(work: str, ours: float, peer: str, theirs: float, factor: float) -> Row:
    return Row(work, shown(ours), f"{peer}, {shown(theirs)}", f"{ours / theirs:.2f} × its time", f"≤ {factor}",
               ours <= factor * theirs)


def under(work: str, amount: float, limit: int, unit: str) -> Row:
    return Row(work, f"{amount:.0f} {unit}", "", "", f"< {limit} {unit}", amount < limit)


def check_spectrum(path: Path) -> Cost:
    return cost_of([PROGRAM, "check", "--checks", "spectrum", path], status=1)


def first_run(folder: Path) -> Cost:
    return first_run_of(PROGRAM, folder)


def database_megabytes() -> float:
    return Path("constaudit.db").stat().st_size / 1e6


def main_job(data: Path) -> Iterator[Row]:
    nist = data / "codata/nist"
    first, again, numpy = in_turns(9, lambda: first_run(nist), lambda: cost_of([PROGRAM, "run", nist]),
                                   lambda: cost_of([*NUMPY, *corrcoef_files(data)]))
    yield within("`run` on NIST's files, from nothing", first.seconds, "NumPy", numpy.seconds, 2.5)
    yield under("its memory", first.mebibytes, 300, "MiB")
    yield under("its database", database_megabytes(), 40, "MB")
    yield faster("`run` again", again.seconds, "the first run", first.seconds, 10)


def built_in(data: Path) -> Iterator[Row]:
    ours, scipy = in_turns(21, lambda: cost_of([PROGRAM, "propagate", "--release", "2022", "-f", "ryd/(1+me/mp)"]),
                           lambda: cost_of([sys.executable, "-c", "import scipy.constants"]))
    yield faster("`propagate --release`, with no database", ours.seconds, "importing `scipy.constants`",
                 scipy.seconds, 3)


def recovery(data: Path) -> Iterator[Row]:
    cost_of([PROGRAM, "ingest", data / "codata/nist"])
    timings = []
    for year in (path.stem[-4:] for path in corrcoef_files(data)):
        ours, numpy = in_turns(5, lambda: cost_of([PROGRAM, "recover", "--afresh", "--release", year]),
                               lambda: cost_of([*NUMPY, *corrcoef_files(data)]))
        timings.append((ours.seconds / numpy.seconds, year, ours.seconds, numpy.seconds))
    _, year, our_time, their_time = max(timings)
    yield within(f"`recover --afresh`, with its proof, worst release ({year})", our_time, "NumPy on six files",
                 their_time, 1)


def adjustment(data: Path) -> Iterator[Row]:
    timings = []
    for year in (path.stem[-4:] for path in corrcoef_files(data)):
        ours, numpy = in_turns(5, lambda: cost_of([PROGRAM, "adjust", f"codata-{year}", "--json"]),
                               lambda: cost_of([*NUMPY, *corrcoef_files(data)]))
        timings.append((ours.seconds / numpy.seconds, year, ours.seconds, numpy.seconds))
    _, year, our_time, their_time = max(timings)
    yield within(f"`adjust --json`, slowest release ({year})", our_time, "NumPy on six files", their_time, 1)


def python(data: Path) -> Iterator[Row]:
    folder = str(PROGRAM.parent / "python")
    ours = f"import sys; sys.path[0] = {folder!r}; import constaudit; constaudit.codata()['m_e']"
    theirs = "import scipy.constants; scipy.constants.physical_constants['electron mass']"
    package, scipy = in_turns(21, lambda: cost_of([sys.executable, "-c", ours]),
                              lambda: cost_of([sys.executable, "-c", theirs]))
    yield within("importing the Python package and looking up a constant", package.seconds, "`scipy.constants`",
                 scipy.seconds, 1)


def fits(data: Path) -> Iterator[Row]:
    return (under(work, 1000 * cost.seconds, 1000, "ms") for work, cost in fit_costs(PROGRAM, data))


def archive(data: Path) -> Iterator[Row]:
    folder = unpack_yaml_archive(data)
    ours, peer = in_turns(5, lambda: first_run(folder),
                          lambda: cost_of([sys.executable, BENCH / "yaml_peer.py", folder]))
    yield faster("`run` on the YAML files of many-tables", ours.seconds, "PyYAML and NumPy", peer.seconds, 6)


def spectrum(data: Path) -> Iterator[Row]:
    against_numpy, against_flint = [], []
    for path in corrcoef_files(data):
        ours, numpy = in_turns(11, lambda: check_spectrum(path), lambda: cost_of([*NUMPY, path]))
        (flint,) = reported_seconds([PEERS, "charpoly", path])
        against_numpy.append((numpy.seconds / ours.seconds, path.stem, ours.seconds, numpy.seconds))
        against_flint.append((flint / ours.seconds, path.stem, ours.seconds, flint))
    for timings, peer, factor in ((against_numpy, "NumPy", 3), (against_flint, "FLINT", 20)):
        _, name, our_time, their_time = min(timings)
        yield faster(f"`check --checks spectrum`, worst file ({name})", our_time, peer, their_time, factor)


def small(data: Path) -> Iterator[Row]:
    table = write_small_table()
    (ours,) = in_turns(41, lambda: cost_of([PROGRAM, "check", table], status=1))
    yield under("`check` on a 4 × 4", ours.seconds * 1000, 50, "ms")


def census(data: Path) -> Iterator[Row]:
    timings = {path.stem: reported_seconds([PEERS, "census", path]) for path in sorted(data.glob("codata/*/corr*"))}
    name, (plain, ours) = min(timings.items(), key=lambda entry: entry[1][0] / entry[1][1])
    yield faster(f"the census, worst file ({name})", ours, "a plain loop", plain, 50)


def repair(data: Path) -> Iterator[Row]:
    path = data / "codata/nist/corrcoef2014.txt"
    ours, near_pd = in_turns(5, lambda: cost_of([PROGRAM, "repair", path, "-o", "repaired.csv"]),
                             lambda: Cost(reported_seconds(["Rscript", BENCH / "near_pd.R", path])[0], 0))
    yield faster("`repair` of 2014, with its proof", ours.seconds, "R's `nearPD`", near_pd.seconds, 10)


def large(data: Path) -> Iterator[Row]:
    path = data / "invalid/bccd16.csv.gz"
    ours, numpy = in_turns(3, lambda: check_spectrum(path), lambda: cost_of([*NUMPY, path]))
    yield within("`check --checks spectrum` on bccd16", ours.seconds, "NumPy", numpy.seconds, 1.5)
    yield under("its memory", ours.mebibytes, 1536, "MiB")
    repaired = cost_of([PROGRAM, "repair", path, "-o", "repaired.csv"])
    yield under(f"memory of its `repair`, which takes {repaired.seconds:.0f} s", repaired.mebibytes, 2048, "MiB")


def general(data: Path) -> Iterator[Row]:
    """Matrices with no structure to use. They are made by another process, whose memory would count as ours."""
    subprocess.run([sys.executable, BENCH / "general_matrices.py"], check=True)
    for path in sorted(Path().glob("*.csv")):
        command: Command = [PROGRAM, "check", "--checks", "spectrum", "--jobs", "1", path]
        status = int(path.stem.startswith("indefinite"))
        ours, numpy = in_turns(5, lambda: cost_of(command, status, on_one_core=True),
                               lambda: cost_of([*NUMPY, path], on_one_core=True))
        yield within(f"`check --checks spectrum` on one core, 2000 rows, {path.stem}", ours.seconds, "NumPy",
                     numpy.seconds, 1.5)


def sparse(data: Path) -> Iterator[Row]:
    """Jobs whose size is linear, at two sizes. The peer takes their matrices as dense ones."""
    for n in (1250, 5000):
        Path("data.csv").write_text("label,value,uncertainty\n" + "".join(
            f"x{k},{10 + k % 13 / 10},{0.2 + k % 7 / 10:.1f}\n" for k in range(n)))
        Path("r.csv").write_text("".join(f"x{k},x{k + 1},{k % 17 / 10 - 0.75:.2f}\n" for k in range(0, n, 2)))
        fit, total, peer = in_turns(
            3, lambda: cost_of([PROGRAM, "adjust", "data.csv", "--correlations", "r.csv"]),
            lambda: cost_of([PROGRAM, "propagate", "data.csv", "-f", "+".join(f"x{k}" for k in range(n))]),
            lambda: cost_of([sys.executable, BENCH / "mean_peer.py", "data.csv", "r.csv"]))
        for work, ours in ((f"`adjust` on {n} data, correlated in pairs", fit),
                           (f"`propagate` through a sum of {n} inputs", total)):
            yield Row(work, shown(ours.seconds), f"NumPy's weighted mean, {shown(peer.seconds)}",
                      f"{ours.seconds / peer.seconds:.2f} × its time", "< 3 s", ours.seconds < 3)
            yield under("its memory", ours.mebibytes, 286, "MiB")  # 300 MB


def scaling(data: Path) -> Iterator[Row]:
    copy_releases(data, Path("once"), 1)
    copy_releases(data, Path("many"), 10)
    first_run(data / "codata/nist")
    size = database_megabytes()
    nist, once, ten = in_turns(3, lambda: first_run(data / "codata/nist"), lambda: first_run(Path("once")),
                               lambda: first_run(Path("many")))
    yield within("`run` on ten times the releases", ten.seconds, "`run` on NIST's files", nist.seconds, 12)
    yield within("the same", ten.seconds, "`run` on one of the ten copies", once.seconds, 12)
    yield under("its database", database_megabytes(), round(12 * size), "MB")
    yield under("its memory", ten.mebibytes, round(1.5 * nist.mebibytes), "MiB")


def nuclear(data: Path) -> Iterator[Row]:
    """Only conda-forge has the package endf. CONSTAUDIT_ENDF_PYTHON names a Python that has it."""
    files, python = sorted(data.glob("endf/*.gz")), os.environ.get("CONSTAUDIT_ENDF_PYTHON", "")
    if not python:
        print("nuclear: skipped, as its peer needs micromamba, mamba or conda", file=sys.stderr)
        return
    ours, peer = in_turns(5, lambda: cost_of([PROGRAM, "check", "--checks", "spectrum", *files], status=1),
                          lambda: cost_of([python, BENCH / "endf_peer.py", data / "endf"]))
    yield faster("`check --checks spectrum` on nine ENDF files", ours.seconds, "endf and NumPy", peer.seconds, 3)


def library(data: Path) -> Iterator[Row]:
    peaks = []
    for count in (10, 100):
        subprocess.run([sys.executable, BENCH / "endf_library.py", data / "endf", str(count)], check=True)
        peaks.append(first_run(Path(f"materials-{count}")).mebibytes)
    yield Row("memory of `run` on 100 ENDF materials", f"{peaks[1]:.0f} MiB", f"on 10, {peaks[0]:.0f} MiB",
              f"{peaks[1] / peaks[0]:.2f} × as much", "≤ 1.25", peaks[1] <= 1.25 * peaks[0])


def blame(data: Path) -> Iterator[Row]:
    count, found = 400, 0
    for slip in slips((data / "codata/nist/corrcoef2014.txt").read_text(), count):
        Path("changed.txt").write_text(slip.text)
        command: Command = [PROGRAM, "check", "changed.txt", "--checks", "rounding", "--json"]
        (table,) = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)["tables"]
        for first in table["rounding_detail"]["suspects"][:1]:
            found += {table["quantities"][first[end]] for end in ("row", "column")} == slip.pair
    yield Row("the changed pair is the first suspect", f"{found} of {count}", "", "", "all", found == count)


def against(earlier: Path, data: Path) -> Iterator[Row]:
    for work, now, then in times_against(earlier, PROGRAM, data):
        yield within(work, now, "the earlier build", then, 1.1)


BENCHMARKS: dict[str, Callable[[Path], Iterator[Row]]] = {
    job.__name__: job
    for job in (main_job, built_in, python, recovery, adjustment, fits, archive, spectrum, small, census, repair,
                large, general, sparse, scaling, nuclear, library, blame)}


def share_blas_kernels() -> None:
    """Gives NumPy and R the kernels that constaudit chooses for itself, so that they are not held back."""
    told = subprocess.run([PROGRAM, "check", BENCH.parent / "examples/table.csv"], capture_output=True, text=True,
                          env=os.environ | {"OPENBLAS_VERBOSE": "2"}, check=False).stderr
    kernels = re.findall(r"(?m)^Core: (\w+)", told)  # one line for each time that OpenBLAS is loaded
    if len(kernels) > 1:
        os.environ["OPENBLAS_CORETYPE"] = kernels[-1]


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of {', '.join(BENCHMARKS)} (default: all)")
    parser.add_argument("--data", type=Path, default=BENCH.parents[1] / "shared/data", help="the reference data")
    parser.add_argument("--against", type=Path, metavar="PROGRAM",
                        help="time an earlier constaudit instead of the peers; its bench_peers must lie beside it")
    arguments = parser.parse_args()
    data = arguments.data.resolve()
    if not data.is_dir():
        parser.error(f"the reference data is not in {data}")
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {min(unknown)}")
    jobs = [BENCHMARKS[name] for name in arguments.names or BENCHMARKS]
    if arguments.against:
        if arguments.names:
            parser.error("--against has its own list of work, and takes no names")
        jobs = [partial(against, arguments.against.resolve())]
    share_blas_kernels()
    print("| work | constaudit | peer | ratio | target | met |\n|---|---|---|---|---|---|")
    all_met = True
    for job in jobs:
        with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
            for row in job(data):
                print("|", " | ".join(row[:-1]), "|", "yes" if row.met else "**no**", "|", flush=True)
                all_met = all_met and row.met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
