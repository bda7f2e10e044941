import gc
import os
import runpy
import shutil
import threading
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.support.absences import missing
from tests.support.services import postgresql

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
# As a reference, MNE would spend a minute compiling to save a second. Servers get the default.
os.environ.setdefault("MNE_USE_NUMBA", "false")
gc.set_threshold(20_000, 20, 20)


def pytest_configure(config):
    """A step gives way to all else in its session, which must not include the other tests."""
    if hasattr(config, "workerinput"):
        os.setsid()


def pytest_addoption(parser):
    parser.addoption(
        "--postgresql",
        action="store_true",
        help="start PostgreSQL, and run on it the tests that use the database and no browser",
    )


def is_worth_repeating(item):
    fixtures = {"db", "transactional_db", "live_server", "django_db_setup"}
    uses = item.get_closest_marker("django_db") or fixtures & set(item.fixturenames)
    return uses and "chromium_path" not in item.fixturenames  # a browser adds no query


def is_brief(name):
    return name.startswith("tests/analysis/") and not name.startswith("tests/analysis/pipelines/")


def pytest_collection_modifyitems(config, items):
    """Slow files go first and brief ones last, so that all cores finish at about the same time."""
    if config.getoption("postgresql"):
        config.hook.pytest_deselected(
            items=[item for item in items if not is_worth_repeating(item)]
        )
        items[:] = filter(is_worth_repeating, items)
    slow = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: (item.path not in slow, is_brief(item.nodeid)))


def pytest_collection_finish():
    """Every library is imported by now, and the collector would walk them all again and again."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session")
def shared_data():
    if not SHARED_DATA.is_dir():
        missing("needs the public sample files in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session")
def chromium_path():
    first = os.environ.get("SYLVIAN_CHROMIUM", "chromium-headless-shell")
    names = (first, "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None) or missing("needs Chromium on PATH")


@pytest.fixture(scope="session")
def postgresql_server():
    with postgresql() as server:
        yield server


@pytest.fixture(scope="session", autouse=True)
def private_data_dir(tmp_path_factory):
    """No test may touch the user's own data folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SYLVIAN_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request, tmp_path_factory):
    """SQLite in a file, as the product has it, or with --postgresql a server of this process's own.

    In memory, a live server's threads share one connection, and a second one fails on a locked
    table at once, where on a file it waits.
    """
    from django.conf import settings
    from django.db import connections

    database = settings.DATABASES["default"]
    if request.config.getoption("postgresql"):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("DATABASE_URL", request.getfixturevalue("postgresql_server").url())
            product = runpy.run_path(find_spec("sylvian_platform.settings").origin)
        database.update({"OPTIONS": {}} | product["DATABASES"]["default"])
        # A test is one transaction, and may compute for long inside it.
        limits = database["OPTIONS"].get("options", "")
        database["OPTIONS"]["options"] = f"{limits} -c idle_in_transaction_session_timeout=0"
        connections["default"] = connections.create_connection("default")
    else:
        database["TEST"]["NAME"] = str(tmp_path_factory.mktemp("database") / "test.sqlite3")
        database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"


@pytest.fixture(autouse=True)
def last_requests_answered(request):
    """A closed browser leaves requests under way, which must not write into the next test."""
    is_served = "live_server" in request.fixturenames
    if is_served:
        request.getfixturevalue("transactional_db")  # so that it is emptied only after this
    yield
    for thread in threading.enumerate() if is_served else ():
        if "process_request_thread" in thread.name:
            thread.join(120)
            assert not thread.is_alive(), "The live server is still answering."
