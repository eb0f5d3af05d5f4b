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
from typing import Any, NamedTuple

from hubctl.core.errors import InputError
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.compression import read_unpacked

MAX_FILE_BYTES = 200 * 2**20  # of one file, once it is unpacked
MAX_ARCHIVE_BYTES = 1000 * 2**20  # of all files in an archive or workbook
ARCHIVE_SUFFIXES = (".zip", ".tar")

_COMPRESSED = {".gz": "", ".gzip": "", ".bz2": "", ".xz": "", ".tgz": ".tar"}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)


@dataclass(frozen=True)
class File:
    """A file on disk or in an archive, which reads as its content if it is compressed."""

    name: str  # inside the instance, as `trips.csv` or `export.zip/trips.csv`
    open: Callable[[], Any]
    parts: tuple["File", ...] = ()  # if it is a folder that holds one table; it begins as the first

    @classmethod
    def at(cls, path: Path, name: str | None = None) -> "File":
        """The file at a path, which messages call `name`."""
        return cls(name or str(path), partial(path.open, "rb"))

    def __str__(self) -> str:
        return self.name

    @cached_property
    def unpacked_name(self) -> PurePosixPath:
        """Its name without a suffix such as .gz."""
        name = PurePosixPath(self.name)
        return name.with_suffix(_COMPRESSED.get(name.suffix.lower(), name.suffix))

    @property
    def stem(self) -> str:
        """Its title: `trips` for `trips.csv.gz`."""
        return self.unpacked_name.stem

    @property
    def suffix(self) -> str:
        """The suffix of its content: `.csv` for `trips.csv.gz`."""
        return self.unpacked_name.suffix.lower()

    @cached_property
    def start(self) -> bytes:
        """Its first bytes, enough to tell its format by. Nothing if it cannot be read."""
        try:
            return self._unpacked(400)
        except InputError:
            return b""

    def read(self, limit: int = MAX_FILE_BYTES) -> bytes:
        """Its whole content, unless that has more bytes than the limit."""
        content = self._unpacked(limit + 1)
        if len(content) > limit:
            raise FileError(self, f"its content is over the limit of {limit // 2**20} MB")
        return content

    def members(self) -> list["File"]:
        """The files in an archive. They are read from memory, and nothing is written to disk."""
        content = io.BytesIO(self.read())
        with self._explained():
            members = _tar_members(content) if self.suffix == ".tar" else _zip_members(content)
        check_unpacked_size(sum(member.size for member in members), self)
        return [
            File(f"{self}/{member.name.removeprefix('./')}", member.open)
            for member in sorted(members, key=lambda member: member.name)
            if not any(map(is_hidden, PurePosixPath(member.name).parts))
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
            raise FileError(self, cause) from None
        except RuntimeError:  # what zipfile raises for both
            cause = "it has a password or a rare kind of compression; unpack it first"
            raise FileError(self, cause) from None


class _Member(NamedTuple):
    """A file as its archive lists it."""

    name: str
    size: int
    open: Callable[[], Any]


def _zip_members(content: io.BytesIO) -> list[_Member]:
    archive = zipfile.ZipFile(content)
    files = [one for one in archive.infolist() if not one.is_dir()]
    return [_Member(one.filename, one.file_size, partial(archive.open, one)) for one in files]


def _tar_members(content: io.BytesIO) -> list[_Member]:
    archive = tarfile.TarFile(fileobj=content)
    files = [one for one in archive if one.isfile()]
    _check_end(archive, content)
    return [_Member(one.name, one.size, partial(archive.extractfile, one)) for one in files]


def _check_end(archive: tarfile.TarFile, content: io.BytesIO) -> None:
    """Require the zeros that end a tar file. `tarfile` takes any damaged header for the end."""
    content.seek(archive.offset)
    rest = content.read()
    if not rest or rest.strip(b"\0"):
        raise tarfile.ReadError("its list of files breaks off")


def is_hidden(name: str) -> bool:
    """Whether a file or folder of this name is one that programs keep for themselves."""
    return name.startswith((".", "~$", "__MACOSX"))


def check_unpacked_size(size: int, file: File) -> None:
    """Refuse a file that unpacks to too many bytes."""
    if size > MAX_ARCHIVE_BYTES:
        limit = MAX_ARCHIVE_BYTES // 2**20
        raise FileError(file, f"it unpacks to more than the limit of {limit:,} MB")
