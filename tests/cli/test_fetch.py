"""Only servers on loopback are asked."""

import hashlib
import socket
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from threading import Thread

import pytest

from parallel_mdvrp.formats.benchmarks.fetching import fetch_files
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.errors import InputError, RunError
from tests.command_line import pmdvrp

CHECKSUMS = {name: hashlib.sha256(b"1 2").hexdigest() for name in ("a", "b")}


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def serve():
    with HTTPServer(("127.0.0.1", 0), SimpleHTTPRequestHandler) as server:

        def address_of(folder):
            server.RequestHandlerClass = partial(SimpleHTTPRequestHandler, directory=folder)
            return f"http://127.0.0.1:{server.server_port}"

        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield address_of
        server.shutdown()


def test_fetch_gets_all_33_instances(serve, public_data, tmp_path):
    mirror = serve(public_data("cordeau"))
    done = pmdvrp("fetch", "cordeau", "--mirror", mirror, env={"PMDVRP_DATA": str(tmp_path)})
    assert "33 downloaded" in done.stdout
    assert "downloading 33 of 33" in done.stderr
    assert read(tmp_path / "cordeau/pr10").best_known == 2867.26


def test_offline_is_said_in_one_line(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        mirror = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        env = {"PMDVRP_DATA": str(tmp_path)}
        done = pmdvrp("fetch", "cordeau", "--mirror", mirror, env=env, status=3)
    assert "Are you offline?" in done.stderr.splitlines()[-1]
    assert list((tmp_path / "cordeau").iterdir()) == []


def test_only_right_files_are_kept_and_a_second_try_goes_on(serve, tmp_path):
    folder = tmp_path / "data"
    fetch = partial(fetch_files, serve(tmp_path), CHECKSUMS, folder, print)
    (tmp_path / "a").write_bytes(b"1\r\n2\r\n")
    with pytest.raises(RunError, match="/b: the server answered 404"):
        fetch()
    (tmp_path / "b").write_text("1 3")
    with pytest.raises(RunError, match="/b: the checksum is wrong"):
        fetch()
    assert [path.name for path in folder.iterdir()] == ["a"]
    (tmp_path / "b").write_text("1 2")
    assert fetch() == (folder, 1, 1)
    (folder / "a").write_text("edited")
    with pytest.raises(InputError, match="left as they are"):
        fetch()
    assert (folder / "a").read_text() == "edited"
