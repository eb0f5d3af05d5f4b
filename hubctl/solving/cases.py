"""Cases: checked settings together with their data, under a key made from both."""

import hashlib
import json
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from hubctl.core.errors import InputError, SettingError
from hubctl.core.network import Network
from hubctl.core.notes import warning
from hubctl.core.user_code import UserFunction
from hubctl.models import FAMILIES, ModelFamily, find_model
from hubctl.models.common.base import Model
from hubctl.models.common.settings import Settings
from hubctl.models.common.units import doubts_on_times
from hubctl.solving.ignored import ignored_data
from hubctl.solving.networks import Networks
from hubctl.solving.own_files import OwnFiles
from hubctl.solving.own_method.search import Search
from hubctl.solving.pricing.given import GivenNetwork
from hubctl.solving.result import Result
from hubctl.solving.schema import PRESENTATION, STRUCTURE, check_settings

LIMITS = ("time_limit", "memory_limit", "threads")  # they decide if a proof is found, not what
# Values that come from first solving another model, with the same hubs open and closed
_DERIVED = {"beta": ("center", "po1"), "capacity": ("pom1",)}


@dataclass(frozen=True)
class Case:
    """All that a worker needs, wherever it runs."""

    settings: Settings
    network: Network
    ranks: int = 1  # how many hub sets are wanted, of a method that can rank them
    seeks_any_network: bool = False  # then it is posed without costs, and nothing is proven optimal
    to_certify: Result | None = None  # its known result, of which only a certificate is wanted
    own_method: UserFunction | Search | None = None  # if `method` names a file
    start: GivenNetwork | None = None
    rows_function: UserFunction | None = None

    @property
    def model(self) -> Model:
        return find_model(self.settings.model)

    @cached_property
    def key(self) -> str:
        return make_key(self.settings, self.network.digest, self.model.version)

    @cached_property
    def question(self) -> str:
        """The key that it shares with the cases that differ only in their limits on a solve."""
        return make_key(self.settings, self.network.digest, self.model.version, without=LIMITS)

    @property
    def notes(self) -> list[str]:
        """The notes of the reading, and a warning for each kind of data that it ignores."""
        ignored = ignored_data(self.network, self.settings).values()
        return [*self.network.notes, *map(warning, ignored)]

    @property
    def objective_name(self) -> str:
        """What the objective is called in an answer."""
        maximises_revenue = getattr(self.settings, "maximize", None) == "revenue"
        return "revenue" if maximises_revenue else self.model.objective

    def but(self, **settings: Any) -> "Case":
        """The same case without a start, and with other values for some settings, unchecked."""
        own_method = None if "method" in settings else self.own_method
        return Case(
            self.settings.model_copy(update=settings),
            self.network,
            own_method=own_method,
            rows_function=self.rows_function,
        )

    def require_comparable_objective(self, asker: str) -> None:
        """Raise InputError if its objective means something else for each choice of hubs."""
        for key, words in _DERIVED.items():
            if (word := getattr(self.settings, key, None)) in words:
                raise InputError(f"{asker} needs a number for {key}; '{word}' moves with the hubs")
        if self.model.objective == "regret":
            raise InputError(f"{asker} cannot take a regret, whose yardstick moves with the hubs")

    def require_one_milp(self, asker: str) -> None:
        """Raise InputError unless it has a MILP to which rows can be added."""
        model = self.settings.model
        if FAMILIES[model] is ModelFamily.UNCERTAIN:
            raise InputError(
                f"{model} samples, and so has no one MILP; `export` writes one sample's"
            )
        self.require_comparable_objective(asker)

    def pose(self) -> Any:
        problem = self.model.pose(self.network, self.settings)
        return self.model.without_costs(problem) if self.seeks_any_network else problem


def make_key(settings: Settings, digest: str, version: int, without: tuple[str, ...] = ()) -> str:
    # Defaults are left out, so that a new setting does not change the keys of stored cases.
    values = settings.model_dump(mode="json", exclude_defaults=True, exclude=set(without))
    content = json.dumps([values, digest, version], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()[:16]


def make_case(values: dict[str, Any], networks: Networks) -> Case:
    """Raises SettingError for anything that would stop the case from being solved."""
    settings = check_settings(values, PRESENTATION + STRUCTURE)
    network = networks.for_settings(settings)
    if doubts := doubts_on_times(values):
        network = replace(network, notes=(*network.notes, *map(warning, doubts)))
    case = Case(settings, network)
    case.pose()
    return _with_own_files(case, networks)


def _with_own_files(case: Case, networks: Networks) -> Case:
    own = OwnFiles.of(case.settings, case.network, networks)
    for key, part in own._asdict().items():
        if part is None:
            continue
        try:
            if key == "rows":
                case.require_one_milp("adding rows")
            else:
                case.require_comparable_objective("a network of your own")
        except InputError as error:
            raise SettingError(key, str(error)) from None
    settings = case.settings
    if own.digest != settings.files_digest:
        settings = settings.model_copy(update={"files_digest": own.digest})
    return replace(
        case, settings=settings, own_method=own.method, start=own.start, rows_function=own.rows
    )
