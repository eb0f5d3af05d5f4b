"""Where compiled kernels are kept, each in a file of its own.

Numba's cache notices a change in a kernel's own file, but not in the kernels that it calls, so an
upgrade would leave stale callers behind. Here a file is named after all the sources involved.
It starts with a checksum, since damaged code can crash the process.
"""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).parents[2]
# Kernels call only kernels, and take their types from `arrays`.
_IMPORT = re.compile(r"from (hubctl\.(?:methods[\w.]*|core\.arrays)) import (\([^)]*\)|.*)")
_HASH_LENGTH = 16


class Entry:
    """One kernel's file. The `identity` is all that its code depends on."""

    def __init__(self, kernel: str, identity: str) -> None:
        self.name = f"{kernel}-{_hash(identity.encode())}"

    def exists(self) -> bool:
        folder = cache_folder()
        return folder is not None and (folder / self.name).exists()

    def read(self) -> bytes | None:
        """The code, unless it is missing, damaged or still being written."""
        folder = cache_folder()
        if folder is None:
            return None
        try:
            content = (folder / self.name).read_bytes()
        except OSError:
            return None
        checksum, _, code = content.partition(b"\n")
        return code if checksum == _hash(code).encode() else None

    def write(self, code: bytes) -> None:
        """Keep the code, if there is a folder for it and room on the disk."""
        if folder := cache_folder():
            with suppress(OSError):
                (folder / self.name).write_bytes(_hash(code).encode() + b"\n" + code)


@cache
def cache_folder() -> Path | None:
    """The folder of the compiled kernels; None if there is nowhere to write.

    It lies in the package, or in the user's cache if the package is read-only.
    """
    places = [_PACKAGE / "methods" / "__pycache__", user_cache_path("hubctl", False)]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        places.insert(0, Path(chosen).absolute())
    return next(filter(_is_writable, (place / "kernels" for place in places)), None)


@cache
def fingerprint(module: str) -> str:
    """A hash of the module's source and of all that it imports, at any depth."""
    hashes: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in hashes and (source := _source(name)):
            hashes[name] = source.hash
            waiting.extend(source.imports)
    return _hash(repr(sorted(hashes.items())).encode())


class _Source(NamedTuple):
    """What a fingerprint takes from one module."""

    hash: str
    imports: list[str]


@cache
def _source(module: str) -> _Source | None:
    """A module of the package; None if the name is of something else."""
    _, *names = module.split(".")
    path = _PACKAGE.joinpath(*names).with_suffix(".py")
    if not path.is_file():
        return None
    content = path.read_bytes()
    return _Source(_hash(content), list(_imported(content.decode())))


def _imported(source: str) -> Iterator[str]:
    """The dotted names in a source's imports that may be modules with kernels."""
    for parent, names in _IMPORT.findall(source):
        yield parent
        for name in re.findall(r"\w+", names):
            yield f"{parent}.{name}"


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_HASH_LENGTH]


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
