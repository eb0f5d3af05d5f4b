"""How one case stands against its published values."""

from enum import Enum, StrEnum

from hubctl.models import find_model
from hubctl.report.amounts import status_in_words
from hubctl.report.presentation.schema import Published
from hubctl.report.published.printed import has_printed_hubs
from hubctl.report.rows import as_number, has_solution, is_optimal
from hubctl.study.store.files import Row


class Verdict(StrEnum):
    """What the comparison of a case with its published row shows."""

    NOT_PUBLISHED = "not published"
    UNSOLVED = "unsolved"
    DIFFERENT_INSTANCE = "different instance"
    NO_VALUE_PUBLISHED = "no value published"
    SAME_HUBS = "same hubs"
    OTHER_HUBS = "other hubs"
    AGREE = "agree"
    DIFFER = "differ"
    OURS_IS_BETTER = "ours is better"
    UNDECIDED = "undecided"  # the published value is better than ours, but within our bound
    ABOVE_OUR_BOUND = "published exceeds our bound"
    BELOW_OUR_BOUND = "published is below our bound"

    def in_words(self, case: Row) -> str:
        """The verdict as a table shows it. For a case without a solution, that is its status."""
        return status_in_words(case["status"]) if self is Verdict.UNSOLVED else self.value


class Discrepancy(Enum):
    """Why a printed objective is not the proven optimum. Each has a label and an explanation."""

    VALUE = (
        "same hubs, other {objective}",
        "The printed hubs are optimal, but do not give the printed {objective}.",
    )
    HUBS = (
        "worse hubs, {objective} as printed",
        "The printed hubs give the printed {objective}, but are not optimal.",
    )
    BOTH = (
        "worse hubs, other {objective}",
        "The printed hubs are not optimal, and do not give the printed {objective}.",
    )

    def __init__(self, label: str, explanation: str) -> None:
        self._label = label
        self._explanation = explanation

    def label(self, objective: str) -> str:
        """A few words for a cell, given the name of the model's objective."""
        return self._label.format(objective=objective)

    def note(self, objective: str, count: int) -> str:
        """The note under a table in which `count` cases have this discrepancy."""
        explanation = self._explanation.format(objective=objective)
        return f"{self.label(objective).capitalize()}: {count}. {explanation}"


def judge(case: Row, printed: Row, published: Published) -> Verdict:
    """The verdict on a case, by the measure and the tolerance that its config names."""
    if not any(printed.values()):
        return Verdict.NOT_PUBLISHED
    if not has_solution(case):
        return Verdict.UNSOLVED
    if published.different_instance:
        return Verdict.DIFFERENT_INSTANCE

    ours = as_number(case.get(published.judge))
    theirs = as_number(printed.get(published.judge))
    if ours is None or theirs is None:
        return _judge_by_hubs(case, printed)
    if published.agree(ours, theirs):
        return Verdict.AGREE
    if published.judge != "objective":
        return Verdict.DIFFER
    return _judge_by_bound(case, ours, theirs)


def find_discrepancy(
    case: Row, with_printed_hubs: Row, printed: Row, published: Published
) -> Discrepancy | None:
    """What is wrong with a published row, as the best network with its hubs shows.

    None where the values agree, or where ours are not proven.
    """
    printed_value = as_number(printed.get("objective"))
    if printed_value is None or not (is_optimal(case) and is_optimal(with_printed_hubs)):
        return None
    optimum = float(case["objective"])
    best_with_printed_hubs = float(with_printed_hubs["objective"])
    if published.agree(optimum, printed_value):
        return None
    if published.agree(best_with_printed_hubs, printed_value):
        return Discrepancy.HUBS
    if published.agree(best_with_printed_hubs, optimum):
        return Discrepancy.VALUE
    return Discrepancy.BOTH


def _judge_by_hubs(case: Row, printed: Row) -> Verdict:
    if not printed.get("hubs"):
        return Verdict.NO_VALUE_PUBLISHED
    return Verdict.SAME_HUBS if has_printed_hubs(case, printed) else Verdict.OTHER_HUBS


def _judge_by_bound(case: Row, ours: float, theirs: float) -> Verdict:
    """The verdict on two objectives that differ."""
    bound = as_number(case.get("bound"))
    if find_model(case["model"]).maximises:
        if ours > theirs:
            return Verdict.OURS_IS_BETTER
        if bound is not None and theirs > bound:
            return Verdict.ABOVE_OUR_BOUND
    else:
        if ours < theirs:
            return Verdict.OURS_IS_BETTER
        if bound is not None and theirs < bound:
            return Verdict.BELOW_OUR_BOUND
    return Verdict.UNDECIDED
