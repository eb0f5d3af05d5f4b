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
    return to_csv(rows)
