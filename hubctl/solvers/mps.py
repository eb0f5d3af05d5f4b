"""A program as a free-format MPS file, in full precision. It always minimises."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from hubctl.solvers.linear import Linear

# MPS's kinds of row: equal to, less than or greater than its right-hand side.
EQUAL = "E"
LESS = "L"
GREATER = "G"


def column_names(program: Linear) -> list[str]:
    """The names of the columns in the file that `mps_file` writes."""
    return [f"x{j}" for j in range(len(program.cost))]


@contextmanager
def mps_file(program: Linear) -> Iterator[Path]:
    """The program as a file, in a temporary folder of its own."""
    rows = [f"r{i}" for i in range(len(program.least))]
    lines = mps_lines("hubctl", program, column_names(program), rows)
    with TemporaryDirectory(prefix="hubctl-") as folder:
        path = Path(folder) / "program.mps"
        with path.open("w") as file:
            file.writelines(f"{line}\n" for line in lines)
        yield path


def mps_lines(
    name: str, program: Linear, columns: Sequence[str], rows: Sequence[str]
) -> Iterator[str]:
    """The lines of the file, with these names for the columns and rows. The offset is left out."""
    kinds = np.select(
        [program.least == program.most, program.most < np.inf], [EQUAL, LESS], default=GREATER
    )
    yield f"NAME {name} FREE"
    yield "ROWS"
    yield " N cost"
    for row, kind in zip(rows, kinds, strict=True):
        yield f" {kind} {row}"
    yield from _columns_section(program, columns, rows)
    yield from _sides_sections(program, rows, kinds)
    yield from _bounds_section(program, columns)
    yield "ENDATA"


def _columns_section(program: Linear, columns: Sequence[str], rows: Sequence[str]) -> Iterator[str]:
    matrix = program.rows.tocsc()
    row_of = matrix.indices.tolist()
    factors = matrix.data.tolist()
    starts = matrix.indptr.tolist()
    yield "COLUMNS"
    for j, (column, cost) in enumerate(zip(columns, program.cost.tolist(), strict=True)):
        if program.integer[j]:
            yield " mark 'MARKER' 'INTORG'"
        yield f" {column} cost {cost!r}"
        for at in range(starts[j], starts[j + 1]):
            yield f" {column} {rows[row_of[at]]} {factors[at]!r}"
        if program.integer[j]:
            yield " mark 'MARKER' 'INTEND'"


def _sides_sections(program: Linear, rows: Sequence[str], kinds: np.ndarray) -> Iterator[str]:
    """Each row's right-hand side, and the range of each row that has two different limits."""
    sides = np.where(kinds == GREATER, program.least, program.most)
    yield "RHS"
    for row, side in zip(rows, sides.tolist(), strict=True):
        yield f" side {row} {side!r}"
    is_ranged = (kinds == LESS) & (program.least > -np.inf)
    if is_ranged.any():
        yield "RANGES"
        for i in np.flatnonzero(is_ranged).tolist():
            yield f" range {rows[i]} {float(program.most[i] - program.least[i])!r}"


def _bounds_section(program: Linear, columns: Sequence[str]) -> Iterator[str]:
    limits = np.column_stack([program.lower, program.upper]).tolist()
    yield "BOUNDS"
    for column, (low, high) in zip(columns, limits, strict=True):
        yield f" LO limit {column} {low!r}" if low > -np.inf else f" MI limit {column}"
        yield f" UP limit {column} {high!r}" if high < np.inf else f" PL limit {column}"
