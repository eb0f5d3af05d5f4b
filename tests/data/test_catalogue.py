import hashlib
import re
import socket
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pytest

from hubctl import InputError, load_network
from hubctl.data.benchmarks import downloads


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """One file, served on loopback."""
    (tmp_path / "served/ap").mkdir(parents=True)
    (tmp_path / "served/ap/10.3").write_text("figures")
    server = HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    )
    threading.Thread(target=server.serve_forever, daemon=True).start()
    monkeypatch.setattr(
        downloads, "checksums", lambda: {"ap/10.3": hashlib.sha256(b"figures").hexdigest()}
    )
    monkeypatch.setenv("HUBCTL_MIRROR", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("HUBCTL_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.delenv("HUBCTL_DATA")
    yield tmp_path / "served/ap/10.3"
    server.shutdown()
    server.server_close()


def test_a_download_is_cached(mirror):
    assert downloads.fetch("ap/10.3").read_text() == "figures"
    mirror.unlink()
    assert downloads.fetch("ap/10.3").read_text() == "figures"


def test_a_changed_or_missing_download_is_refused(mirror):
    mirror.write_text("other figures")
    with pytest.raises(InputError, match="checksum"):
        downloads.fetch("ap/10.3")
    mirror.unlink()
    with pytest.raises(InputError, match="hubctl data import"):
        downloads.fetch("ap/10.3")
    assert not downloads.is_present("ap/10.3")


def test_a_silent_server_is_given_up(mirror, monkeypatch):
    monkeypatch.setattr(downloads, "TIMEOUT", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("HUBCTL_MIRROR", f"http://127.0.0.1:{silent.getsockname()[1]}")
        with pytest.raises(InputError, match=r"could not download .*Timeout"):
            downloads.fetch("ap/10.3")


def test_a_bad_address_is_not_called_a_wrong_checksum(mirror, monkeypatch):
    monkeypatch.setenv("HUBCTL_MIRROR", "no-scheme")
    with pytest.raises(InputError, match="could not download"):
        downloads.fetch("ap/10.3")


def test_import_fills_the_cache(mirror):
    assert downloads.import_folder(mirror.parents[1]) == ["ap/10.3"]
    assert downloads.is_present("ap/10.3")


def test_a_data_folder_is_never_downloaded_into(tmp_path, monkeypatch):
    monkeypatch.setenv("HUBCTL_DATA", str(tmp_path))
    with pytest.raises(InputError, match=r"is missing .*HUBCTL_DATA"):
        load_network("ap10")


def test_cab():
    network = load_network("cab25")
    assert (network.flows.sum(), network.names[16]) == (8_540_006, "New York")
    assert np.array_equal(load_network("CAB10").distances, network.distances[:10, :10])
    assert load_network("cab100-40").size == 40


def test_ap_and_turkish(benchmark_data):
    loose, tight = load_network("ap10LT"), load_network("ap10TT")
    assert loose.factors == {"collection": 3, "alpha": 0.75, "distribution": 2}
    assert (
        np.array_equal(loose.capacity, tight.capacity)
        and loose.hub_cost.sum() < tight.hub_cost.sum()
    )
    assert set(load_network("ap75").hub_cost) <= set(load_network("ap100").hub_cost)
    assert (load_network("tr81").candidate.sum(), load_network("tr81").index("istanbul")) == (
        16,
        33,
    )


def test_the_large_networks_have_their_authors_distances(benchmark_data):
    named, file = load_network("zcj250"), load_network(downloads.fetch("large/250IIIi.txt"))
    assert named.factors == {"collection": 1, "alpha": 0.2, "distribution": 1}
    assert np.array_equal(named.distances, 5 * file.distances)
    assert np.array_equal(named.hub_cost, file.hub_cost) and named.hub_cost.shape == (250,)


def test_each_file_has_an_address_at_a_fixed_commit(monkeypatch):
    monkeypatch.delenv("HUBCTL_MIRROR", raising=False)
    for name in downloads.checksums():
        assert re.search(rf"/[0-9a-f]{{40}}/(.+/)?{name.split('/')[1]}$", downloads.address(name))


def test_generated_networks():
    network = load_network("set1-100L")
    outflow = network.flows.sum(axis=1)
    assert [(outflow > 100).sum(), (outflow > 10).sum()] == [2, 40]
    assert (
        network.digest == load_network("set1-100L-0").digest != load_network("set1-100L-1").digest
    )
    assert (load_network("set1-100T").capacity < network.capacity).all()


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'cab25'"):
        load_network("cba25")
