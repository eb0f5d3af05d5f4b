"""The certificate of a single case, as a file. The library and the command line share this."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from hubctl.certificate.statement import require_covered
from hubctl.core.errors import SettingError
from hubctl.solving.cases import Case
from hubctl.solving.result import PROVEN, Certified, Result
from hubctl.study.plan import Plan, located
from hubctl.study.store.files import write_atomically
from hubctl.study.store.folder import is_file_of_a_run
from hubctl.study.store.outputs import Output, check_outputs

_FORMAT = re.compile(rb'"format"\s*:\s*"hubctl certificate \d')


def is_certificate(path: Path) -> bool:
    """Whether this is a file that calls itself a certificate."""
    return path.is_file() and _FORMAT.search(path.read_bytes()) is not None


@dataclass(frozen=True)
class CertificateFile:
    """A certificate that has been asked for. What would stop it raises InputError here."""

    path: Path
    case: Case

    def __post_init__(self) -> None:
        require_covered(self.case.settings)
        check_outputs([self.output], [self.case.network.origin])

    @property
    def output(self) -> Output:
        is_renewal = is_certificate(self.path) and not is_file_of_a_run(self.path)
        return Output(self.path, (".json",), is_renewal=is_renewal)

    def attempt(self, result: Result, solve: Callable[[str, Case], Result]) -> Result:
        """The case's result as `Certified`; or else one whose message says why it is not."""
        if result.status not in PROVEN:
            return replace(result, message=f"the status is {result.status}, so nothing is proven")
        return solve("Certifying", replace(self.case, to_certify=result))

    def write(self, attempt: Result) -> list[str]:
        """Write the file. Returns a note if the attempt has left nothing to write."""
        if not isinstance(attempt, Certified):
            return [f"{self.path} was not written: {attempt.message or attempt.status}"]
        write_atomically(self.path, attempt.certificate.encode())
        return []


def require_all_covered(plans: list[Plan]) -> None:
    """Raise InputError, with its place in the config, for a setting that no certificate covers."""
    for config, entries in plans:
        points = config.points()
        for entry in entries:
            try:
                require_covered(entry.case.settings)
            except SettingError as error:
                raise located(error, points[entry.number - 1], config) from None
