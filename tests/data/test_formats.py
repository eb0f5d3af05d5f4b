"""Archives, binary tables and GeoJSON read like the plain files that they stand for."""

import bz2
import gzip
import json
import lzma
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest

import hubctl
from hubctl import InputError, load_network
from hubctl.data.readers import limits
from hubctl.data.readers.formats import extras, files
from hubctl.data.readers.formats.files import File
from tests.data.test_files import DISTANCES as TURKISH_DISTANCES
from tests.data.test_files import EXPECTED, SAVED_AS
from tests.data.test_layouts import TNTP
from tests.data.test_workbooks import MATRIX, TRIPS
from tests.data.towns import (
    DISTANCES,
    FLOWS,
    NAMES,
    PLAIN,
    assert_noted,
    assert_towns,
    described,
    read,
    square,
    text,
    write,
)


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("name", SAVED_AS)
def test_packed_files_as_people_save_them(tmp_path, name):
    flows = SAVED_AS[name] if isinstance(SAVED_AS[name], bytes) else SAVED_AS[name].encode()
    (tmp_path / "flows.csv.gz").write_bytes(gzip.compress(flows))
    zipped(tmp_path / "distances.zip", {"export.csv": TURKISH_DISTANCES, "readme.txt": "Hello"})
    assert load_network(tmp_path).flows.tolist() == EXPECTED
    members = {
        "net/flows.csv": flows,
        "net/distances.csv": TURKISH_DISTANCES,
        "__MACOSX/flows.csv": "?",
    }
    path = zipped(tmp_path / "download.zip", members)
    assert load_network(path).flows.tolist() == described(path).flows.tolist() == EXPECTED


@pytest.mark.parametrize(("suffix", "pack"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_one_packed_file(tmp_path, suffix, pack):
    for name, content in (
        ("list.csv", TRIPS.to_csv()),
        ("layout.txt", text([4, *FLOWS, *DISTANCES], " ")),
    ):
        (path := tmp_path / f"{name}.{suffix}").write_bytes(pack.compress(content.encode()))
        assert_towns(load_network(path))


@pytest.mark.parametrize("kind", ["zip", "gztar"])
def test_a_whole_folder_in_an_archive(tmp_path, kind):
    (folder := tmp_path / "net" / "scenarios").mkdir(parents=True)
    write(folder, {"high": square(2 * FLOWS)})
    digest = read(folder.parent).digest
    assert load_network(shutil.make_archive(tmp_path / "net", kind, folder.parent)).digest == digest
    (folder := tmp_path / "tntp").mkdir()
    digest = load_network(write(folder, TNTP)).digest
    assert load_network(shutil.make_archive(tmp_path / "tntp", kind, folder)).digest == digest


def test_a_backup_beside_the_tables_changes_nothing(tmp_path):
    zipped(tmp_path / "backup.zip", {"flows.csv": "old", "nodes.csv": "name\nElm"})
    (tmp_path / "flows.csv.gz").write_bytes(gzip.compress(b"old"))
    assert_towns(read(tmp_path), "backup.zip is not used", "flows.csv.gz is not used")


def test_limits_hold_for_what_is_unpacked(tmp_path, monkeypatch):
    (path := tmp_path / "flows.csv.gz").write_bytes(gzip.compress(bytes(2**20)) * 201)
    with pytest.raises(InputError, match="limit of 200 MB"):
        load_network(path)
    monkeypatch.setattr(files, "MAX_ARCHIVE_BYTES", 2**20)
    with pytest.raises(InputError, match="limit of 1 MB"):
        load_network(zipped(tmp_path / "net.zip", {"a.csv": bytes(2**20), "b.csv": "1"}))


@pytest.mark.parametrize("name", ["flows.csv.gz", "net.zip"])
def test_a_download_that_was_cut_short(tmp_path, name):
    whole = (
        zipped(tmp_path / name, {"a.csv": PLAIN}).read_bytes()
        if "zip" in name
        else gzip.compress(PLAIN.encode())
    )
    (tmp_path / name).write_bytes(whole[:-30])
    with pytest.raises(InputError, match="cut short"):
        load_network(tmp_path / name)


@pytest.mark.parametrize("kind", ["parquet", "feather"])
def test_columnar_files(tmp_path, monkeypatch, kind):
    pytest.importorskip("pyarrow")
    trips = TRIPS.assign(at=pd.Timestamp("2030-01-01"), tags=[[1]] * len(TRIPS))
    getattr(trips, f"to_{kind}")(path := tmp_path / f"flows.{kind}")
    assert_towns(load_network(path), "'at' is not used", "tags")
    getattr(MATRIX.reset_index(), f"to_{kind}")(prices := tmp_path / f"distances.{kind}")
    assert_towns(load_network(tmp_path))
    assert (
        hubctl.solve(path, revenue=prices, alpha=0, hub_cost=0).objective
        == (FLOWS * DISTANCES).sum()
    )
    monkeypatch.setattr(limits, "MAX_CELLS", 50)
    with pytest.raises(InputError, match="limit of 50 cells"):
        load_network(path)
    monkeypatch.setattr(extras, "find_spec", lambda _: None)
    with pytest.raises(InputError, match=r"needs pyarrow; `pip install 'hubctl\[parquet\]'`"):
        load_network(path)


def omx(path, zones=None, **matrices):
    with pytest.importorskip("h5py").File(path, "w") as file:
        for name, matrix in matrices.items():
            file[f"data/{name}"] = matrix
        if zones:
            file["lookup/taz"] = zones
    return path


@pytest.mark.parametrize("zones", [None, [7, 3, 11, 5], [name.encode() for name in NAMES]])
def test_omx(tmp_path, zones):
    network = load_network(omx(tmp_path / "all.omx", zones, trips=FLOWS, SOV_DIST=DISTANCES))
    assert_towns(network)
    assert network.names[1] == (str(zones[1]).strip("b'") if zones else "2")
    (folder := tmp_path / "model").mkdir()
    omx(folder / "demand.omx", zones, am=FLOWS)
    omx(folder / "skims.omx", zones, dist=DISTANCES, time=DISTANCES / 2)
    assert_towns(load_network(folder))
    assert described(folder).matrices["times"][0, 1] == 15
    omx(folder / "demand.omx", zones, am=FLOWS, pm=FLOWS)
    with pytest.raises(InputError, match="sheet: am"):
        load_network(folder)


def ring(x, y, size):
    return [[x, y], [x + size, y], [x + size, y + size], [x, y + size], [x, y]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_zones_as_geojson(tmp_path, encoding):
    shapes = [
        ("Point", [1, 2, 300]),
        ("Polygon", [ring(0, 0, 4)[::-1], ring(0, 0, 2)]),
        ("MultiPolygon", [[ring(0, 0, 2)], [ring(10, 0, 2)]]),
        ("Polygon", [[[179, 0], [-177, 0], [-177, 2], [179, 2], [179, 0]]]),
    ]
    features = [
        {
            "properties": {"NAME": name, "capacity": 5},
            "geometry": {"type": kind, "coordinates": shape},
        }
        for name, (kind, shape) in zip(NAMES, shapes, strict=True)
    ]
    content = json.dumps({"type": "FeatureCollection", "features": features})
    (tmp_path / "districts.geojson").write_text(content, encoding)
    network = read(tmp_path, distances=None)
    assert np.allclose(network.coordinates, [[1, 2], [7 / 3, 7 / 3], [6, 1], [-179, 1]])
    assert network.geographic and network.capacity[0] == 5
    for slip, message in (("null", "feature 1: a coordinate"), ("200", "off the globe")):
        (tmp_path / "districts.geojson").write_text(content.replace("2, 300", slip), encoding)
        with pytest.raises(InputError, match=message):
            load_network(tmp_path)
    (tmp_path / "districts.geojson").write_text(content[:-9], encoding)
    with pytest.raises(InputError, match=r"districts.geojson, line 1: not valid JSON"):
        load_network(tmp_path)


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_workbooks_get_advice(tmp_path, suffix):
    (path := tmp_path / f"flows.{suffix}").write_bytes(b"PK\x03\x04")
    for instance in (path, tmp_path):
        with pytest.raises(InputError, match=r"save it as \.xlsx"):
            load_network(instance)
    assert_noted(read(tmp_path), f"flows.{suffix}")


@pytest.mark.parametrize("level", range(1, 10))
def test_bzip2_is_unpacked_at_every_level(level, tmp_path):
    (path := tmp_path / "flows.csv.bz2").write_bytes(bz2.compress(b"from,to,flow", level))
    assert File.at(path).read() == b"from,to,flow"
