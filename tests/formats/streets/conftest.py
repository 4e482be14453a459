import pytest

from parallel_mdvrp.formats.streets import servers, service


@pytest.fixture(autouse=True)
def own_cache_and_no_pauses(tmp_path, monkeypatch):
    monkeypatch.setattr(servers, "BACKOFF_SECONDS", 0.0)
    monkeypatch.setattr(service, "QUIET_SECONDS", 0.0)
    monkeypatch.setenv("PMDVRP_CACHE", str(tmp_path / "cache"))
