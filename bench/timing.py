"""The time and peak memory of whole commands."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def cost_of(command: Command, status: int = 0, on_one_core: bool = False) -> Cost:
    """Runs the command, which must end with this status. On one core, the time is the processor's, user and system."""
    environment = os.environ | ({"OPENBLAS_NUM_THREADS": "1"} if on_one_core else {})
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=log, env=environment)
        _, ended, usage = os.wait4(process.pid, 0)
        seconds = usage.ru_utime + usage.ru_stime if on_one_core else time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(ended)
        if process.returncode != status:
            log.seek(0)
            raise SystemExit(f"{command} ended with status {process.returncode}:\n{log.read().decode()}")
    return Cost(seconds, usage.ru_maxrss / 1024)


def reported_seconds(command: Command) -> list[float]:
    """For a peer that times itself."""
    return [float(word) for word in subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.split()]


def in_turns(rounds: int, *jobs: Callable[[], Cost]) -> list[Cost]:
    """Each job's median time and largest memory. They take turns, so that a busy spell hits all alike."""
    costs = zip(*([job() for job in jobs] for _ in range(rounds)))
    return [Cost(statistics.median(cost.seconds for cost in each), max(cost.mebibytes for cost in each))
            for each in costs]
