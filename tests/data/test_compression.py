"""A packed file gives all its rows, or an error."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import numpy as np
import pytest

from hubctl import InputError, load_network
from hubctl.data.readers.formats.files import File
from tests.data.towns import DISTANCES, PLAIN, assert_towns, square, text, write

PACKERS = {"gz": gzip, "bz2": bz2, "xz": lzma}
LINES = PLAIN.encode().splitlines(keepends=True)
HALVES = b"".join(LINES[:7]), b"".join(LINES[7:])


def folder_with(folder, suffix, flows):
    (folder / f"flows.csv.{suffix}").write_bytes(flows)
    return write(folder, {"distances": square(DISTANCES)})


def flipped(content, position):
    return content[:position] + bytes([content[position] ^ 0xFF]) + content[position + 1 :]


@pytest.mark.parametrize("suffix", PACKERS)
@pytest.mark.parametrize("padding", [0, 4, 200_000])
def test_every_stream_is_read_whatever_the_padding(tmp_path, suffix, padding):
    packed = b"".join(PACKERS[suffix].compress(half) + bytes(padding) for half in HALVES)
    assert_towns(load_network(folder_with(tmp_path, suffix, packed)))


@pytest.mark.parametrize("suffix", PACKERS)
def test_long_streams(tmp_path, suffix):
    content = np.random.default_rng(0).bytes(150_000) + bytes(300_000)
    path = tmp_path / f"long.{suffix}"
    path.write_bytes(PACKERS[suffix].compress(content) * 2)
    assert File.at(path).read() == content * 2
    assert File.at(path).start == content[:400]


@pytest.mark.parametrize("suffix", PACKERS)
def test_a_damaged_later_stream_is_named(tmp_path, suffix):
    first, second = map(PACKERS[suffix].compress, HALVES)
    with pytest.raises(InputError, match=rf"flows\.csv\.{suffix}: it is damaged or cut short"):
        load_network(folder_with(tmp_path, suffix, first + flipped(second, 0)))


@pytest.mark.parametrize("suffix", PACKERS)
def test_no_damage_to_a_later_stream_loses_rows(tmp_path, suffix):
    first, second = map(PACKERS[suffix].compress, HALVES)
    damaged = [flipped(second, position) for position in range(len(second))]
    cut = [second[:length] for length in range(1, len(second))]
    path = tmp_path / f"flows.csv.{suffix}"
    for rest in damaged + cut:
        path.write_bytes(first + rest)
        try:
            content = File.at(path).read()
        except InputError:
            continue
        assert content == PLAIN.encode()  # the damage hit a time stamp or the like


def test_a_damaged_file_in_a_zip(tmp_path):
    path = tmp_path / "net.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("flows.csv", PLAIN)
        archive.writestr("distances.csv", text(square(DISTANCES)))
    path.write_bytes(path.read_bytes().replace(b"Cove,Bay,210", b"Cove,Bay,211"))
    with pytest.raises(InputError, match="damaged or cut short"):
        load_network(path)


@pytest.mark.parametrize("damage", ["header", "cut in the header", "cut before it"])
def test_a_tar_does_not_lose_its_later_tables(tmp_path, damage):
    tables = {"flows": PLAIN, "distances": text(square(DISTANCES)), "nodes": "name,hub_cost\n"}
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, content in tables.items():
            member = tarfile.TarInfo(f"{name}.csv")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content.encode()))
    whole = buffer.getvalue()
    last = whole.index(b"nodes.csv")
    damaged = {
        "header": flipped(whole, last),
        "cut in the header": whole[: last + 100],
        "cut before it": whole[:last],
    }
    (tmp_path / "net.tar").write_bytes(damaged[damage])
    with pytest.raises(InputError, match="damaged or cut short"):
        load_network(tmp_path / "net.tar")
