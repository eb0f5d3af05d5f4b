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
LONGEST_ENTRY = 130  # the most that Numba adds to a folder's path, for a file that it is writing


@cache
def cache_folder(module: str) -> Path | None:
    """The folder for a module's compiled kernels; None if there is nowhere to write.

    It lies in the package, or in the user's cache if the package is read-only or installed deep.
    """
    name = fingerprint(module, _PACKAGE)
    in_package = _PACKAGE / "methods" / "__pycache__" / name
    in_user_cache = user_cache_path("hubctl", False) / name
    folders = sorted([in_package, in_user_cache], key=_is_too_long)
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        folders.insert(0, Path(chosen).absolute() / name)
    if os.name == "nt":
        folders = [folder for folder in folders if not _is_too_long(folder)]
    return next(filter(_is_writable, folders), None)


def drop_damaged(folder: Path, kernel: str) -> None:
    """Delete those of a kernel's files whose content has no seal."""
    for path, seal_path in _files(folder, kernel):
        if not seal_path.exists():
            path.unlink(missing_ok=True)


def seal(folder: Path, kernel: str) -> None:
    """Mark a kernel's files, as they are now, as sound."""
    for _, seal_path in _files(folder, kernel):
        seal_path.touch()


def _files(folder: Path, kernel: str) -> Iterator[tuple[Path, Path]]:
    """A kernel's index and code, each with the seal that its content should have."""
    for path in folder.glob(f"*/*.{kernel}-*.nb[ic]"):
        with suppress(FileNotFoundError):  # another process has dropped it
            checksum = zlib.crc32(path.read_bytes())
            yield path, folder / f"{checksum:08x}"


def fingerprint(module: str, package: Path) -> str:
    """A short hash of the module's source and of all that it imports, at any depth."""
    sources: dict[str, bytes] = {}
    waiting = [module.removeprefix("hubctl.")]
    while waiting:
        name = waiting.pop()
        path = package.joinpath(*name.split(".")).with_suffix(".py")
        if name not in sources and path.is_file():
            sources[name] = path.read_bytes()
            waiting.extend(_imported(sources[name].decode()))
    joined = b"".join(sources[name] for name in sorted(sources))
    return hashlib.sha256(joined).hexdigest()[:10]


def _imported(source: str) -> Iterator[str]:
    """The dotted names in a source's imports that may be modules with kernels."""
    for parent, names in _IMPORT.findall(source):
        yield parent
        for name in re.findall(r"\w+", names):
            yield f"{parent}.{name}"


def _is_too_long(folder: Path) -> bool:
    return len(str(folder)) + LONGEST_ENTRY > LONGEST_PATH


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
