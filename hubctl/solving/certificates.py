"""The certificate of a case's result: how it is made, and whether one is that result's."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from hubctl.certificate import check
from hubctl.certificate.statement import FINEST_GAP, choices_of, require_covered, statement
from hubctl.core import case_clock
from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.core.errors import InputError, VerificationError
from hubctl.models.common.checks import TOLERANCE, require
from hubctl.models.design.problem import DesignProblem
from hubctl.solving.cases import Case
from hubctl.solving.proof import unsolved
from hubctl.solving.result import Certified, Result, to_record


def certified(
    case: Case, problem: DesignProblem, result: Result, start_clock: Callable[[], Control]
) -> Result:
    """A proven result as `Certified`; or else a result whose status and message say why not.

    `start_clock` is called once the method is imported, and gives the search its limits.
    """
    from hubctl.certificate.certifying import as_text, certify

    control = start_clock()
    started = case_clock.now()
    try:
        certificate = certify(problem, result.solution, result.bound, control)
    except Stopped:
        status = control.status(proven=False)
        ending = "was interrupted" if control.stop.is_set() else "ran out of time"
        return unsolved(
            case, status, f"the search for a proof {ending}", case_clock.now() - started
        )
    except VerificationError as error:
        return unsolved(case, Status.FAILED, str(error), case_clock.now() - started)
    timed = replace(result, seconds=case_clock.now() - started)
    return Certified(**to_record(timed), certificate=as_text(certificate))


def certified_as_stored(case: Case, result: Result, start_clock: Callable[[], Control]) -> Result:
    """`certified` for the case's own problem, under any rows that are stored with the result."""
    try:
        problem = _posed(case, result)
    except InputError as error:
        return unsolved(case, Status.FAILED, str(error))
    return certified(case, problem, result, start_clock)


def check_certificate(path: Path, case: Case, result: Result) -> None:
    """Raise VerificationError unless the file proves what the result claims of this case."""
    try:
        certificate = check.read(path)
        require_covered(case.settings)
        _require_match(case, result, certificate)
        check.check(certificate)
    except (check.Refusal, InputError, VerificationError) as error:
        raise VerificationError(f"the certificate {path} is refused: {error}") from None


def _posed(case: Case, result: Result) -> DesignProblem:
    if not case.settings.rows:
        return case.pose()
    from hubctl.solving.own_rows.solve import under_stored_rows  # late, as it needs PuLP

    return under_stored_rows(case, result.own_rows)


def _require_match(case: Case, result: Result, certificate: Any) -> None:
    problem = _posed(case, result)
    own = statement(problem)
    try:
        for key in "flows", "distances":
            require(certificate["data"][key] == own["data"][key], f"it has other {key}")
        for key in "settings", "rows":
            require(certificate[key] == own[key], f"it has other {key}")
        if result.solution is None:
            is_infeasible = result.status == Status.INFEASIBLE and certificate["network"] is None
            require(is_infeasible, f"it does not show that the case is {result.status}")
        else:
            require(certificate["network"] is not None, "it says that there is no network")
            _require_same_claim(problem, result, certificate)
    except check.MALFORMED:
        raise VerificationError("it is malformed") from None


def _require_same_claim(problem: DesignProblem, result: Result, certificate: Any) -> None:
    assert result.solution is not None and result.objective is not None
    value, bound = certificate["value"], certificate["bound"]
    require(
        certificate["network"] == choices_of(problem, result.solution),
        f"its network is worth {value}, and the stored one is another, worth {result.objective}",
    )
    at_stake = abs(value) + float((problem.flows * problem.commodities.revenue).sum())
    allowance = (float(FINEST_GAP) + TOLERANCE) * abs(value) + float(check.ROUNDING) * at_stake
    sign = -1 if problem.serves_all else 1
    is_proven = result.bound is None or sign * (bound - result.bound) <= allowance
    require(is_proven, f"it proves the bound {bound}, not the stored {result.bound}")
