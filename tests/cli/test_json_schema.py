"""What the commands print with --json fits docs/schema.json, which names every field."""

import json
import shlex
import shutil
from pathlib import Path

import jsonschema
import pytest

from support import ROOT, run_json

SCHEMA = json.loads((ROOT / "docs/schema.json").read_text())
FILES = {
    "wrong.csv": "1\n0.9,1\n0.9,-0.9,1\n",
    "asymmetric.csv": "1,0.5\n0.1,1\n",
    "covariance.csv": "1.0e-20\n-5.9e-9,1.0e4\n-4.9e-11,1.0e2,1.0\n",
    "singular.csv": "1\n1,1\n"}
COMMANDS = [
    ("check", f"check table.csv result.csv reprint.csv {' '.join(FILES)}"),
    ("check", "check table.csv --checks spectrum"),
    ("check", "check evaluation.endf"),
    ("check_against", "check constants.h reprint.csv --against CODATA"),
    ("propagate", "propagate result.csv --release 2014 -f 'y = slope*me' -f 'z = 2*y' -f 'w = c'"),
    ("propagate", "propagate --input 'x = 1.0(1) m, dof 5' -f 'y = x in cm' --monte-carlo 2000"),
    ("propagate", "propagate observations.csv --per-observation -f 'R = U/I'"),
    ("propagate", "rebuild --release 2010"),
    ("propagate", "round result.csv"),
    ("round", "round result.csv --digits 2"),
    ("adjust", "adjust lifetimes.csv --pdg"),
    ("adjust", "adjust sources.csv"),
    ("adjust", "adjust fractions.csv --constraint a+b+c=1"),
    ("adjust", "adjust lifetimes.csv --random-effects"),
    ("adjust", "adjust codata-2018 --without muonic --budget"),
    ("repair", "repair table.csv -o out.csv"),
    ("repair", "repair table.csv -o out.csv --method within-rounding"),
    ("recover", "recover --release 1998"),
    ("show", "show alpha"),
    ("show", "show e rp"),
    ("diff", "diff 2014 2018"),
    ("export", "export --release 2018 -o out.csv"),
    ("run", "run wrong.csv asymmetric.csv"),
    ("run", "ingest table.csv"),
    ("notice", "report --notice CODATA:2010:selected"),
    ("withdraw", "withdraw CODATA 2010 selected"),
    ("verify", "verify report")]


def test_it_is_a_valid_schema():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("definition, command", COMMANDS)
def test_a_command_prints_what_the_schema_says_and_no_more(catalogue, definition, command):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    for name, text in FILES.items():
        Path(name).write_text(text)
    closed = {name: {"additionalProperties": False, **part} for name, part in SCHEMA["$defs"].items()}
    validator = jsonschema.Draft202012Validator({"$defs": closed, "$ref": f"#/$defs/{definition}"})
    errors = validator.iter_errors(run_json(*shlex.split(command), status=(0, 1)))
    assert sorted({f"{error.json_path}: {error.message[:200]}" for error in errors}) == []
