"""Locks between processes. The operating system releases them, however a process ends."""

import errno
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

# What network and cluster file systems answer when they have no locks.
NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL)


class Taken(Exception):
    """Another process holds the lock."""


def acquire(path: Path) -> BaseFileLock | None:
    """The lock in this file, without waiting for it; None if its file system has no locks."""
    options: dict[str, Any] = {}
    if hasattr(FileLock, "fallback_to_soft"):
        # Later versions of filelock would fall back on a marker file, which a killed run leaves.
        options["fallback_to_soft"] = False
    try:
        lock = FileLock(path, **options)
        lock.acquire(timeout=0)
    except Timeout:
        # Early versions of filelock take a refused lock for a busy one.
        if _has_locks(path.parent):
            raise Taken from None
        return None
    except NotImplementedError:
        return None
    except OSError as error:
        if error.errno not in NO_LOCKS:
            raise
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
