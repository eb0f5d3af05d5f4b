"""The thesis's rankings of its own methods, on cases that take long enough to tell."""

from collections.abc import Iterator
from itertools import product

from benchmarks.lines import Line
from benchmarks.measure import Measured, run
from hubctl.core.control import Status

TIME_LIMIT = 240  # seconds a case
METHODS_BY_SIZE = {40: ("po", "bd1"), 100: ("bd1", "bd2"), 200: ("bd1", "bd2")}


def decompositions() -> Iterator[Line]:
    """The times of Table 4.1: PO where it still finishes, and BD1 and BD2 at the largest sizes."""
    for nodes, methods in METHODS_BY_SIZE.items():
        for method in methods:
            measured = run("capacity_table2", nodes=nodes, method=method, time_limit=TIME_LIMIT)
            yield Line(f"{method.upper()}, AP {nodes}", _seconds_by_type(measured))


def reduction_test() -> Iterator[Line]:
    """The times of Table A.1, at twice its largest size."""
    for n_q, p_q in product((1, 3, 6, 10), (1, 0.75, 0.5)):
        measured = run("capacity_tableA1", nodes=200, n_q=n_q, p_q=p_q, time_limit=TIME_LIMIT)
        yield Line(f"BD2, AP 200, n_Q = {n_q}, p_Q = {p_q:.0%}", _seconds_by_type(measured))


def _seconds_by_type(measured: Measured) -> str:
    """The seconds of the types LL, LT, TL and TT."""
    times = []
    for row in measured.rows:
        is_proven = row["status"] == Status.OPTIMAL
        times.append(f"{float(row['seconds']):.3g}" if is_proven else f"over {TIME_LIMIT}")
    return ", ".join(times) + " s"
