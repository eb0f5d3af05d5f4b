"""OMX, the Open Matrix format of transport models: matrices under /data, zones under /lookup."""

import io
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hubctl.core.arrays import MaskMatrix, Matrix
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.extras import reading_with
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.formats.frames import frame_sheet
from hubctl.data.readers.formats.signatures import BinaryTable
from hubctl.data.readers.limits import MAX_TABLES, check_cell_count, too_many_tables
from hubctl.data.readers.numerals import NOT_AVAILABLE
from hubctl.data.readers.sheets import Sheet


def read_omx(file: File) -> dict[str, Callable[[], Sheet]]:
    """For each matrix, a function that reads it. Skims may hold dozens that are not wanted."""
    with reading_with("h5py", "omx", file, BinaryTable.OMX):
        import h5py

        content = h5py.File(io.BytesIO(file.read()))
        matrices = _arrays(content, "data", dimensions=2)
        lookups = _arrays(content, "lookup", dimensions=1)
    if len(matrices) > MAX_TABLES:
        raise FileError(file, too_many_tables(len(matrices)))
    if not matrices:
        raise FileError(file, "this HDF5 file is not OMX, as it has no matrices under /data")
    return {title: partial(_sheet, file, title, matrices[title], lookups) for title in matrices}


def _arrays(content: Any, group: str, dimensions: int) -> dict[str, Any]:
    """The arrays of a group that the file itself holds: HDF5 can point to other files."""
    import h5py

    def own(parent: Any, name: str) -> Any:
        is_here = isinstance(parent.get(name, getlink=True), h5py.HardLink)
        return parent[name] if is_here else {}

    parent = own(content, group)
    members = {name: own(parent, name) for name in parent}
    return {
        name: array
        for name, array in members.items()
        if isinstance(array, h5py.Dataset)
        and array.ndim == dimensions
        and not (array.external or array.is_virtual)
    }


def _sheet(file: File, title: str, matrix: Any, lookups: dict[str, Any]) -> Sheet:
    source = f"{file}, matrix '{title}'"
    check_cell_count(matrix.size, source)
    with reading_with("h5py", "omx", file, BinaryTable.OMX):
        values = np.asarray(matrix, dtype=float)
        is_missing = _are_missing(values, matrix)
        namings = _namings(lookups, matrix.shape)
    zones = next(iter(namings.values()), None)
    frame = pd.DataFrame(values, index=zones, columns=zones)
    if is_missing.any():
        frame = frame.astype(object).mask(is_missing, NOT_AVAILABLE)
    sheet = frame_sheet(source, frame)
    if len(namings) < 2:
        return sheet
    remark = f"{file}: the zones are named by the first of the lookups {', '.join(namings)}"
    return replace(sheet, remarks=(remark,))


def _are_missing(values: Matrix, matrix: Any) -> MaskMatrix:
    """Whether each value is NaN, or the one that the attribute `NA` names."""
    stated = matrix.attrs.get("NA", matrix.file.attrs.get("NA"))
    if stated is None or np.asarray(stated).dtype.kind not in "iuf":
        return np.isnan(values)
    as_stored = np.asarray(stated).astype(matrix.dtype) if matrix.dtype.kind == "f" else stated
    return np.isnan(values) | np.isin(values, as_stored)


def _namings(lookups: dict[str, Any], shape: tuple[int, int]) -> dict[str, list[str]]:
    """The lookups that give each zone of a square matrix a name of its own."""
    namings = {}
    for title, lookup in lookups.items():
        if shape != (len(lookup), len(lookup)):
            continue
        zones = [zone.decode() if isinstance(zone, bytes) else str(zone) for zone in lookup[()]]
        if len(set(zones)) == len(zones):
            namings[title] = zones
    return namings
