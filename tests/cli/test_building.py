"""The scripts that install and build, a packager's flags, and the rule that keeps the code portable."""

import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from support import BUILD, ROOT

TOOLS_OF_THE_SCRIPTS = "bash cat chmod cmp cp dirname env grep mkdir nproc rm sleep tail tee".split()
MAKES_AN_ENVIRONMENT = 'mkdir -p "$4"'


class Checkout:
    """A copy of the scripts, on a system where every installer and builder is a stand-in that notes its calls."""

    def __init__(self):
        self.root = Path.cwd()
        shutil.copytree(ROOT / "scripts", "scripts")
        shutil.copy(ROOT / "environment.yml", ".")
        Path("bin").mkdir()
        for tool in TOOLS_OF_THE_SCRIPTS:
            Path("bin", tool).symlink_to(shutil.which(tool))
        self.add("dpkg-query")
        self.add("sudo", '[[ $1 == --validate ]] || exec "$@"')
        self.add("cmake", '[[ $1 != --build ]] || { echo "#!$BASH" >"$2/constaudit"; chmod +x "$2/constaudit"; }')

    def add(self, name, script=""):
        tool = Path("bin", name)
        tool.write_text(f'#!{shutil.which("bash")}\necho {name} "$@" >>{self.root}/calls\n{script}\n')
        tool.chmod(0o755)

    def run(self, packages, status=0):
        Path("calls").write_text("")
        result = subprocess.run(["scripts/run"], env={"PATH": str(self.root / "bin"), "CONSTAUDIT_PACKAGES": packages},
                                capture_output=True, text=True, check=False)
        assert (result.returncode, result.stdout) == (status, ""), result.stderr
        return result.stderr

    def calls(self, name):
        return [line.split()[1:] for line in Path("calls").read_text().splitlines() if line.split()[0] == name]


@pytest.fixture
def checkout():
    return Checkout()


@pytest.mark.parametrize("release, packages", [
    ('ID=debian\nVERSION_ID="12"\n', "apt"), ('ID=debian\nVERSION_ID="13"\n', "conda"),
    ('ID=ubuntu\nID_LIKE=debian\nVERSION_ID="24.04"\n', "conda"), (None, "conda")])
def test_only_debian_12_gets_its_own_packages(release, packages):
    if release:
        Path("os-release").write_text(release)
    script = 'source "$0"; usual_packages os-release'
    assert subprocess.check_output(["bash", "-c", script, ROOT / "scripts/packages.sh"], text=True).strip() == packages


def test_apt_is_waited_for_while_another_program_holds_a_lock(checkout):
    checkout.add("apt-get", '[[ -e $2.tried ]] || { : >"$2.tried"; echo "E: Could not get lock" >&2; exit 100; }')
    assert checkout.run("apt").count("Waiting for another program") == 2
    assert [call[1] for call in checkout.calls("apt-get")] == ["update", "update", "install", "install"]
    assert "libflint-dev" in checkout.calls("apt-get")[-1]


def test_another_failure_of_apt_is_shown_at_once(checkout):
    checkout.add("apt-get", 'echo "E: No space left on device" >&2; exit 100')
    assert "No space left" in checkout.run("apt", status=2)
    assert len(checkout.calls("apt-get")) == 1 and checkout.calls("cmake") == []


@pytest.mark.parametrize("tools", [("micromamba", "mamba", "conda"), ("mamba", "conda"), ("conda",)], ids="+".join)
def test_the_environment_is_made_by_the_quickest_tool_and_again_only_when_it_changes(checkout, tools):
    for tool in tools:
        checkout.add(tool, MAKES_AN_ENVIRONMENT)
    checkout.run("conda")
    assert [len(checkout.calls(tool)) for tool in tools] == [1] + [0] * (len(tools) - 1)
    assert checkout.calls(tools[0])[0][-1].endswith("/environment.yml")
    checkout.run("conda")
    assert checkout.calls(tools[0]) == []
    Path("environment.yml").write_text("dependencies: [cmake]\n")
    checkout.run("conda")
    assert len(checkout.calls(tools[0])) == 1


def test_without_conda_it_says_what_to_install_and_can_be_told_to_install_nothing(checkout):
    said = checkout.run("conda", status=2)
    assert "Install micromamba" in said and "CONSTAUDIT_PACKAGES=none" in said and checkout.calls("cmake") == []
    checkout.run("none")
    assert len(checkout.calls("cmake")) == 2 and checkout.calls("dpkg-query") == []
    assert "must be apt, conda or none" in checkout.run("pip", status=2)


def compiler():
    return re.search(r"(?m)^CMAKE_CXX_COMPILER:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text())[1]


def configure(*options, **environment):
    inherited = {name: value for name, value in os.environ.items() if name not in ("CXXFLAGS", "LDFLAGS")}
    return subprocess.run(["cmake", "-S", ROOT, "-B", ".", "-G", "Ninja", f"-DCMAKE_CXX_COMPILER={compiler()}",
                           *options], env=inherited | environment, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("options, flags, levels", [
    ([], "-g", {"-O2", "-O1", "-Og"}), ([], "-g -Os", {"-Os"}), (["-DCMAKE_BUILD_TYPE=None"], "-g", set()),
    (["-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_FLAGS_RELEASE=-O3"], "-g", {"-O3"})])
def test_we_choose_how_to_optimise_only_if_the_builder_does_not(options, flags, levels):
    result = configure(*options, CXXFLAGS=flags)
    assert result.returncode == 0, result.stderr
    commands = [shlex.split(entry["command"]) for entry in json.loads(Path("compile_commands.json").read_text())]
    assert all("-g" in words for words in commands)
    assert {word for words in commands for word in words if word.startswith(("-O", "--param"))} == levels


@pytest.mark.parametrize("options, environment, named", [
    ([], {"CXXFLAGS": "-O2 -ffast-math"}, "-ffast-math"), ([], {"LDFLAGS": "-Ofast"}, "-Ofast"),
    (["-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_FLAGS_RELEASE=-fassociative-math"], {}, "-fassociative-math")])
def test_a_flag_that_would_void_the_proofs_is_refused(options, environment, named):
    result = configure(*options, **environment)
    assert result.returncode != 0 and f"has {named}, which would void the proofs" in " ".join(result.stderr.split())


@pytest.mark.parametrize("flag", ["-ffast-math", "-ffinite-math-only"])
def test_such_a_flag_is_refused_also_when_cmake_does_not_see_it(flag):
    result = subprocess.run([compiler(), "-std=c++20", "-fsyntax-only", flag, "-xc++", ROOT / "core/platform/ieee.hpp"],
                            capture_output=True, text=True, check=False)
    assert result.returncode != 0 and "the proofs need IEEE 754" in result.stderr


NOT_PORTABLE = re.compile("|".join([
    r"long double|\bLDBL_|\bstrtold\b|\bstold\b|_[gs]et_ld\b|\b(sqrt|pow|exp|log|fabs|ldexp)l\(",
    r"(\d\.\d*|\d[ep][-+]?\d+)L\b",  # a literal of that type
    r"<(linux/\w+|malloc|endian|byteswap|sys/(epoll|eventfd|inotify|prctl|sendfile|syscall|sysinfo|random))\.h>",
    r'"/(proc|sys)/|__linux__|__GLIBC__|__builtin_cpu_|\benviron\b|\bst_[amc]tim\b',
    r"\b(O_TMPFILE|O_PATH|O_DIRECT|F_OFD_\w+|MADV_\w+|MAP_POPULATE|RENAME_\w+)\b",
    r"\b(memfd_create|pipe2|dup3|accept4|renameat2|statx|mallopt|malloc_trim|mremap|(posix_)?fallocate|fdatasync"
    r"|posix_fadvise|copy_file_range|syncfs|getrandom|gettid|get_nprocs|sched_\w+|secure_getenv|dlmopen|dlinfo)\("]))


def test_what_not_every_system_has_is_only_in_core_platform():
    def uses(path):
        return [found[0] for found in NOT_PORTABLE.finditer(re.sub(r"(?m)(^|\s)//.*", "", path.read_text()))]

    folders = [folder for folder in ROOT.iterdir() if not folder.name.startswith(("build", "."))]
    found = {str(path.relative_to(ROOT)): uses(path) for folder in folders for path in folder.rglob("*.[ch]pp")}
    assert "long double" in found["core/platform/extended.hpp"] and "pipe2(" in found["core/platform/system.cpp"]
    del found["tests/cli/fault_injector.cpp"]  # it stands in for Linux's own calls
    assert {path: words for path, words in found.items() if words and not path.startswith("core/platform/")} == {}
