"""What a binary file is, by how it begins."""

from enum import StrEnum

from hubctl.data.readers.formats.files import File


class BinaryTable(StrEnum):
    """A binary format that hubctl reads. Each value is what messages call a file of it."""

    OMX = "an OMX or other HDF5 file"
    PARQUET = "a Parquet file"
    FEATHER = "a Feather file"


def _unread(kind: str, advice: str = "export its tables as CSV") -> str:
    return f"{kind}, a binary format that hubctl does not read; {advice}"


ZIP = _unread("a zip archive", "name it .zip, or .xlsx if it is a workbook")

_CONVERT = (
    "open it in Excel or LibreOffice and save it as .xlsx, "
    "or run `soffice --convert-to xlsx` with its name"
)
_OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods", ".numbers")
_READ = {
    b"\x89HDF\r\n": BinaryTable.OMX,
    b"PAR1": BinaryTable.PARQUET,
    b"ARROW1": BinaryTable.FEATHER,
    b"FEA1": BinaryTable.FEATHER,
}
_UNREAD = {
    b"SQLite format 3": _unread("an SQLite database or GeoPackage"),
    b"MATLAB 5.0": _unread("a MATLAB file"),
    b"MATLAB 7.3": _unread("a MATLAB file"),
    b"\x93NUMPY": _unread("a NumPy file"),
    b"\x80\x04\x95": _unread("a Python pickle"),
    b"\x80\x05\x95": _unread("a Python pickle"),
    b"\x00\x00\x27\x0a": _unread("a shapefile", "export it as GeoJSON"),
    b"%PDF-": _unread("a PDF document"),
    b"\xd0\xcf\x11\xe0": _unread("an old or encrypted Office file", _CONVERT),
    b"PK\x03\x04": ZIP,
    b"7z\xbc\xaf": _unread("a 7-Zip archive", "unpack it"),
    b"\x28\xb5\x2f\xfd": _unread("a Zstandard archive", "unpack it"),
}


def binary_table(file: File) -> BinaryTable | None:
    """The file's format, if it is a binary one that hubctl reads."""
    return next((kind for start, kind in _READ.items() if file.start.startswith(start)), None)


def unread_format(file: File) -> str | None:
    """What to tell the owner of a file in a well-known format that hubctl does not read."""
    if file.suffix in _OTHER_WORKBOOKS:
        return f"a workbook in a format that hubctl does not read; {_CONVERT}"
    return next((kind for start, kind in _UNREAD.items() if file.start.startswith(start)), None)
