"""A table as CSV."""

from hubctl.report.tables.table import Table
from hubctl.study.store.files import to_csv


def to_csv_table(table: Table) -> str:
    """A table with one row of headers, every key filled in, and no thousands separators."""
    has_sections = any(section.heading for section in table.sections)
    names = table.full_column_names()
    rows = [["section", *names] if has_sections else names]
    for section in table.sections:
        for cells in section.rows:
            texts = [cell.ungrouped or cell.text for cell in cells]
            rows.append([section.heading, *texts] if has_sections else texts)
    for row, caption in zip(rows, _caption_cells(table), strict=False):
        row += caption
    return to_csv(rows)


def _caption_cells(table: Table) -> list[list[str]]:
    """The names of the captions' columns, and then each row's cells in them."""
    by_row = [caption.columns() for caption in table.captions]
    all_names = dict.fromkeys(name for cells in by_row for name in cells)
    names = [name for name in all_names if name not in table.full_column_names()]
    return [names, *([cells.get(name, "") for name in names] for cells in by_row)]
