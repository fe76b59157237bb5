"""Times this build against an earlier one, on the work that every release can do."""

import subprocess
from collections.abc import Callable, Iterator
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import NamedTuple

from inputs import copy_releases, corrcoef_files, first_run_of, unpack_yaml_archive, write_small_table
from timing import Command, Cost, cost_of, in_turns, reported_seconds


class Work(NamedTuple):
    name: str
    rounds: int
    cost_with: Callable[[Path], Cost]  # the program


def each_of(commands: list[Command], status: int = 0) -> Callable[[Path], Cost]:
    return lambda program: Cost(sum(cost_of([program, *command], status).seconds for command in commands), 0)


def recoveries(data: Path, program: Path) -> Cost:
    """Before the releases were built in, `recover` always fitted afresh, and had no option for it."""
    usage = subprocess.run([program, "recover", "--help"], capture_output=True, text=True, check=True).stdout
    afresh = ["--afresh"] if "--afresh" in usage else []
    if not Path("loaded.db").exists():
        cost_of([program, "ingest", data / "codata/nist", "--db", "loaded.db"])
    return each_of([["recover", *afresh, "--db", "loaded.db", "--release", path.stem[-4:]]
                    for path in corrcoef_files(data)])(program)


def censuses(data: Path, program: Path) -> Cost:
    _, ours = reported_seconds([program.parent / "bench_peers", "census", data / "codata/nist/corrcoef2006.txt"])
    return Cost(ours, 0)


def work_on(data: Path) -> Iterator[Work]:
    nist, large = data / "codata/nist", data / "invalid/bccd16.csv.gz"
    spectrum = ["check", "--checks", "spectrum"]
    yield Work("`run` on NIST's files, from nothing", 7, partial(first_run_of, folder=nist))
    yield Work("`run` again", 21, each_of([["run", nist]]))
    yield Work("`recover --afresh`, six releases", 7, partial(recoveries, data))
    yield Work("`adjust codata-2018 --json`", 21, each_of([["adjust", "codata-2018", "--json"]]))
    yield Work("`run` on the YAML files of many-tables", 7,
               partial(first_run_of, folder=unpack_yaml_archive(data).resolve()))
    yield Work("`check --checks spectrum`, six releases", 21,
               each_of([[*spectrum, path] for path in corrcoef_files(data)], status=1))
    yield Work("`check` on a 4 × 4", 101, each_of([["check", write_small_table().resolve()]], status=1))
    yield Work("the census of 2006", 3, partial(censuses, data))
    yield Work("`repair` of 2014", 21, each_of([["repair", nist / "corrcoef2014.txt", "-o", "repaired.csv"]]))
    yield Work("`check --checks spectrum` on bccd16", 3, each_of([[*spectrum, large]], status=1))
    yield Work("`run` on ten times the releases", 3,
               partial(first_run_of, folder=copy_releases(data, Path("many"), 10).resolve()))


def times_against(earlier: Path, program: Path, data: Path) -> Iterator[tuple[str, float, float]]:
    """The name of each work, this program's time, and the earlier one's. Each has its own folder and database."""
    def in_folder(folder: str, work: Work, which: Path) -> Cost:
        Path(folder).mkdir(exist_ok=True)
        with chdir(folder):
            return work.cost_with(which)

    for work in work_on(data):
        now, then = in_turns(work.rounds, partial(in_folder, "now", work, program),
                             partial(in_folder, "then", work, earlier))
        yield work.name, now.seconds, then.seconds
