"""A program as a free-format MPS file, in full precision. It always minimises."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from hubctl.solvers.linear import Linear


@contextmanager
def mps_file(program: Linear) -> Iterator[Path]:
    """In a temporary folder of its own. Column j is named x<j>."""
    columns = [f"x{j}" for j in range(len(program.cost))]
    rows = [f"r{i}" for i in range(len(program.least))]
    with TemporaryDirectory(prefix="hubctl-") as folder:
        path = Path(folder) / "program.mps"
        with path.open("w") as file:
            file.writelines(f"{line}\n" for line in mps_lines("hubctl", program, columns, rows))
        yield path


def mps_lines(
    name: str, program: Linear, columns: Sequence[str], rows: Sequence[str]
) -> Iterator[str]:
    """Without the program's offset."""
    least, most, matrix = program.least, program.most, program.rows.tocsc()
    kinds = np.where(least == most, "E", np.where(most < np.inf, "L", "G"))
    yield from (f"NAME {name} FREE", "ROWS", " N cost")
    yield from (f" {kind} {row}" for row, kind in zip(rows, kinds, strict=True))
    yield "COLUMNS"
    row_of, factors, starts = matrix.indices.tolist(), matrix.data.tolist(), matrix.indptr.tolist()
    for j, (column, cost) in enumerate(zip(columns, program.cost.tolist(), strict=True)):
        if program.integer[j]:
            yield " mark 'MARKER' 'INTORG'"
        yield f" {column} cost {cost!r}"
        for at in range(starts[j], starts[j + 1]):
            yield f" {column} {rows[row_of[at]]} {factors[at]!r}"
        if program.integer[j]:
            yield " mark 'MARKER' 'INTEND'"
    yield "RHS"
    for row, side in zip(rows, np.where(kinds == "G", least, most).tolist(), strict=True):
        yield f" side {row} {side!r}"
    if len(ranged := np.flatnonzero((kinds == "L") & (least > -np.inf))):
        yield "RANGES"
        yield from (f" range {rows[i]} {float(most[i] - least[i])!r}" for i in ranged.tolist())
    yield "BOUNDS"
    limits = np.column_stack([program.lower, program.upper]).tolist()
    for column, (low, high) in zip(columns, limits, strict=True):
        yield f" LO limit {column} {low!r}" if low > -np.inf else f" MI limit {column}"
        yield f" UP limit {column} {high!r}" if high < np.inf else f" PL limit {column}"
    yield "ENDATA"
