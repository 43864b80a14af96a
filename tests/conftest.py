import pytest
from hypothesis import HealthCheck, settings

from aqcm_graph.runtime.workers import Workers
from tests.shared_data import matched, unchecked_references

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def work():
    with Workers(progress=False) as running:
        yield running


SLOW = (
    "test_notebooks",
    "test_dask",
    "test_processes",
    "test_surroundings",
    "_as_a_process",
    "browser",
    "networkx_suite",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if any(part in item.nodeid for part in SLOW):
            item.add_marker("slow")


def pytest_addoption(parser):
    parser.addoption("--require-references", action="store_true", help="fail unless every reference test passed")
    parser.addoption("--require-browser", action="store_true", help="fail the browser tests that would skip")
    parser.addoption("--firefox", metavar="PROGRAM", help="run the browser tests in this Firefox, not in Chromium")


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    matched.update(getattr(node, "workeroutput", {}).get("matched", ()))


def pytest_sessionfinish(session):
    """With the option, a reference that no passing test was held to fails the run, whatever kept the test out."""
    if hasattr(session.config, "workeroutput"):  # one of xdist's processes, which has seen only some of the tests
        session.config.workeroutput["matched"] = sorted(matched)
    elif session.config.getoption("--require-references") and (missed := unchecked_references()):
        print(f"\nno test passed against the references {', '.join(missed)}")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
