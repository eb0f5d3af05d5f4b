"""Parquet and Feather files."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote

from hubctl.core.text import every
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.extras import reading_with
from hubctl.data.readers.formats.files import File, check_unpacked_size
from hubctl.data.readers.formats.frames import frame_sheet
from hubctl.data.readers.formats.signatures import BinaryTable, binary_table
from hubctl.data.readers.limits import check_cell_count
from hubctl.data.readers.sheets import Sheet

_PART_NAME = re.compile(r"(part|data|chunk)?[-_.]?\d|[0-9a-f]{8}")
_NO_PARTITION = "__HIVE_DEFAULT_PARTITION__"


def read_columnar(file: File, kind: BinaryTable) -> Sheet:
    """The table in a Parquet or Feather file, without its columns of lists or shapes."""
    with reading_with("pyarrow", "parquet", file, kind):
        if file.parts:
            table = _joined_parts(file)
        else:
            table = _parquet(file) if kind is BinaryTable.PARQUET else _feather(file)
        unusable = [field.name for field in table.schema if _is_unusable(field.type)]
        frame = table.drop_columns(unusable).to_pandas(self_destruct=True)
        sheet = frame_sheet(file.name, frame)
    if not unusable:
        return sheet
    remark = f"{file}: columns of lists or shapes are not used: {every(unusable)}"
    return replace(sheet, remarks=(remark,))


def _is_unusable(kind: Any) -> bool:
    from pyarrow import types

    binary = (types.is_binary, types.is_large_binary, types.is_fixed_size_binary)
    return types.is_nested(kind) or any(holds(kind) for holds in binary)


def _is_text(kind: Any) -> bool:
    from pyarrow import types

    return types.is_string(kind) or types.is_large_string(kind) or types.is_dictionary(kind)


def folder_of_parts(folder: Path, name: str) -> File | None:
    """The table that a folder holds in Parquet parts, as Spark, Dask and DuckDB write one."""
    if not folder.is_dir():
        return None
    parts: list[File] = []
    is_named_so = folder.suffix.lower() == ".parquet"
    for path in _data_files(folder):
        part = File.at(path, f"{name}/{path.relative_to(folder).as_posix()}")
        is_a_part = is_named_so or path.parent != folder or _PART_NAME.match(path.name)
        if not is_a_part or (not parts and binary_table(part) is not BinaryTable.PARQUET):
            return None
        parts.append(part)
    return File(name, parts[0].open, tuple(parts)) if parts else None


def _data_files(folder: Path) -> Iterator[Path]:
    """The files in a folder and its partitions, such as year=2020, but not _SUCCESS."""
    for path in sorted(folder.glob("[!._]*")):
        if path.is_dir() and "=" in path.name and not path.is_symlink():
            yield from _data_files(path)
        else:
            yield path


def _joined_parts(file: File) -> Any:
    """All parts as one table, with a column for each kind of partition."""
    from pyarrow import concat_tables, repeat

    tables: list[Any] = []
    cell_count = 0
    size = 0
    for part in file.parts:
        with reading_with("pyarrow", "parquet", part, BinaryTable.PARQUET):
            table = _parquet(part)
        for partition in PurePosixPath(part.name).relative_to(file.name).parent.parts:
            title, _, value = unquote(partition).partition("=")
            if title not in table.column_names:
                cell = "" if value == _NO_PARTITION else value
                table = table.append_column(title, repeat(cell, len(table)).dictionary_encode())
        if tables and set(table.column_names) != set(tables[0].column_names):
            raise FileError(part, f"its columns are not those of {file.parts[0]}")
        cell_count += table.num_rows * table.num_columns
        size += table.nbytes
        check_cell_count(cell_count, file)
        check_unpacked_size(size, file)
        tables.append(table)
    return concat_tables(tables, promote_options="permissive")


def _parquet(file: File) -> Any:
    from pyarrow import parquet, py_buffer

    content = py_buffer(file.read())
    about = parquet.read_metadata(content)
    check_cell_count(about.num_rows * about.num_columns, file)
    groups = map(about.row_group, range(about.num_row_groups))
    check_unpacked_size(sum(group.total_byte_size for group in groups), file)
    # Texts stay in their dictionaries, as a repeated one would grow beyond the size stated.
    texts = {field.name for field in about.schema.to_arrow_schema() if _is_text(field.type)}
    return parquet.ParquetFile(content, read_dictionary=[*texts & set(about.schema.names)]).read()


def _feather(file: File) -> Any:
    from pyarrow import BufferReader, Table, dataset, feather, ipc, py_buffer

    content = py_buffer(file.read())
    if file.start.startswith(b"FEA1"):  # the first version, which has no compression
        return feather.read_table(BufferReader(content))
    reader = ipc.open_file(content)
    rows = dataset.IpcFileFormat().make_fragment(content).count_rows()
    check_cell_count(rows * len(reader.schema), file)
    batches = []
    size = 0
    for batch in map(reader.get_batch, range(reader.num_record_batches)):
        size += batch.nbytes
        check_unpacked_size(size, file)
        batches.append(batch)
    return Table.from_batches(batches, reader.schema)
