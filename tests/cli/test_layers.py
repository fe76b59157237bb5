"""The folders depend on each other as docs/architecture.md says."""

import graphlib
import re

import pytest

from support import ROOT, run

MAY_INCLUDE = {
    "core": set(),
    "ingest": {"core"},
    "audit": {"core"},
    "db": {"core"},
    "reports": {"core", "db"},
    "pipeline": {"core", "ingest", "audit", "db", "reports"},
    "cli": {"core", "reports", "pipeline"},
    "library": {"core", "ingest", "audit", "reports", "pipeline", "constaudit"},
    "python": {"constaudit"}}
ENGINE = ("core", "ingest", "audit", "db", "reports", "pipeline")


def includes_in(folder):
    return [(path, name) for path in (ROOT / folder).rglob("*.?pp")
            for name in re.findall(r'(?m)^#include "(.*)"', path.read_text())]


@pytest.mark.parametrize("layer", MAY_INCLUDE)
def test_a_layer_includes_only_those_below_it(layer):
    found = includes_in(layer)
    assert found and [(path, name) for path, name in found
                      if name.split("/")[0] not in {layer, *MAY_INCLUDE[layer]}] == []


def test_the_parts_of_the_mathematics_form_no_cycle():
    needs = {}
    for path, name in includes_in("audit"):
        user, used = path.relative_to(ROOT).parts, name.split("/")
        if used[0] == "audit" and len(user) == len(used) == 3 and user[1] != used[1]:
            needs.setdefault(user[1], set()).add(used[1])
    order = list(graphlib.TopologicalSorter(needs).static_order())
    assert order.index("propagation") < order.index("release")


def test_the_engine_leaves_the_spelling_of_options_to_its_caller():
    commands = re.findall(r"(?m)^  ([a-z]+)  ", run("--help").stdout)
    flags = set(re.findall(r"--([a-z][a-z-]*)", " ".join(run(command, "--help").stdout for command in commands)))
    named = set()
    for path in (path for layer in ENGINE for path in (ROOT / layer).rglob("*.?pp")):
        code = re.sub(r"(?m)^\s*//.*", "", path.read_text())
        named.update(re.findall(r'\b(?:option|require_within)\("([\w-]+)"', code))
        for text in re.findall(r'"((?:[^"\\\n]|\\.)*)"', re.sub(r'"\s*\n\s*"', "", code)):
            outside_commands = re.sub(r"constaudit [a-z]+ --[a-z-]+", "", text)
            assert not flags & set(re.findall(r"(?<![\w-])--([a-z][a-z-]*)", outside_commands)), (path, text)
    assert len(named) > 30 and named <= flags
