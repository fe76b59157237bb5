#!/usr/bin/env python3
"""Remakes data/adjustments/results by doing each built-in adjustment: remake_adjustments.py [OUTPUT_FOLDER]."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("CONSTAUDIT_BUILD", ROOT / "build")) / "constaudit"
LEAST_SHARE = 0.001

HEAD = """constaudit catalogue 1

# constaudit's own result for the adjustment {name}, and not CODATA's. scripts/remake_adjustments.py
# writes this file, so that a run need not repeat the fit.
#
#   choice = the most that another valid matrix of input correlations would move an unknown, in its uncertainties
#   unknown = key | value | uncertainty | label and share of each datum with a share of {least:.1%} or more
#   datum = label | fitted value | residual | self-sensitivity

[result]
"""


def fixed(number: float, decimals: int) -> str:
    return f"{round(number, decimals) + 0.0:.{decimals}f}"  # adding zero drops the sign of -0.0


def result_text(name: str, fit: dict[str, Any]) -> str:
    lines = [f"chi_squared = {fixed(fit['chi_squared'], 4)}", f"degrees_of_freedom = {fit['degrees_of_freedom']}"]
    if fit["choice_of_matrix"]:
        lines.append(f"choice = {fit['choice_of_matrix']['value']:.1e}")
    values = {value["key"]: value for value in fit["tables"][0]["values"]}
    for budget in fit["budgets"]:
        value = values[budget["key"]]
        shares = sorted((-round(part["share"], 4), part["label"]) for part in budget["shares"]
                        if abs(part["share"]) >= LEAST_SHARE)
        lines.append(f"unknown = {value['key']} | {value['value']} | {value['uncertainty']} | "
                     + ", ".join(f"{label} {fixed(-share, 4)}" for share, label in shares))
    lines += [f"datum = {datum['label']} | {datum['fitted']} | {fixed(datum['residual'], 3)} | "
              f"{fixed(datum['self_sensitivity'], 4)}" for datum in fit["residuals"]]
    return HEAD.format(name=name, least=LEAST_SHARE) + "\n".join(lines) + "\n"


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "data/adjustments/results"
    folder.mkdir(exist_ok=True)
    for path in sorted((ROOT / "data/adjustments").glob("*.catalogue")):
        fit = json.loads(subprocess.check_output([PROGRAM, "adjust", path, "--budget", "--json"]))
        (folder / path.name).write_text(result_text(path.stem, fit))
        print(f"Wrote {folder / path.name}")


if __name__ == "__main__":
    main()
