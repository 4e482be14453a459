import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")
gc.set_threshold(50_000)  # As the command does, since collections slow compiling.


@pytest.fixture(scope="session")
def public_data():
    """Gives a folder of the public benchmarks under PMDVRP_DATA, or skips the test."""

    def folder(name):
        root = os.environ.get("PMDVRP_DATA")
        if not root or not (Path(root) / name).exists():
            pytest.skip(f"PMDVRP_DATA holds no {name}")
        return Path(root) / name

    return folder


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Under `-n`, the tests that start Ray share one process, so that few clusters run at once."""
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent / "runner"):
            item.add_marker(pytest.mark.xdist_group("ray"))
