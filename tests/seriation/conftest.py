import numpy  # noqa: F401  Its BLAS must be loaded to be limited.
import pytest
from threadpoolctl import threadpool_limits


@pytest.fixture(autouse=True, scope="module")
def one_blas_thread():
    """Idle BLAS threads spin, and would take a core from the real-time tests that run beside these."""
    with threadpool_limits(1, "blas"):
        yield
