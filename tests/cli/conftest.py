import shutil

import pytest

from mirror import Mirror
from support import DATA, run

SKIPPED = 77  # what CTest is told to show as skipped


def pytest_sessionfinish(session, exitstatus):
    if exitstatus == 0 and session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped"):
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
def history(data, tmp_path_factory):
    """A folder with the database and report of every CODATA release and the PDG listings. Only read it."""
    folder = tmp_path_factory.mktemp("history")
    run("ingest", data / "codata/web2022/corr2022_matrix.csv", "--source", "CODATA", "--release", "2022", cwd=folder)
    run("run", data / "codata/nist", data / "pdg/listings", cwd=folder)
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
def mirror(data, monkeypatch):
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    server = Mirror(data).start()
    yield server
    server.shutdown()
    server.server_close()
