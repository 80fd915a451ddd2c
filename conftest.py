"""Settings shared by the tests, the doctests and the parity checks."""

import os
import sys

import pytest
from hypothesis import settings

from parity_checks.r_session import r_has

SIMULATIONS = ("test_coverage.py", "test_simulations.py", "test_paper_simulations.py")
os.environ["MPLBACKEND"] = "Agg"
# The workers inherit these; with a pool of threads each they would fight over the cores.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--require-r",
        default="",
        metavar="PACKAGES",
        help="comma-separated R packages whose live checks must run: fail instead of skipping",
    )
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")
    parser.addoption("--redraw", action="store_true", help="keep the figures of the docs' examples")


def pytest_configure(config):
    config.addinivalue_line("markers", "live_r(*packages): runs R; skipped without the packages")
    config.addinivalue_line("markers", "slow: a long sweep or simulation, which CI always runs")


def pytest_runtest_setup(item):
    is_slow = item.get_closest_marker("slow") or item.path.name in SIMULATIONS
    if is_slow and not item.config.getoption("--slow"):
        pytest.skip("slow: pass --slow")
    required = item.config.getoption("--require-r").split(",")
    for marker in item.iter_markers("live_r"):
        for package in marker.args:
            if not r_has(package):
                stop = pytest.fail if package in required else pytest.skip
                stop(f"needs rpy2, R and the R package {package}")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")
