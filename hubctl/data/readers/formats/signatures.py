"""What a binary file is, by how it begins."""

from hubctl.data.readers.formats.files import File

OMX, PARQUET, FEATHER = "an OMX or other HDF5 file", "a Parquet file", "a Feather file"
CONVERT = (
    "open it in Excel or LibreOffice and save it as .xlsx, "
    "or run `soffice --convert-to xlsx` with its name"
)

_READ = {b"\x89HDF\r\n": OMX, b"PAR1": PARQUET, b"ARROW1": FEATHER, b"FEA1": FEATHER}
_EXPORT = "export its tables as CSV"
_UNREAD = {
    b"SQLite format 3": ("an SQLite database or GeoPackage", _EXPORT),
    b"MATLAB 5.0": ("a MATLAB file", _EXPORT),
    b"MATLAB 7.3": ("a MATLAB file", _EXPORT),
    b"\x93NUMPY": ("a NumPy file", _EXPORT),
    b"\x80\x04\x95": ("a Python pickle", _EXPORT),
    b"\x80\x05\x95": ("a Python pickle", _EXPORT),
    b"\x00\x00\x27\x0a": ("a shapefile", "export it as GeoJSON"),
    b"%PDF-": ("a PDF document", _EXPORT),
    b"\xd0\xcf\x11\xe0": ("an old or encrypted Office file", CONVERT),
    b"PK\x03\x04": ("a zip archive", "name it .zip, or .xlsx if it is a workbook"),
    b"7z\xbc\xaf": ("a 7-Zip archive", "unpack it"),
    b"\x28\xb5\x2f\xfd": ("a Zstandard archive", "unpack it"),
}


def table_format(file: File) -> str | None:
    """OMX, PARQUET or FEATHER."""
    return next((kind for start, kind in _READ.items() if file.start.startswith(start)), None)


def binary_format(file: File) -> str | None:
    """What to tell the owner of a file in a well-known format that hubctl does not read."""
    if file.suffix in (".xls", ".xlsb", ".ods", ".numbers"):
        return f"a workbook in a format that hubctl does not read; {CONVERT}"
    for start, (kind, advice) in _UNREAD.items():
        if file.start.startswith(start):
            return f"{kind}, a binary format that hubctl does not read; {advice}"
    return None
