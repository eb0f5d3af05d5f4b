"""The benchmark files that may not be redistributed: fetched once, checked and cached."""

import ftplib
import hashlib
import os
import shutil
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from hubctl.core.errors import InputError

TIMEOUT = 30  # seconds that a server may stay silent

_HOST = "https://raw.githubusercontent.com"
# Where a file comes from, or else all files of its folder.
_SOURCES = {
    "ap": "yassibra/HLP_Dataset/cc55b6ab33a31982a52cc0565cec202e24f72f2f/HLP-Dataset",
    "ap/AP75.txt": "mcroboredo/Hub-Location-Instances/35a18b4e135be7c383dc8db4b102bd609a40b579",
    "turkish": "fjzs/turkey_network/566d94772b84063da7d2177a3534d73ba3d40389/src/data",
    "large": "czet88/Benders_4_Quadratic_Facility_Location/"
    "b9f1feb185b202fd870152468915ff3f7eecf251/Data",
}


@cache
def checksums() -> dict[str, str]:
    """The SHA-256 sum of each benchmark file, by its name such as ap/10.3."""
    lines = (Path(__file__).parent / "bundled" / "SHA256SUMS").read_text().splitlines()
    return {name: checksum for checksum, name in map(str.split, lines)}


def cache_folder() -> Path:
    """The folder that downloads go to."""
    import pooch

    return Path(os.environ.get("HUBCTL_CACHE") or pooch.os_cache("hubctl"))


def data_folder() -> Path:
    """The folder that benchmark files are read from."""
    own = os.environ.get("HUBCTL_DATA")
    return Path(own) if own else cache_folder()


def address(name: str) -> str:
    """The URL of a benchmark file."""
    if mirror := os.environ.get("HUBCTL_MIRROR"):
        return f"{mirror.rstrip('/')}/{name}"
    folder, file = name.split("/")
    return f"{_HOST}/{_SOURCES.get(name, _SOURCES[folder])}/{file}"


def is_present(name: str) -> bool:
    """Whether an intact copy of a benchmark file is at hand."""
    return _is_intact(data_folder() / name, name)


def fetch(name: str) -> Path:
    """The path of a checked copy of a benchmark file, downloaded if need be."""
    path = data_folder() / name
    if _is_intact(path, name):
        return path
    if os.environ.get("HUBCTL_DATA"):
        fault = "does not match its checksum" if path.exists() else "is missing"
        raise InputError(f"{path} {fault} (the folder comes from HUBCTL_DATA)")
    path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=path.parent) as folder:
        copy = Path(folder, path.name)
        _download(address(name), copy)
        if not _is_intact(copy, name):
            raise InputError(f"{address(name)} does not match its checksum; it was not kept")
        copy.replace(path)
    return path


def _download(url: str, path: Path) -> None:
    import pooch

    downloader = pooch.FTPDownloader if url.startswith("ftp://") else pooch.HTTPDownloader
    failures: tuple[type[Exception], ...] = (ValueError, *ftplib.all_errors)  # OSError is one
    try:
        downloader(timeout=TIMEOUT)(url, str(path), None)
    except failures as error:
        raise InputError(
            f"could not download {url} ({type(error).__name__}); when offline, "
            "use `hubctl data import DIR` or set HUBCTL_DATA"
        ) from None


def import_folder(folder: Path) -> list[str]:
    """Copy the benchmark files found in a folder to the cache, and return their names."""
    found = [name for name in checksums() if (folder / name).is_file()]
    if not found:
        raise InputError(f"{folder}: no benchmark files; expected ap/10.3, turkish/data.xlsx, ...")
    for name in found:
        if not _is_intact(folder / name, name):
            raise InputError(f"{folder / name} does not match its checksum; nothing was imported")
    for name in found:
        target = cache_folder() / name
        if not _is_intact(target, name):
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(folder / name, target)
    return found


def _is_intact(path: Path, name: str) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == checksums()[name]
