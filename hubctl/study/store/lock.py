"""The lock that keeps a second run out of a folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hubctl.core import locks
from hubctl.core.errors import InputError


@contextmanager
def locked(folder: Path) -> Iterator[bool]:
    """Hold a folder's lock, and yield True; or yield False if its file system has no locks."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = locks.acquire(folder / ".lock")
    except locks.Taken:
        raise InputError(f"{folder}: another run is writing here") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot write here ({error.strerror})") from None
    if lock is None:
        yield False
        return
    try:
        for leftover in folder.rglob(".*.part"):  # of a run that was killed while it wrote
            leftover.unlink()
        yield True
    finally:
        lock.release()
