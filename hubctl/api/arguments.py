"""The arguments of the library's functions, in the types that a config would have."""

import os
from collections.abc import Mapping
from typing import Any

StrPath = str | os.PathLike[str]

_ASSIGNMENT_COLUMNS = ["node", "hub"]


def plain(value: Any) -> Any:
    """A value whose paths are text, and whose arrays and DataFrames are lists."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, list | tuple | set | range):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {plain(key): plain(item) for key, item in value.items()}
    if _is_assignment_frame(value):
        assigned = value[_ASSIGNMENT_COLUMNS].dropna(subset="hub")
        return assigned.convert_dtypes().to_numpy(object).tolist()
    if hasattr(value, "tolist"):
        return value.tolist()
    return value


def _is_assignment_frame(value: Any) -> bool:
    return set(_ASSIGNMENT_COLUMNS) <= set(getattr(value, "columns", ()))
