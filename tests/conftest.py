import os

import pytest
from hypothesis import HealthCheck, settings

from tools.lab import chromium, find_chromium, jupyter_lab

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("needs Chromium on PATH, or its path in the environment variable CHROMIUM")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def lab_server(browser):
    with jupyter_lab(browser) as lab:
        yield lab


@pytest.fixture
def lab(lab_server):
    """`lab.open_cells(...)` and `lab.open_lesson("04")` run a notebook and return its Playwright page."""
    yield lab_server
    lab_server.close_notebook()
