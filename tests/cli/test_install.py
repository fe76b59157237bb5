"""The installed program, the Debian package and the library."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from support import BUILD, CXXFLAGS, ROOT


def output_of(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    output_of("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def test_the_library_example_builds_against_the_installed_package(prefix):
    output_of("cmake", "-S", prefix / "share/doc/constaudit/examples/library", "-B", ".", "-G", "Ninja",
              f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_CXX_FLAGS={CXXFLAGS}")
    output_of("cmake", "--build", ".")
    assert output_of("./example").startswith("indefinite: smallest eigenvalue -0.000453532\nrounding explains it\n")
    assert os.listdir(prefix / "include/constaudit") == ["constaudit.hpp"]


def test_the_man_page_and_completion_know_the_commands(prefix):
    page = subprocess.run(["man", "--warnings", "-l", prefix / "share/man/man1/constaudit.1.gz"], capture_output=True,
                          text=True, env={**os.environ, "LC_ALL": "C.UTF-8"}, check=True)
    assert page.stderr == "" and "--keep-aliases" in page.stdout
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _constaudit; echo "${COMPREPLY[@]}"'
    completion = prefix / "share/bash-completion/completions/constaudit"
    assert output_of("bash", "-c", script, completion, "constaudit", "rep").split() == ["report", "repair"]
    assert output_of("bash", "-c", script, completion, "constaudit", "run", "--fa").split() == ["--fail-on"]


def test_the_package_has_its_dependencies_and_runs_the_main_job_by_itself():
    output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    (package,) = Path().glob("constaudit_*.deb")
    depends = output_of("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libsqlite3", "libflint", "poppler-utils", "fonts-linuxlibertine"))
    sources = " ".join(path.read_text() for part in ("audit", "core", "ingest", "reports")
                       for path in (ROOT / part).rglob("*.?pp"))
    loaded_lazily = re.findall(r'LazyLibrary k\w+\{"[^"]+", "([^"]+)"', sources)
    assert loaded_lazily and set(loaded_lazily) <= set(re.split("[, ]+", depends.strip()))
    assert "-dev" not in depends
    output_of("dpkg-deb", "--extract", package, "root")
    program = Path("root/usr/bin/constaudit").resolve()
    assert "exact from 2018" in " ".join(output_of(program, "run").split())
    output_of(program, "verify", "report")
    assert str(ROOT / "data").encode() not in program.read_bytes()

    service = Path("root/usr/lib/systemd/system/constaudit.service").read_text()
    for option in re.findall(r"--[a-z-]+", re.search("ExecStart=(.*)", service)[1]):
        assert option in output_of(program, "run", "--help")
    assert Path("root/usr/lib/systemd/system/constaudit.timer").is_file()
