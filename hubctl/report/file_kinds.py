"""How the files that hubctl writes are named, and how they are known again."""

import zipfile
from pathlib import Path

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
PAGE_SUFFIXES = (".html", ".htm")
WORKBOOK_AUTHOR = "hubctl"

_BEGINNINGS = (
    "origin,destination,class,via,flow,revenue,cost".encode("utf-8-sig"),
    b'{"type": "FeatureCollection", "summary": ',
)


def is_earlier_answer(path: Path) -> bool:
    """Whether this is a list of routes, a GeoJSON file or a workbook that `solve` wrote."""
    try:
        if not path.is_file():
            return False
        if path.suffix.lower() == ".xlsx":
            with zipfile.ZipFile(path) as book:
                return f">{WORKBOOK_AUTHOR}</dc:creator>".encode() in book.read("docProps/core.xml")
        with path.open("rb") as file:
            return file.read(100).startswith(_BEGINNINGS)
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
