import pytest

from parallel_mdvrp.algorithms.registry import MODULES
from parallel_mdvrp.core.jit.compile import cache_root
from tests.runner.processes import driver


@pytest.fixture
def toy(monkeypatch):
    monkeypatch.setitem(MODULES, "toy", "tests.runner.toy")


@pytest.fixture(scope="session")
def kernel_cache():
    """Lets processes with another home find the kernels that are compiled already."""
    return {"PMDVRP_CACHE": str(cache_root())}


@pytest.fixture(scope="session")
def repeatable():
    """The arguments of a run with recombination that must come out the same anywhere."""
    return ("run", "p15", "p18", "--agents", 5, "--iterations", 150_000, "--seed", 7)


@pytest.fixture(scope="session")
def on_one_core(tmp_path_factory, repeatable):
    folder = tmp_path_factory.mktemp("one-core") / "run"
    with driver(*repeatable, "--cores", 1, "--out", folder, "--json", PYTHONHASHSEED="1") as run:
        return folder, run.ends().stdout
