"""Parquet and Feather files."""

from dataclasses import replace
from typing import Any

from hubctl.core.text import some
from hubctl.data.readers.formats.extras import reading_with
from hubctl.data.readers.formats.files import File, check_unpacked_size
from hubctl.data.readers.formats.frames import frame_sheet
from hubctl.data.readers.formats.signatures import PARQUET
from hubctl.data.readers.sheets import Sheet, check_cell_count


def read_columnar(file: File, kind: str) -> Sheet:
    with reading_with("pyarrow", "parquet", file, kind):
        import pyarrow

        content = pyarrow.py_buffer(file.read())
        table = (_parquet if kind == PARQUET else _feather)(content, file)
        shapes = [
            field.name
            for field in table.schema
            if pyarrow.types.is_nested(field.type) or "binary" in str(field.type)
        ]
        sheet = frame_sheet(file.name, table.drop_columns(shapes).to_pandas(self_destruct=True))
    remark = f"{file}: columns of lists or shapes are not used: {some(shapes)}"
    return replace(sheet, remarks=(remark,) if shapes else ())


def _parquet(content: Any, file: File) -> Any:
    from pyarrow import parquet

    about = parquet.read_metadata(content)
    check_cell_count(about.num_rows * about.num_columns, file)
    groups = map(about.row_group, range(about.num_row_groups))
    check_unpacked_size(sum(group.total_byte_size for group in groups), file)
    # Texts stay in their dictionaries, as a repeated one would grow beyond the size stated.
    texts = [field.name for field in about.schema.to_arrow_schema() if "string" in str(field.type)]
    return parquet.ParquetFile(
        content, read_dictionary=[*set(texts) & set(about.schema.names)]
    ).read()


def _feather(content: Any, file: File) -> Any:
    from pyarrow import BufferReader, Table, dataset, feather, ipc

    if file.start.startswith(b"FEA1"):  # the first version, which has no compression
        return feather.read_table(BufferReader(content))
    reader, batches, size = ipc.open_file(content), [], 0
    rows = dataset.IpcFileFormat().make_fragment(content).count_rows()
    check_cell_count(rows * len(reader.schema), file)
    for batch in map(reader.get_batch, range(reader.num_record_batches)):
        check_unpacked_size(size := size + batch.nbytes, file)
        batches.append(batch)
    return Table.from_batches(batches, reader.schema)
