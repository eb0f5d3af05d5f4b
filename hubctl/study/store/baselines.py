"""The baseline of each case of a run, as it was priced: its file, and its cells of results.csv."""

from dataclasses import dataclass

from pydantic import TypeAdapter

from hubctl.core.errors import InputError, VerificationError
from hubctl.core.spelling import text
from hubctl.models.common.violations import Violation
from hubctl.solving.cases import Case
from hubctl.solving.pricing.baseline import Saving
from hubctl.solving.pricing.given import GivenNetwork
from hubctl.solving.pricing.price import Priced, describing_case, recheck_price
from hubctl.solving.result import Result
from hubctl.study.store.files import Row, read_json, write_json
from hubctl.study.store.folder import Store
from hubctl.study.store.records import validated


@dataclass(frozen=True)
class StoredBaseline:
    """The content of baselines/KEY.json."""

    given: GivenNetwork
    lifted: tuple[str, ...]  # the limits without which its solution was found
    violations: tuple[Violation, ...]
    result: Result

    @classmethod
    def of(cls, given: GivenNetwork, priced: Priced) -> "StoredBaseline":
        return cls(given, tuple(sorted(priced.lifted)), priced.violations, priced.result)

    def priced(self, asked: Case) -> Priced:
        """The baseline as it was priced under the settings of a case."""
        lifted = frozenset(self.lifted)
        needs_own_case = self.violations and self.result.solution is not None
        case = describing_case(asked, self.given, lifted) if needs_own_case else asked
        return Priced(case, self.result, self.violations, lifted)

    def recheck(self, asked: Case) -> None:
        """Cost it again. Raises VerificationError unless it comes to what is stored."""
        try:
            recheck_price(asked, self.given, self.priced(asked))
        except (VerificationError, InputError) as error:
            raise VerificationError(f"its baseline: {error}") from None
        except (LookupError, TypeError, ValueError) as error:
            raise VerificationError(f"its baseline is damaged ({error!r})") from None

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
