import os
import shutil

import pytest

from mirror import Mirror
from small_stand_ins import small_cases
from stand_ins import made_up_cases, write_files, write_published
from support import DATA, STANDING_IN, go_without, run

SKIPPED = 77  # CTest shows the file as skipped, so this is only for one in which nothing ran


def pytest_sessionfinish(session, exitstatus):
    outcomes = session.config.pluginmanager.get_plugin("terminalreporter").stats
    if exitstatus == 0 and outcomes.get("skipped") and not outcomes.get("passed"):
        session.exitstatus = SKIPPED


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        go_without(f"the reference data is not in {DATA}")
    return DATA


@pytest.fixture(scope="session")
def cases(data):
    return data.parent / "cases"


@pytest.fixture(scope="session")
def published(request, tmp_path_factory):
    """As `data`, for a test that holds on the stand-ins too: it gets those where the real files are missing."""
    return write_published(tmp_path_factory.mktemp("published")) if STANDING_IN else request.getfixturevalue("data")


@pytest.fixture(scope="session")
def samples(request, tmp_path_factory):
    """The same for `cases`."""
    if STANDING_IN:
        return write_files(tmp_path_factory.mktemp("samples"), made_up_cases() | small_cases())
    return request.getfixturevalue("cases")


@pytest.fixture(scope="session")
def history(published, tmp_path_factory):
    """A folder with the database and report of every CODATA release and the PDG listings. Only read it."""
    folder = tmp_path_factory.mktemp("history")
    run("ingest", published / "codata/web2022/corr2022_matrix.csv", "--source", "CODATA", "--release", "2022",
        cwd=folder)
    run("run", published / "codata/nist", published / "pdg/listings", cwd=folder)
    return folder


@pytest.fixture
def database(history):
    return history / "constaudit.db"


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("catalogue")
    return folder, run("run", cwd=folder).stdout


@pytest.fixture
def catalogue(first_run, tmp_path):
    """The scratch folder, holding the database and report of the built-in catalogue."""
    shutil.copytree(first_run[0], tmp_path, dirs_exist_ok=True)
    return tmp_path


@pytest.fixture
def mirror(published, monkeypatch):
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    server = Mirror(published).start()
    yield server
    server.shutdown()
    server.server_close()
