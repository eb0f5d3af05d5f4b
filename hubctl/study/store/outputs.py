"""The check that a command's files can all be written, and that none harms an input."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

from hubctl.core.errors import InputError
from hubctl.core.origin import Origin, identity
from hubctl.data.readers.folder_search import FolderSearch
from hubctl.study.store.folder import is_file_of_a_run

LONGEST_NAME = 235  # bytes; most file systems allow 255, and the temporary file's name is longer


@dataclass(frozen=True)
class Output:
    """A file that is about to be written."""

    path: Path
    suffixes: tuple[str, ...] = ()  # those that suit its format; any, if none is listed
    is_renewal: bool = False  # the file that is there now is an earlier one of its kind


def check_outputs(outputs: Sequence[Output], origins: Iterable[Origin] = ()) -> None:
    """Raise InputError for the first output that must not or cannot be written."""
    origins = list(origins)
    inputs = {identity(file): file for origin in origins for file in origin.files}
    folders = {identity(folder) for output in outputs for folder in output.path.parents}
    written = set()
    for output in outputs:
        path = output.path
        file = identity(path)
        if file in inputs:
            raise InputError(f"{path}: this would replace the input {inputs[file]}")
        if file in written or file in folders:
            raise InputError(f"{path}: two outputs would have this path")
        written.add(file)
        _check_kind(output)
        if not output.is_renewal and is_file_of_a_run(path):
            raise InputError(f"{path}: this would replace a file of a stored run")
        for origin in origins:
            _check_beside_instance(output, origin)
    for folder in dict.fromkeys(output.path.parent for output in outputs):
        _check_writable(folder)


def _check_kind(output: Output) -> None:
    path = output.path
    if any(len(os.fsencode(part)) > LONGEST_NAME for part in path.parts):
        raise InputError(f"{path}: the name is too long")
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a file")
    if output.suffixes and path.suffix.lower() not in output.suffixes:
        raise InputError(f"{path}: the file name must end in {' or '.join(output.suffixes)}")
    is_writable_file = path.is_file() and os.access(path, os.W_OK)
    if path.exists() and not is_writable_file:
        raise InputError(f"{path}: it is read-only, or no ordinary file")


def _check_beside_instance(output: Output, origin: Origin) -> None:
    path = output.path
    search = FolderSearch.of(origin)
    if search.searches(path) and path.exists() and not output.is_renewal:
        raise InputError(f"{path}: this would replace a file in the instance's folder")
    if search.may_take(path):
        raise InputError(
            f"{path}: in the instance's folder this could be read as data next time; "
            "write it to another folder"
        )


def _check_writable(folder: Path) -> None:
    # Folders that are missing will be made, so the nearest one that exists is tried.
    upwards = (folder, *folder.absolute().parents)
    nearest = next(filter(os.path.lexists, upwards))
    if not nearest.is_dir():
        raise InputError(f"{folder}: cannot write here ({nearest.name} is not a folder)")
    try:
        TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(f"{folder}: cannot write here ({error.strerror})") from None
