"""The libraries that only some formats need."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from hubctl.core.errors import InputError
from hubctl.data.readers.formats.files import File


@contextmanager
def reading_with(package: str, extra: str, file: File, kind: str) -> Iterator[None]:
    if find_spec(package) is None:
        raise InputError(
            f"{file}: this is {kind}, which needs {package}; `pip install 'hubctl[{extra}]'`"
        )
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own for a damaged file
        raise InputError(f"{file}: this is {kind}, but it cannot be read ({error})") from None
