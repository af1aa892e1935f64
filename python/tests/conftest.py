import os
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A job that a shell starts in the background ignores SIGINT, and nothing could then interrupt a test's search.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def repository():
    """The clone, for its examples and docs. The tests may have been copied out of it."""
    return Path(os.environ.get("KNAPSACK_REPOSITORY") or Path(__file__).resolve().parents[2])


@pytest.fixture
def python():
    """Starts a script in a Python of its own, which is ended after the test."""
    started = []

    def start(script, **options):
        prelude = "import exact_knapsack as ek\nENDLESS = list(range(101, 161)), list(range(1, 61)), 900\n"
        command = [sys.executable, "-u", "-W", "error::ResourceWarning", "-c", prelude + textwrap.dedent(script)]
        started.append(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()
