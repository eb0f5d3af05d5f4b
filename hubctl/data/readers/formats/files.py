"""Files as they are downloaded: plain, compressed, or inside an archive."""

import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import Any

from hubctl.core.errors import InputError
from hubctl.data.readers.formats.compression import read_unpacked

MAX_FILE_BYTES = 200 * 2**20  # of one file, once it is unpacked
MAX_ARCHIVE_BYTES = 1000 * 2**20  # of all files in an archive or workbook
ARCHIVE_SUFFIXES = (".zip", ".tar")

_COMPRESSED = {".gz": "", ".gzip": "", ".bz2": "", ".xz": "", ".tgz": ".tar"}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)


@dataclass(frozen=True)
class File:
    name: str  # inside the instance, as `trips.csv` or `export.zip/trips.csv`
    open: Callable[[], Any]

    @classmethod
    def at(cls, path: Path, name: str | None = None) -> "File":
        return cls(name or str(path), partial(path.open, "rb"))

    def __str__(self) -> str:
        return self.name

    @cached_property
    def unpacked_name(self) -> PurePosixPath:
        name = PurePosixPath(self.name)
        return name.with_suffix(_COMPRESSED.get(name.suffix.lower(), name.suffix))

    @property
    def stem(self) -> str:
        return self.unpacked_name.stem

    @property
    def suffix(self) -> str:
        return self.unpacked_name.suffix.lower()

    @cached_property
    def start(self) -> bytes:
        """Enough to tell its format by. Nothing if it cannot be read."""
        try:
            return self._unpacked(400)
        except InputError:
            return b""

    def read(self, limit: int = MAX_FILE_BYTES) -> bytes:
        content = self._unpacked(limit + 1)
        if len(content) > limit:
            raise InputError(f"{self}: its content is over the limit of {limit // 2**20} MB")
        return content

    def members(self) -> list["File"]:
        """Of an archive. They are read from memory, and nothing is written to disk."""
        content = io.BytesIO(self.read())
        with self._explained():
            archive: Any
            if self.suffix == ".tar":
                archive = tarfile.TarFile(fileobj=content)
                listed = [(one.name, one.size, one) for one in archive if one.isfile()]
                _check_end(archive, content)
            else:
                archive = zipfile.ZipFile(content)
                listed = [(one.filename, one.file_size, one) for one in archive.infolist()]
        check_unpacked_size(sum(size for _, size, _ in listed), self)
        opener = archive.extractfile if self.suffix == ".tar" else archive.open
        return [
            File(f"{self}/{name.removeprefix('./')}", partial(opener, member))
            for name, _, member in sorted(listed, key=lambda member: member[0])
            if not name.endswith("/") and not any(map(is_hidden, PurePosixPath(name).parts))
        ]

    def _unpacked(self, size: int) -> bytes:
        with self._explained(), self.open() as stream:
            return read_unpacked(stream, size)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, *_DAMAGE) as error:
            cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
            raise InputError(f"{self}: {cause}") from None
        except RuntimeError:  # what zipfile raises for both
            cause = "it has a password or a rare kind of compression; unpack it first"
            raise InputError(f"{self}: {cause}") from None


def _check_end(archive: tarfile.TarFile, content: io.BytesIO) -> None:
    """Require the zeros that end a tar file. `tarfile` takes any damaged header for the end."""
    content.seek(archive.offset)
    rest = content.read()
    if not rest or rest.strip(b"\0"):
        raise tarfile.ReadError("its list of files breaks off")


def is_hidden(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX"))


def check_unpacked_size(size: int, file: File) -> None:
    if size > MAX_ARCHIVE_BYTES:
        limit = MAX_ARCHIVE_BYTES // 2**20
        raise InputError(f"{file}: it unpacks to more than the limit of {limit:,} MB")
