"""The thesis's rankings of its own methods, on cases that take long enough to tell."""

from collections.abc import Iterator
from itertools import product

from benchmarks.measure import Line, Measured, run

LIMIT = 240  # seconds a case


def by_type(measured: Measured) -> str:
    """The seconds of the types LL, LT, TL and TT."""
    rows = measured.rows
    seconds = [float(row["seconds"]) if row["status"] == "optimal" else None for row in rows]
    return ", ".join(f"over {LIMIT}" if each is None else f"{each:.3g}" for each in seconds) + " s"


def decompositions() -> Iterator[Line]:
    """Table 4.1: PO where it still finishes, and BD1 and BD2 at the largest sizes."""
    for nodes, methods in (40, ("po", "bd1")), (100, ("bd1", "bd2")), (200, ("bd1", "bd2")):
        for method in methods:
            measured = run("capacity_table2", nodes=nodes, method=method, time_limit=LIMIT)
            yield f"{method.upper()}, AP {nodes}", by_type(measured), ""


def reduction_test() -> Iterator[Line]:
    """Table A.1, at twice its largest size."""
    for n_q, p_q in product((1, 3, 6, 10), (1, 0.75, 0.5)):
        measured = run("capacity_tableA1", nodes=200, n_q=n_q, p_q=p_q, time_limit=LIMIT)
        yield f"BD2, AP 200, n_Q = {n_q}, p_Q = {p_q:.0%}", by_type(measured), ""
