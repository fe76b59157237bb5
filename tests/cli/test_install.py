"""The installed program, the Debian package and the library."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support import BUILD, CXXFLAGS, ROOT, query, run, system_tool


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
    output = output_of("./example")
    assert output.startswith("indefinite: smallest eigenvalue -0.000453532\nrounding explains it\n")
    assert "m_e = 9.10938e-31 +- 2.8" in output and "r(m_e, alpha) = -0.99999" in output
    assert "Ry = 10973731.56815" in output and "warning" not in output
    lines = output_of("./example", ROOT / "examples/table.csv").splitlines()
    assert lines[0] == "table: 3 quantities, 1 negative eigenvalue(s)"
    assert query("constaudit.db", "SELECT rounding FROM audit_summary WHERE table_name = 'table'") == [("explains",)]
    assert Path("report/report.pdf").is_file()


def test_the_installed_headers_need_no_other_library(prefix):
    headers = list((prefix / "include/constaudit").iterdir())
    included = {name for path in headers for name in re.findall(r'#include [<"](.*)[>"]', path.read_text())}
    assert {name for name in included if "." in name} == {f"constaudit/{path.name}" for path in headers} - {
        "constaudit/constaudit.hpp"}


def test_the_library_gives_the_json_of_each_command(prefix):
    Path("CMakeLists.txt").write_text((ROOT / "examples/library/CMakeLists.txt").read_text())
    shutil.copy(ROOT / "tests/cli/library_json.cpp", "example.cpp")
    output_of("cmake", "-S", ".", "-B", "built", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}",
              f"-DCMAKE_CXX_FLAGS={CXXFLAGS}")
    output_of("cmake", "--build", "built")
    program = Path("built/example").resolve()
    for side in ("library", "program"):
        shutil.copytree(ROOT / "examples", f"{side}/examples")
    commands = {
        "check": ["check", "examples/table.csv"],
        "check_code": ["check", "examples/constants.h", "--against", "CODATA"],
        "show": ["show", "e", "h"],
        "diff": ["diff", "2014", "2018"],
        "recover": ["recover", "--release", "1998"],
        "rebuild": ["rebuild", "--release", "2010"],
        "export": ["export", "--release", "2018", "-o", "out.npz"],
        "round": ["round", "examples/result.csv"],
        "judge": ["round", "examples/result.csv", "--digits", "2"],
        "repair": ["repair", "examples/table.csv", "--method", "within-rounding", "--published-digits", "3",
                   "-o", "out.csv"],
        "propagate": ["propagate", "examples/result.csv", "--release", "2014", "--input", "T = 300.0(5)",
                      "-f", "V = k_B*T/e", "-f", "U = offset + T*slope", "--coverage", "0.99"],
        "adjust": ["adjust", "codata-2018", "--without", "muonic"],
        "run": ["run", "examples/table.csv"],
        "sql": ["sql", "SELECT release, min_eigenvalue FROM negative_cases"],
        "verify": ["verify", "report"],
        "withdraw": ["withdraw", "local", "examples", "table"]}
    kernels = {"OPENBLAS_CORETYPE": "Nehalem"} if os.uname().machine == "x86_64" else {}  # the same for both
    for name, command in commands.items():
        assert output_of(program, name, cwd="library", env={**os.environ, **kernels}) == run(
            *command, "--json", cwd="program", status=(0, 1), env=kernels).stdout, name
    assert output_of(program, "respelled") == ("there is no input 'x'; give it with input=, or take the constants "
                                               "from a release=")


def test_the_man_page_and_completion_know_the_commands(prefix):
    page = subprocess.run([system_tool("man"), "--warnings", "-l", prefix / "share/man/man1/constaudit.1.gz"],
                          capture_output=True, text=True, env={**os.environ, "LC_ALL": "C.UTF-8"}, check=True)
    assert page.stderr == "" and "--keep-aliases" in page.stdout
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _constaudit; echo "${COMPREPLY[@]}"'
    completion = prefix / "share/bash-completion/completions/constaudit"
    assert output_of("bash", "-c", script, completion, "constaudit", "rep").split() == ["repair", "report"]
    assert output_of("bash", "-c", script, completion, "constaudit", "run", "--fam").split() == [
        "--family-pairs"]


@pytest.mark.debian_package
def test_the_package_has_its_dependencies_and_runs_the_main_job_by_itself():
    output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    (package,) = Path().glob("constaudit_*.deb")
    depends = output_of("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libsqlite3", "libflint", "poppler-utils", "fonts-linuxlibertine"))
    assert all(name in depends for name in ("libxml2", "libcurl", "libarchive", "libopenblas", "libpango", "libssl"))
    assert "-dev" not in depends
    output_of("dpkg-deb", "--raw-extract", package, "root")
    assert sorted(os.listdir("root/DEBIAN")) == ["control", "md5sums", "shlibs", "triggers"]
    assert Path("root/DEBIAN/triggers").read_text() == "activate-noawait ldconfig\n"
    program = Path("root/usr/bin/constaudit").resolve()
    assert "exact from 2018" in " ".join(output_of(program, "run").split())
    output_of(program, "verify", "report")
    assert output_of("/usr/bin/python3", "-c", "import constaudit; print(constaudit.codata(2018)['c'].value)",
                     env={"PYTHONPATH": "root/usr/lib/python3/dist-packages"}) == "299792458.0\n"
    assert str(ROOT / "data").encode() not in program.read_bytes()

    service = Path("root/usr/lib/systemd/system/constaudit.service").read_text()
    for option in re.findall(r"--[a-z-]+", re.search("ExecStart=(.*)", service)[1]):
        assert option in output_of(program, "run", "--help")
    assert Path("root/usr/lib/systemd/system/constaudit.timer").is_file()
    assert "DynamicUser" not in service and "StateDirectoryMode=0755" in service  # or only root could read the report
    user = re.search("^User=(.*)", service, re.MULTILINE)[1]
    assert Path("root/usr/lib/sysusers.d/constaudit.conf").read_text().split()[:2] == ["u", user]


def test_no_source_file_names_a_shared_library():
    sources = [path for part in ("audit", "cli", "core", "db", "ingest", "library", "pipeline", "reports")
               for path in (ROOT / part).rglob("*.?pp")]
    assert sources and [path for path in sources if re.search(r"lib[\w.-]+\.so", path.read_text())] == []
