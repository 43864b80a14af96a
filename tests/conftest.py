import pytest
from hypothesis import HealthCheck, settings

from aqcm_graph.work import Work

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def work():
    with Work(progress=False) as running:
        yield running
