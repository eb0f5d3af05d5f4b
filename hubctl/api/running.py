"""Plan configs, run them and write their tables: what the library and the CLI share."""

import math
import os
from collections.abc import Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from hubctl.api.printed_hubs import with_printed_hubs
from hubctl.core.errors import InputError
from hubctl.core.machine import usable_cores
from hubctl.core.network import Network
from hubctl.core.origin import Origin
from hubctl.core.spelling import text
from hubctl.report.paths import ShortPaths, leads_outside
from hubctl.report.presentation.checks import check_columns
from hubctl.report.presentation.reading import read_presentation
from hubctl.report.presentation.relayout import after_move
from hubctl.report.published.compare import build_comparison
from hubctl.report.published.printed import PRINTED_HUBS
from hubctl.report.runs import open_run
from hubctl.report.tables.build import build_table
from hubctl.report.tables.formats import FORMATS
from hubctl.solving.cases import Case, make_case
from hubctl.solving.networks import Networks
from hubctl.study.config.document import Config, load_config
from hubctl.study.config.overrides import apply_overrides
from hubctl.study.config.transplant import Move, transplant
from hubctl.study.plan import Entry, plan
from hubctl.study.runner import Observer, Runner, Session
from hubctl.study.store.files import write_atomically
from hubctl.study.store.folder import RECORDS, Store, is_file_of_a_run
from hubctl.study.store.lock import locked
from hubctl.study.store.outputs import Output, check_outputs
from hubctl.study.survey import survey
from hubctl.study.workers.interrupts import catching_interrupts
from hubctl.study.workers.pool import LocalPool, Pool


def single_case(instance: str | os.PathLike[str] | Network, settings: Mapping[str, Any]) -> Case:
    values = {key: _plain(value) for key, value in settings.items()}
    if isinstance(instance, Network):
        return make_case(values | {"instance": "network"}, networks_of(instance))
    if not isinstance(instance, str | os.PathLike):
        raise InputError("expected a name, a path or a Network; `load_network` takes DataFrames")
    return make_case(values | {"instance": os.fspath(instance)}, networks_of(instance))


def networks_of(instance: str | os.PathLike[str] | Network) -> Networks:
    return Networks(given=instance) if isinstance(instance, Network) else Networks()


def prepare(
    paths: list[Path], overrides: Mapping[str, Any], *, is_dry: bool = False
) -> list[tuple[Config, list[Entry]]]:
    """Read and check every config and all its data, so that bad input stops a run at its start.

    For a dry run, a large grid gives only a sample of its entries.
    """
    plans: list[tuple[Config, list[Entry]]] = []
    others = {key: _plain(value) for key, value in overrides.items() if key != "instance"}
    for path in paths:
        config = load_config(path)
        apply_overrides(config, others)
        if any(config.name == other.name for other, _ in plans):
            raise InputError(f"{path}: two configs named {config.name} would share one folder")
        networks = Networks(config.base)
        move = Move()
        if "instance" in overrides:
            move = _move(config, _plain(overrides["instance"]), networks, others)
        entries = survey(config, networks) if is_dry else plan(config, networks)
        known = {column for entry in entries for column in entry.columns}
        presentation = read_presentation(config.presentation, config.source)
        check_columns(presentation, known, move.retired, config.source)
        plans.append((config, entries))
    return plans


def _move(config: Config, instance: Any, networks: Networks, others: Mapping[str, Any]) -> Move:
    presentation = read_presentation(config.presentation, config.source)
    move = transplant(config, instance, networks, others)
    if move.retired or move.successors:
        parts = config.presentation | after_move(presentation, move)
        config.presentation = {key: part for key, part in parts.items() if part}
    if move.is_foreign and presentation.title and "title" not in others:
        # A title tends to name the data that the study was written for.
        names = instance if isinstance(instance, list) else text(instance).split(",")
        paths = ShortPaths(filter(leads_outside, map(text, names)))
        shown = paths.in_text(text(paths.in_value(instance)))
        config.presentation["title"] = f"{presentation.title}, rerun on {shown}"
    return move


def run_plans(
    plans: list[tuple[Config, list[Entry]]],
    out: Path,
    observer: Observer,
    *,
    jobs: int | None = None,
    fresh: bool = False,
    scheduler: str | None = None,
    fail_fast: bool = False,
    budget: float = math.inf,
) -> Session:
    check_run_folders(plans, out)
    threads = max(entry.case.settings.threads for _, entries in plans for entry in entries)
    with ExitStack() as stack:
        pool = stack.enter_context(closing(_pool(jobs, scheduler, threads)))
        stores = [Store(out / config.name) for config, _ in plans]
        for store in stores:
            if not stack.enter_context(locked(store.folder)):
                observer.notice(f"{out} has no file locks, so do not start a second run there.")
        interrupted = stack.enter_context(catching_interrupts())
        session = Session(pool, observer, interrupted, fresh, fail_fast, budget)
        for (config, entries), store in zip(plans, stores, strict=True):
            Runner(config, entries, store, session).run()
            if not session.is_ending and (
                fixed := with_printed_hubs(config, open_run(store.folder))
            ):
                inner = Store(store.folder / PRINTED_HUBS)
                Runner(fixed, plan(fixed, Networks(config.base)), inner, session).run()
            _write_tables(store.folder)
            observer.tables_written(store.folder)
            if session.is_ending:
                break
    if pool.failure:
        raise pool.failure
    return session


def check_run_folders(plans: list[tuple[Config, list[Entry]]], out: Path) -> None:
    """Raise InputError if the runs' files cannot be written, or would harm a config or its data."""
    networks = {entry.case.network for _, entries in plans for entry in entries}
    configs = Origin().with_files(*(Path(config.source) for config, _ in plans))
    outputs = [output for config, _ in plans for output in _outputs(config, out / config.name)]
    check_outputs(outputs, [configs, *(network.origin for network in networks)])


def _outputs(config: Config, folder: Path) -> list[Output]:
    """Those files of a run whose names an input could have."""
    tables = [f"table.{suffix}" for suffix, _ in FORMATS.values()]
    paths = [folder / name for name in (*RECORDS, *tables, "comparison.txt")]
    if config.presentation.get("published"):
        paths += [folder / PRINTED_HUBS / name for name in RECORDS]
    copy = folder / "config.yaml"
    if copy.is_file() and copy.read_bytes() == config.as_yaml(folder):
        paths.remove(copy)  # it may be the config itself, and stays as it is
    return [Output(path, is_renewal=is_file_of_a_run(path)) for path in paths]


def _pool(jobs: int | None, scheduler: str | None, threads: int) -> Pool:
    if jobs is not None and jobs < 1:
        raise InputError("jobs must be at least 1")
    if scheduler is None:
        return LocalPool(jobs or max(usable_cores() // threads, 1))
    from hubctl.study.workers.cluster import ClusterPool

    return ClusterPool(scheduler, jobs)


def _write_tables(folder: Path) -> None:
    stored = open_run(folder)
    drawn = build_table(stored)
    for suffix, render in FORMATS.values():
        write_atomically(folder / f"table.{suffix}", render(drawn).encode())
    if stored.presentation.published:
        comparison = FORMATS["text"].render(build_comparison(stored))
        write_atomically(folder / "comparison.txt", comparison.encode())
    else:
        (folder / "comparison.txt").unlink(missing_ok=True)


def _plain(value: Any) -> Any:
    """Paths and NumPy values as the types a config would have."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if {"node", "hub"} <= set(getattr(value, "columns", ())):  # a DataFrame for `assign`
        return (
            value[["node", "hub"]].dropna(subset="hub").convert_dtypes().to_numpy(object).tolist()
        )
    return value.tolist() if hasattr(value, "tolist") else value
