"""The lock that keeps a second run out of a folder."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from hubctl.core.errors import InputError

# What network and cluster file systems answer when they have no locks.
NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL)


@contextmanager
def locked(folder: Path) -> Iterator[bool]:
    """Hold a folder's lock, and yield True; or yield False if its file system has no locks.

    The operating system releases the lock, however the run ends.
    """
    lock = _acquire(folder)
    if lock is None:
        yield False
        return
    try:
        for leftover in folder.rglob(".*.part"):  # of a run that was killed while it wrote
            leftover.unlink()
        yield True
    finally:
        lock.release()


def _acquire(folder: Path) -> BaseFileLock | None:
    options: dict[str, Any] = {}
    if hasattr(FileLock, "fallback_to_soft"):
        # Later versions of filelock would fall back on a marker file, which a killed run leaves.
        options["fallback_to_soft"] = False
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / ".lock", **options)
        lock.acquire(timeout=0)
    except Timeout:
        # Early versions of filelock take a refused lock for a busy one.
        if _has_locks(folder):
            raise InputError(f"{folder}: another run is writing here") from None
        return None
    except NotImplementedError:
        return None
    except OSError as error:
        if error.errno not in NO_LOCKS:
            raise InputError(f"{folder}: cannot write here ({error.strerror})") from None
        return None
    return lock


def _has_locks(folder: Path) -> bool:
    """Whether a lock that nobody else knows of can be had in this folder."""
    with TemporaryDirectory(dir=folder) as private:
        lock = FileLock(Path(private, "probe"))
        try:
            lock.acquire(timeout=0)
        except Timeout:
            return False
        lock.release()
        return True
