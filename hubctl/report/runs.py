"""A stored run, as the reports read it."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from hubctl.core.errors import InputError, suggest
from hubctl.models import find_model
from hubctl.models.common.traits import Limit, fixed_parts, with_trait
from hubctl.models.common.units import Units, minutes_per_time
from hubctl.models.common.values import is_file
from hubctl.report.answer.baseline import Baseline
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.findings import Findings
from hubctl.report.caption import Caption
from hubctl.report.entries import short_names
from hubctl.report.paths import ShortPaths, leads_outside, paths_in
from hubctl.report.presentation.reading import read_presentation
from hubctl.report.presentation.schema import NOT_IN_A_LABEL, Presentation
from hubctl.report.rows import NOT_RUN, as_number, axis_name, columns_of, distinct, measure_cell
from hubctl.report.run_collection import REFERENCE
from hubctl.report.wording import Wording, and_list, units_sentence
from hubctl.solving.cases import Case
from hubctl.solving.result import Result
from hubctl.study.store.baselines import StoredBaseline, load_baseline
from hubctl.study.store.columns import HUB_NAMES, UNIT, axis_column, setting_column
from hubctl.study.store.files import Row
from hubctl.study.store.folder import Store
from hubctl.study.store.provenance import Provenance


@dataclass(frozen=True)
class Run:
    """The cases of one config as rows of results.csv, and how the config wants them shown."""

    store: Store
    name: str
    rows: list[Row]  # the whole grid in its order, cases not run included
    axes: list[str]  # the columns that tell its cases apart
    presentation: Presentation
    provenance: Provenance

    @property
    def title(self) -> str:
        """The config's title or name, which also says if cases had a part of the network fixed."""
        title = self.paths.in_text(self.presentation.title or self.name)
        by_case = [_fixed_parts(row) for row in self.rows]
        parts = list(dict.fromkeys(part for parts in by_case for part in parts))
        if not parts or self._keeps_its_tables:
            return title
        which = "" if all(by_case) else "some cases are "
        return f"{title} ({which}best only with fixed {and_list(parts)})"

    def caption(self, rows: list[Row]) -> Caption:
        """What a CSV file says beside the numbers of some of its cases."""
        if self._keeps_its_tables:
            return Caption("", [], {})
        parts = dict.fromkeys(part for row in rows for part in _fixed_parts(row))
        named = dict.fromkeys(unit for row in rows for unit in _plain_units(row).named.items())
        units = {
            quantity: and_list([unit for own, unit in named if own == quantity])
            for quantity in Units.model_fields
        }
        return Caption(self.paths.in_text(self.presentation.title), list(parts), units)

    @cached_property
    def _keeps_its_tables(self) -> bool:
        """Whether an earlier release, which did not name hubs, stored it. Its tables stay so."""
        return HUB_NAMES not in columns_of(self.rows)

    @property
    def names_hubs(self) -> bool:
        """Whether its table shows hubs by name. Published tables have numbers to compare with."""
        layout = self.presentation.table
        if layout and layout.hubs:
            return layout.hubs == "names"
        return self.presentation.published is None

    def with_hubs_by_number(self) -> "Run":
        """The same run without the names of its hubs."""
        rows = [row | {HUB_NAMES: ""} if HUB_NAMES in row else row for row in self.rows]
        return replace(self, rows=rows)

    @property
    def notes_on_units(self) -> list[str]:
        """A sentence on the units of the numbers in results.csv, for each set that cases have."""
        sentences = dict.fromkeys(units_sentence(_plain_units(row)) for row in self.rows)
        return [sentence for sentence in sentences if sentence]

    def load(self, row: Row) -> tuple[Case, Result]:
        """A row's case and its result. The case has the title and the units that no file holds."""
        case, result = self.store.load(row["case"])
        title = self.paths.in_text(self.presentation.title)
        return case.but(title=title, units=_units(row)), result

    def baseline(self, row: Row) -> StoredBaseline | None:
        """The baseline that a row is set against, if it has one."""
        columns = ("baseline_objective", "baseline_violations")
        is_listed = any(measure_cell(row, column) for column in columns)
        if not is_listed or not self.store.baseline_path(row["case"]).exists():
            return None
        return load_baseline(self.store, row["case"])

    def findings(self, row: Row) -> Findings:
        """A row's answer, with its baseline if it has one."""
        answer = Answer(*self.load(row))
        stored = self.baseline(row)
        if stored is None:
            return Findings(answer)
        today = Answer(stored.priced(answer.case).case, stored.result, stored.violations)
        return Findings(answer, baseline=Baseline(today, answer, stored.given))

    @property
    def table_label(self) -> str:
        """The LaTeX label of its table: the config's own, or one made of the run's name."""
        layout = self.presentation.table
        if layout and layout.label:
            return layout.label
        return "tab:" + NOT_IN_A_LABEL.sub("-", self.name)

    @cached_property
    def paths(self) -> ShortPaths:
        """Short forms of those paths in the rows that lead out of the config's folder."""
        messages = {row.get("message", "") for row in self.rows}
        other_cells = {cell for row in self.rows for cell in row.values()} - messages
        paths = [path for cell in other_cells for path in _files_in(cell) if leads_outside(path)]
        paths += [path for message in messages for path in paths_in(message)]
        return ShortPaths(paths)

    def short_name(self, column: str, cell: str) -> str:
        """A cell as a heading shows it, which differs only for a list of mappings."""
        return self._short_names.get(column, {}).get(cell, cell)

    @cached_property
    def _short_names(self) -> dict[str, dict[str, str]]:
        columns = columns_of(self.rows)
        return {column: short_names(distinct(self.rows, column)) for column in columns}

    def level(self, row: Row, axis: str) -> str:
        """A case's level on an axis. A limit is in the units that the user has named, if any."""
        wording = _wording(row)
        number = as_number(row[axis])
        if wording.units.named and number is not None:
            limit = with_trait(find_model(row["model"]).settings, Limit).get(axis)
            if limit and limit.quantity:
                return wording.precisely(number, limit.quantity)
        return self.paths.in_text(self.short_name(axis, row[axis]))

    def label(self, row: Row) -> str:
        """A case's place in the grid, such as "alpha: 0.2, p: 3"."""
        levels = [
            f"{axis_name(axis)}: {self.level(row, axis)}" for axis in self.axes if row.get(axis)
        ]
        return ", ".join(levels)

    def stored(self) -> list[Row]:
        """The rows whose case files are in the folder."""
        return [row for row in self.rows if self.store.case_path(row["case"]).exists()]

    def outdated_count(self) -> int:
        """How many of the cases were solved before a correction that may change them."""
        return sum(1 for row in self.stored() if self._is_outdated(row))

    def notes(self) -> list[str]:
        """What to know before trusting the run's numbers."""
        count = self.outdated_count()
        if count == 0:
            return []
        return [
            f"{self.store.folder}: {count} of its cases were solved before a correction that may "
            "change them; run its config again"
        ]

    def _is_outdated(self, row: Row) -> bool:
        try:
            return self.store.heading(row["case"]).is_outdated
        except InputError:  # a damaged file is for `hubctl verify` to report
            return False


def open_run(path: Path) -> Run:
    """Read a run, given its folder, a file in it, or a config whose results are in results/."""
    folder = _find_folder(path)
    store = Store(folder)
    rows, about = store.summary()
    done = {row["number"] for row in rows}
    rows += [row | {"status": NOT_RUN} for row in about.not_run if row["number"] not in done]
    rows.sort(key=lambda row: int(row["number"]))
    columns = columns_of(rows)
    return Run(
        store=store,
        name=about.name,
        rows=rows,
        axes=[axis_column(axis, columns) for axis in about.axes],
        presentation=read_presentation(about.model_extra or {}, str(folder / "run.json")),
        provenance=about.provenance,
    )


def _fixed_parts(row: Row) -> list[str]:
    settings = find_model(row["model"]).settings
    return fixed_parts(settings, lambda key: row.get(setting_column(key, row)))


def _units(row: Row) -> Units:
    columns = {quantity: setting_column(quantity + UNIT, row) for quantity in Units.model_fields}
    return Units(**{quantity: row.get(column, "") for quantity, column in columns.items()})


def _wording(row: Row) -> Wording:
    units = _units(row)
    return Wording(units, minutes_per_time(row | {"units": units}))


def _plain_units(row: Row) -> Units:
    return Units(**_wording(row).of_plain_numbers)


def _find_folder(path: Path) -> Path:
    """The folder of the run that a path names. Raises InputError, with a hint, if there is none."""
    folders = _possible_folders(path)
    for folder in folders:
        if (folder / "run.json").is_file():
            return folder

    reference = folders[-1].parent / REFERENCE / folders[-1].name
    if (reference / "run.json").is_file():
        raise InputError(f"{path}: no results here yet; the reference run is {reference}")
    neighbours = [str(file.parent) for file in path.parent.glob("*/run.json")]
    hint = suggest(path, neighbours) or "; make them with `hubctl run`"
    raise InputError(f"{path}: no results here{hint}")


def _possible_folders(path: Path) -> list[Path]:
    """Where the run that a path names may be, the likeliest first."""
    if path.name == "config.yaml":  # a run keeps a copy of its config under this name
        return [path.parent, Path("results", path.stem)]
    if path.suffix in (".yaml", ".yml"):
        return [Path("results", path.stem)]
    if path.is_file():  # such as results.csv, or a file in cases/
        return list(path.parents[:2])
    return [path]


def _files_in(cell: str) -> list[str]:
    """The texts in a cell that may be the paths of files."""
    if cell.startswith("["):  # a list of mappings, as JSON
        return re.findall(r'"([^"]*)"', cell)
    # Spaces part the items of a plain list, but may also be within one path.
    files = [word for word in cell.split(" ") if is_file(word)]
    is_one_path = leads_outside(cell) and len(files) < 2
    return [cell] if is_one_path else files
