import os
import shutil

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from braess_core.network._solver.assign import compile_solver

threadpool_limits(1)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=300)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compile the solver once, before any worker or server of the tests needs it."""
    if not hasattr(session.config, "workerinput"):
        compile_solver()


@pytest.fixture
def program():
    """The path of a system program. Without it CI fails, and a laptop reports a skip."""

    def find(name):
        if path := shutil.which(name):
            return path
        return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")

    return find
