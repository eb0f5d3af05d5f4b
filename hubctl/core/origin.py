"""Where on disk a network came from, so that nothing is written over it."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path


@dataclass(frozen=True)
class Origin:
    """The files that a network was read from. All paths are absolute."""

    files: tuple[Path, ...] = ()
    folder: Path | None = None  # the instance, if that is a folder whose tables were looked for
    tables: dict[str, Path] = field(default_factory=dict)  # the file of the flows, and so on

    def with_files(self, *files: Path) -> "Origin":
        """The same origin with further files."""
        return replace(self, files=(*self.files, *map(on_disk, files)))


def on_disk(path: Path) -> Path:
    """The absolute path of a file, or of the archive in `archive.zip/file.csv`."""
    path = path.absolute()
    archives = (outer for outer in path.parents if outer.is_file())
    return next(archives, path)


def is_same_file(one: Path, other: Path) -> bool:
    """Whether two paths lead to one file or folder, which need not exist yet."""
    return identity(one) == identity(other)


def identity(path: Path) -> tuple[int, int] | str:
    """A value that all spellings of a path share, and all links to its file."""
    real = os.path.realpath(path)
    try:
        status = Path(real).stat()
    except OSError:
        return os.path.normcase(real)
    if not status.st_ino:  # some file systems do not number their files
        return os.path.normcase(real)
    return status.st_dev, status.st_ino
