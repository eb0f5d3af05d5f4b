"""The files that a run writes beside its cases: the check of their paths, and the tables."""

from pathlib import Path

from hubctl.core.origin import Origin
from hubctl.report.published.compare import build_comparison
from hubctl.report.published.printed import PRINTED_HUBS
from hubctl.report.runs import open_run
from hubctl.report.tables.build import build_table
from hubctl.report.tables.formats import FORMATS
from hubctl.study.config.document import Config
from hubctl.study.plan import Plan
from hubctl.study.store.files import write_atomically
from hubctl.study.store.folder import RECORDS, is_file_of_a_run
from hubctl.study.store.outputs import Output, check_outputs

COMPARISON = "comparison.txt"


def check_run_folders(plans: list[Plan], out: Path) -> None:
    """Raise InputError if the runs' files cannot be written, or would harm a config or its data."""
    configs = [plan.config for plan in plans]
    networks = {entry.case.network for plan in plans for entry in plan.entries}
    origins = [Origin().with_files(*(Path(config.source) for config in configs))]
    origins += [network.origin for network in networks]
    outputs = [output for config in configs for output in _outputs(config, out / config.name)]
    check_outputs(outputs, origins)


def write_tables(folder: Path) -> None:
    """Write a stored run's table in each format, and its comparison with the published values."""
    run = open_run(folder)
    table = build_table(run)
    for suffix, render in FORMATS.values():
        write_atomically(folder / f"table.{suffix}", render(table).encode())
    if run.presentation.published:
        as_text = FORMATS["text"].render
        write_atomically(folder / COMPARISON, as_text(build_comparison(run)).encode())
    else:
        (folder / COMPARISON).unlink(missing_ok=True)


def _outputs(config: Config, folder: Path) -> list[Output]:
    """Those files of a run whose names an input could have."""
    tables = [f"table.{suffix}" for suffix, _ in FORMATS.values()]
    paths = [folder / name for name in (*RECORDS, *tables, COMPARISON)]
    if config.presentation.get("published"):
        paths += [folder / PRINTED_HUBS / name for name in RECORDS]
    copy = folder / "config.yaml"
    if copy.is_file() and copy.read_bytes() == config.as_yaml(folder):
        paths.remove(copy)  # it may be the config itself, and stays as it is
    return [Output(path, is_renewal=is_file_of_a_run(path)) for path in paths]
