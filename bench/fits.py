"""The time to redo each report of PDG's fit program, with all its stages."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from timing import Cost, cost_of, in_turns


def fit_costs(program: Path, data: Path) -> Iterator[tuple[str, Cost]]:
    reports = sorted(data.glob("pdg/fits/*.fit"))
    costs = in_turns(5, *(partial(cost_of, [program, "adjust", path, "--pdg", "--json"]) for path in reports))
    return ((f"`adjust --pdg --json` on {path.name}", cost) for path, cost in zip(reports, costs))
