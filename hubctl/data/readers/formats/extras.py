"""The libraries that only some formats need."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from hubctl.core.errors import InputError
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.files import File


@contextmanager
def reading_with(package: str, extra: str, file: File, kind: object) -> Iterator[None]:
    """A block that reads a file with an optional package, whose errors are explained."""
    if find_spec(package) is None:
        advice = f"`pip install 'hubctl[{extra}]'`"
        raise FileError(file, f"this is {kind}, which needs {package}; {advice}")
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own for a damaged file
        raise FileError(file, f"this is {kind}, but it cannot be read ({error})") from None
