"""OMX, the Open Matrix format of transport models: matrices under /data, zones under /lookup."""

import io
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hubctl.core.errors import InputError
from hubctl.data.readers.formats.extras import reading_with
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.formats.frames import frame_sheet
from hubctl.data.readers.formats.signatures import OMX
from hubctl.data.readers.sheets import Sheet, check_cell_count, check_table_count


def read_omx(file: File) -> dict[str, Callable[[], Sheet]]:
    """Skims may hold dozens of matrices, so each is read when it is wanted."""
    with reading_with("h5py", "omx", file, OMX):
        import h5py

        content = h5py.File(io.BytesIO(file.read()))
        matrices, lookups = _arrays(content, "data", 2), _arrays(content, "lookup", 1)
    check_table_count(len(matrices), file)
    if not matrices:
        raise InputError(f"{file}: this HDF5 file is not OMX, as it has no matrices under /data")
    return {title: partial(_sheet, file, title, matrices[title], lookups) for title in matrices}


def _arrays(content: Any, group: str, dimensions: int) -> dict[str, Any]:
    """Only those that the file itself holds: HDF5 can point to other files."""
    import h5py

    def own(parent: Any, name: str) -> Any:
        return parent[name] if isinstance(parent.get(name, getlink=True), h5py.HardLink) else {}

    parent = own(content, group)
    return {
        name: array
        for name in parent
        if isinstance(array := own(parent, name), h5py.Dataset)
        and array.ndim == dimensions
        and not (array.external or array.is_virtual)
    }


def _sheet(file: File, title: str, matrix: Any, lookups: dict[str, Any]) -> Sheet:
    source = f"{file}, matrix '{title}'"
    check_cell_count(matrix.size, source)
    with reading_with("h5py", "omx", file, OMX):
        values = np.asarray(matrix, dtype=float)
        fitting = {
            name: [zone.decode() if isinstance(zone, bytes) else str(zone) for zone in zones[()]]
            for name, zones in lookups.items()
            if zones.shape * 2 == matrix.shape
        }
    distinct = [name for name, zones in fitting.items() if len(set(zones)) == len(zones)]
    zones = fitting[distinct[0]] if distinct else None
    sheet = frame_sheet(source, pd.DataFrame(values, zones, zones))
    remark = f"{file}: the zones are named by the first of the lookups {', '.join(distinct)}"
    return replace(sheet, remarks=(remark,) if distinct[1:] else ())
