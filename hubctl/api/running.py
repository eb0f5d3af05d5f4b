"""From what a user gives to checked cases, and from configs to stored runs.

The library and the command line share these functions.
"""

import math
import os
from collections.abc import Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from hubctl.api.arguments import StrPath, plain
from hubctl.api.certifying import require_all_covered
from hubctl.api.printed_hubs import with_printed_hubs
from hubctl.api.result import plain_network
from hubctl.api.run_files import check_run_folders, write_tables
from hubctl.core.errors import InputError
from hubctl.core.machine import usable_cores
from hubctl.core.network import Network
from hubctl.core.spelling import text
from hubctl.report.paths import ShortPaths, leads_outside
from hubctl.report.presentation.checks import check_columns
from hubctl.report.presentation.reading import read_presentation
from hubctl.report.presentation.relayout import after_move
from hubctl.report.published.printed import PRINTED_HUBS
from hubctl.report.runs import open_run
from hubctl.solving.cases import Case, make_case
from hubctl.solving.networks import Networks
from hubctl.solving.pricing.baseline import BASELINE
from hubctl.study.baselines import priced_baselines
from hubctl.study.certifier import Certifier
from hubctl.study.config.document import Config, load_config
from hubctl.study.config.overrides import apply_overrides
from hubctl.study.config.transplant import Move, transplant
from hubctl.study.plan import Plan, all_entries
from hubctl.study.runner import Runner
from hubctl.study.session import Observer, Session
from hubctl.study.store.folder import Store
from hubctl.study.store.lock import locked
from hubctl.study.survey import survey
from hubctl.study.workers.interrupts import catching_interrupts
from hubctl.study.workers.pool import LocalPool, Pool


def single_case(instance: StrPath | Network, settings: Mapping[str, Any]) -> Case:
    """The checked case of an instance under these settings."""
    values = _plain_settings(settings)
    if isinstance(instance, Network):
        values["instance"] = "network"
    elif isinstance(instance, str | os.PathLike):
        values["instance"] = os.fspath(instance)
    else:
        raise InputError("expected a name, a path or a Network; `load_network` takes DataFrames")
    return make_case(values, networks_of(instance))


def _plain_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    if "start" in settings:
        settings = {**settings, "start": plain_network(settings["start"])}
    return plain(settings)


def networks_of(instance: StrPath | Network) -> Networks:
    """The source of a single case's network: the one that is given, or else the readers."""
    return Networks(given=instance) if isinstance(instance, Network) else Networks()


def prepare(paths: list[Path], overrides: Mapping[str, Any], *, is_dry: bool = False) -> list[Plan]:
    """Read and check every config and all its data, so that bad input stops a run at its start.

    For a dry run, a large grid gives only a sample of its entries.
    """
    plans: list[Plan] = []
    for path in paths:
        plan = _plan(path, _plain_settings(overrides), is_dry=is_dry)
        name = plan.config.name
        if any(other.config.name == name for other in plans):
            raise InputError(f"{path}: two configs named {name} would share one folder")
        plans.append(plan)
    return plans


def run_plans(
    plans: list[Plan],
    out: Path,
    observer: Observer,
    *,
    jobs: int | None = None,
    fresh: bool = False,
    scheduler: str | None = None,
    fail_fast: bool = False,
    certify: bool = False,
    budget: float = math.inf,
) -> Session:
    """Run each config into a folder of its name under `out`. The session tells how they ended."""
    if certify:
        require_all_covered(plans)
    check_run_folders(plans, out)
    threads = max(entry.case.settings.threads for plan in plans for entry in plan.entries)
    stores = [Store(out / plan.config.name) for plan in plans]
    with ExitStack() as stack:
        pool = stack.enter_context(closing(_open_pool(jobs, scheduler, threads)))
        for store in stores:
            is_locked = stack.enter_context(locked(store.folder))
            if not is_locked:
                observer.notice(f"{out} has no file locks, so do not start a second run there.")
        interrupted = stack.enter_context(catching_interrupts())
        session = Session(
            pool,
            observer,
            interrupted,
            fresh=fresh,
            fail_fast=fail_fast,
            certify=certify,
            budget=budget,
        )
        for plan, store in zip(plans, stores, strict=True):
            _run_plan(plan, store, session)
            if session.is_ending:
                break
    if pool.failure:
        raise pool.failure
    return session


def _plan(path: Path, overrides: Mapping[str, Any], *, is_dry: bool) -> Plan:
    config = load_config(path)
    others = {key: value for key, value in overrides.items() if key != "instance"}
    apply_overrides(config, others)
    networks = Networks(config.base)
    move = Move()
    if "instance" in overrides:
        move = _move(config, overrides["instance"], networks, others)

    entries = survey(config, networks) if is_dry else all_entries(config, networks)
    known = {column for entry in entries for column in entry.columns}
    presentation = read_presentation(config.presentation, config.source)
    check_columns(presentation, known, move.retired, config.source)
    return Plan(config, entries)


def _move(config: Config, instance: Any, networks: Networks, others: Mapping[str, Any]) -> Move:
    """Move a study to another instance, with its table, its curves and its title."""
    presentation = read_presentation(config.presentation, config.source)
    move = transplant(config, instance, networks, others)
    if move.retired or move.successors:
        parts = config.presentation | after_move(presentation, move)
        config.presentation = {key: part for key, part in parts.items() if part}
    if move.is_foreign and presentation.title and "title" not in others:
        # A title tends to name the data that the study was written for.
        shown = _without_folders(instance)
        config.presentation["title"] = f"{presentation.title}, rerun on {shown}"
    return move


def _without_folders(instance: Any) -> str:
    """The one or more instances of an override, as a reader on another machine should see them."""
    names = instance if isinstance(instance, list) else text(instance).split(",")
    paths = ShortPaths(filter(leads_outside, map(text, names)))
    return paths.in_text(text(paths.in_value(instance)))


def _open_pool(jobs: int | None, scheduler: str | None, threads: int) -> Pool:
    if jobs is not None and jobs < 1:
        raise InputError("jobs must be at least 1")
    if scheduler is None:
        return LocalPool(jobs or max(usable_cores() // threads, 1))
    from hubctl.study.workers.cluster import ClusterPool

    return ClusterPool(scheduler, jobs)


def _run_plan(plan: Plan, store: Store, session: Session) -> None:
    runner = Runner(plan.config, plan.entries, store, session)
    runner.run()
    if plan.config.presentation.get(BASELINE) is not None:
        runner.list_baselines(priced_baselines(runner.solved(), store, session))
    if not session.is_ending:
        _run_printed_hubs(plan.config, store, session)
    write_tables(store.folder)
    if session.certify and not session.is_ending:
        Certifier(plan.config.name, store, session).run(runner.solved())
    session.observer.tables_written(store.folder)


def _run_printed_hubs(config: Config, store: Store, session: Session) -> None:
    printed = with_printed_hubs(config, open_run(store.folder))
    if printed is not None:
        entries = all_entries(printed, Networks(config.base))
        Runner(printed, entries, Store(store.folder / PRINTED_HUBS), session).run()
