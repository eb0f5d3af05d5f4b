"""A run's results.csv and run.json, from its cases and the results so far."""

from collections.abc import Mapping

from hubctl.solving.result import OUTCOME_COLUMNS
from hubctl.study.comparison import with_gaps_to_best
from hubctl.study.config.document import Config
from hubctl.study.plan import Entry
from hubctl.study.store.archive import Stored
from hubctl.study.store.baselines import StoredBaseline
from hubctl.study.store.columns import CLOSING_COLUMNS, measure_column, with_outcome
from hubctl.study.store.files import Row
from hubctl.study.store.folder import Store
from hubctl.study.store.provenance import Provenance


def write_summary(
    store: Store,
    config: Config,
    entries: list[Entry],
    results: Mapping[str, Stored],
    provenance: Provenance,
    baselines: Mapping[str, StoredBaseline],
) -> None:
    """List the cases whose keys are among the `results` in results.csv, and others in run.json."""
    rows = []
    not_run = []
    for entry in entries:
        number = str(entry.number)
        stored = results.get(entry.case.key)
        if stored is None:
            filled = {column: cell for column, cell in entry.columns.items() if cell}
            not_run.append(filled | {"number": number, "case": entry.case.key})
        else:
            row = with_outcome(entry.columns, stored.result, entry.case.network)
            if baseline := baselines.get(stored.key):
                cells = baseline.cells(entry.case, stored.result.objective)
                row |= {measure_column(name, row): cell for name, cell in cells.items()}
            rows.append(row | {"number": number, "case": stored.key})

    rows = with_gaps_to_best(rows)
    axes = dict.fromkeys(axis for entry in entries for axis in entry.axes)
    about = {
        "name": config.name,
        "provenance": provenance.model_dump(),
        "axes": list(axes),
        **config.presentation,
        "not_run": not_run,
    }
    store.save_summary(rows, _column_order(entries, rows), about)


def _column_order(entries: list[Entry], rows: list[Row]) -> list[str]:
    """The settings and levels, the outcome, the measures, and then the closing columns."""
    columns = dict.fromkeys(column for entry in entries for column in entry.columns)
    columns |= dict.fromkeys(OUTCOME_COLUMNS)
    for row in rows:
        columns |= dict.fromkeys(row)
    leading = [column for column in columns if column not in CLOSING_COLUMNS]
    return [*leading, *CLOSING_COLUMNS]
