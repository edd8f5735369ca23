import os

import pytest
from hypothesis import settings

# Two test processes share the cores, and threads inside each would only get in the way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="add browser, install and long tests")


def pytest_collection_modifyitems(config, items):
    """Slow tests run on request, or when their file or folder is named."""
    if config.getoption("--slow") or config.args_source == pytest.Config.ArgsSource.ARGS:
        return
    slow = [i for i in items if i.get_closest_marker("slow") or i.path.parent.name == "browser"]
    config.hook.pytest_deselected(items=slow)
    items[:] = [item for item in items if item not in slow]


@pytest.fixture(autouse=True, scope="session")
def _nothing_leaves_the_tests(tmp_path_factory):
    """No test writes to the user's own folder, and downloads are off until they are replayed."""
    os.environ["COMMODITY_RISK_HOME"] = str(tmp_path_factory.mktemp("home"))
    os.environ["COMMODITY_RISK_DOWNLOADS"] = "off"


@pytest.fixture
def replay(tmp_path, monkeypatch):
    from tests.replay import replaying

    with replaying(tmp_path) as publishers:
        for name, value in publishers.environment.items():
            monkeypatch.setenv(name, value)
        yield publishers
