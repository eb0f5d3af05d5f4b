"""How the files that hubctl writes are named, and how they are known again."""

import zipfile
from pathlib import Path

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
PAGE_SUFFIXES = (".html", ".htm")
WORKBOOK_AUTHOR = "hubctl"

_COLUMNS_OF_ROUTES = "origin,destination,class,via,flow,revenue,cost"
_STARTS_OF_ROUTES = [
    f"{first}{_COLUMNS_OF_ROUTES}".encode("utf-8-sig") for first in ("", "scenario,")
]
_START_OF_GEOJSON = b'{"type": "FeatureCollection", "summary": '


def is_earlier_answer(path: Path) -> bool:
    """Whether a file is a list of routes, a GeoJSON file or a workbook that `solve` wrote."""
    try:
        if not path.is_file():
            return False
        if path.suffix.lower() == ".xlsx":
            return _is_own_workbook(path)
        with path.open("rb") as file:
            start = file.read(100)
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
    return start.startswith((*_STARTS_OF_ROUTES, _START_OF_GEOJSON))


def _is_own_workbook(path: Path) -> bool:
    with zipfile.ZipFile(path) as workbook:
        properties = workbook.read("docProps/core.xml")
    return f">{WORKBOOK_AUTHOR}</dc:creator>".encode() in properties
