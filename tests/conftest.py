import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

import shellfem  # noqa: F401  (loads the BLAS whose threads are limited below)

settings.register_profile("quick", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True, scope="module")
def _one_thread():
    """The test models are too small to gain from threads."""
    with threadpool_limits(1):
        yield
