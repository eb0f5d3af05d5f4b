"""The baseline of each case of a run, as it was priced: its file, and its cells of results.csv."""

from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter

from hubctl.core.spelling import text
from hubctl.models.common.violations import Violation
from hubctl.solving.cases import Case
from hubctl.solving.pricing.baseline import Saving
from hubctl.solving.pricing.given import GivenNetwork
from hubctl.solving.pricing.price import Priced
from hubctl.solving.result import Result
from hubctl.study.store.files import DamagedFile, Row, read_json, write_json
from hubctl.study.store.folder import Store
from hubctl.study.store.records import validated


@dataclass(frozen=True)
class StoredBaseline:
    """The content of baselines/KEY.json."""

    given: GivenNetwork
    settings: dict[str, Any]  # those under which its solution can be described
    violations: tuple[Violation, ...]
    result: Result

    @classmethod
    def of(cls, given: GivenNetwork, priced: Priced) -> "StoredBaseline":
        settings = priced.case.settings.model_dump(mode="json", exclude_unset=True)
        return cls(given, settings, priced.violations, priced.result)

    def case(self, asked: Case) -> Case:
        """The case that describes the solution, with the network and the words of another."""
        words = {"title": asked.settings.title, "units": asked.settings.units}
        try:
            return Case(asked.model.settings.model_validate(self.settings | words), asked.network)
        except (TypeError, ValueError):
            raise DamagedFile(f"the baseline of case {asked.key} has invalid settings") from None

    def cells(self, case: Case, objective: float | None) -> Row:
        """What results.csv says of the baseline, beside a case with this objective."""
        value, percent = Saving.of(case.model, objective, self.result.objective) or (None, None)
        limits = list(dict.fromkeys(violation.limit for violation in self.violations))
        return {
            "baseline_objective": text(self.result.objective),
            "baseline_violations": text(limits),
            "saving": text(value),
            "saving_pct": text(percent),
        }


_CONTENT = TypeAdapter(StoredBaseline)


def save_baseline(store: Store, key: str, baseline: StoredBaseline) -> None:
    write_json(store.baseline_path(key), _CONTENT.dump_python(baseline))


def load_baseline(store: Store, key: str) -> StoredBaseline:
    """Raises DamagedFile if the file is missing or faulty."""
    path = store.baseline_path(key)
    return validated(_CONTENT, read_json(path), path)
