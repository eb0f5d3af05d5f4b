"""Where a module's compiled kernels are kept.

Numba notices a change in a kernel's own file, but not in the kernels that it calls, so an upgrade
would leave stale callers behind. Each folder is therefore named after all the sources involved.

Numba also trusts whatever it finds there, and a damaged file can crash the process. So each file
that it has written gets a seal: an empty file named after its checksum.
"""

import hashlib
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).parents[2]
# Kernels call only kernels, and take their types from `arrays`.
_IMPORT = re.compile(r"from hubctl\.(methods[\w.]*|core\.arrays) import (\([^)]*\)|.*)")

LONGEST_PATH = 259  # on Windows
LONGEST_ENTRY = 130  # of what Numba adds to a folder's path, for a file that it is writing


@cache
def cache_folder(module: str) -> Path | None:
    """None if there is nowhere to write. A deep installation keeps its kernels with the user's."""
    name = fingerprint(module, _PACKAGE)
    folders = [_PACKAGE / "methods" / "__pycache__" / name, user_cache_path("hubctl", False) / name]
    folders.sort(key=_is_too_long)
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        folders.insert(0, Path(chosen).absolute() / name)
    usable = (folder for folder in folders if os.name != "nt" or not _is_too_long(folder))
    return next(filter(_is_writable, usable), None)


def drop_damaged(folder: Path, kernel: str) -> None:
    for path, mark in _files(folder, kernel):
        if not mark.exists():
            path.unlink(missing_ok=True)


def seal(folder: Path, kernel: str) -> None:
    for _, mark in _files(folder, kernel):
        mark.touch()


def _files(folder: Path, kernel: str) -> Iterator[tuple[Path, Path]]:
    """A kernel's index and code, each with the seal that its content should have."""
    for path in folder.glob(f"*/*.{kernel}-*.nb[ic]"):
        with suppress(FileNotFoundError):  # another process has dropped it
            yield path, folder / f"{zlib.crc32(path.read_bytes()):08x}"


def fingerprint(module: str, package: Path) -> str:
    """Of the module's source and of all that it imports, at any depth."""
    sources: dict[str, bytes] = {}
    waiting = [module.removeprefix("hubctl.")]
    while waiting:
        name = waiting.pop()
        path = package.joinpath(*name.split(".")).with_suffix(".py")
        if name not in sources and path.is_file():
            sources[name] = path.read_bytes()
            for parent, parts in _IMPORT.findall(sources[name].decode()):
                waiting += [parent, *(f"{parent}.{part}" for part in re.findall(r"\w+", parts))]
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()[:10]


def _is_too_long(folder: Path) -> bool:
    return len(str(folder)) + LONGEST_ENTRY > LONGEST_PATH


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
