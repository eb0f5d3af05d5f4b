"""How large a table may be, and how many an instance may have."""

import re
from itertools import islice

from hubctl.data.readers.errors import FileError

MAX_CELLS = 20_000_000
MAX_COLUMNS = 100_000
MAX_TABLES = 1_000  # in one instance: a guess may have to open each
MAX_SCENARIO_FILES = 5_000


def check_cell_count(count: int, source: object) -> None:
    """Refuse a table with too many cells."""
    if count > MAX_CELLS:
        raise FileError(source, f"more than the limit of {MAX_CELLS:,} cells")


def check_word_count(text: str, source: object) -> None:
    """Refuse a text with too many words before it is split, which takes far more memory."""
    if len(text) <= MAX_CELLS:
        return
    check_cell_count(max(map(text.count, ",;\n")), source)
    words = islice(re.finditer(r"\S+", text), MAX_CELLS + 1)
    check_cell_count(sum(1 for _ in words), source)


def too_many_tables(count: int, limit: int = MAX_TABLES) -> str:
    """Why an instance with so many tables is refused."""
    return (
        f"it holds {count:,} tables, more than the limit of {limit:,}; "
        "put those of one network in a folder or file of their own"
    )
