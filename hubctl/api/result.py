"""A result as the library returns it: the stored record, and the network to explain it with."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hubctl.api.arguments import StrPath
from hubctl.core.errors import InputError
from hubctl.models.common.violations import Violation
from hubctl.report.answer import listings
from hubctl.report.answer.doubts import warnings_of
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.findings import Findings
from hubctl.report.answer.plan_listings import plan_listings
from hubctl.report.answer.price import Price
from hubctl.report.answer.summary import Summary
from hubctl.report.file_kinds import PAGE_SUFFIXES
from hubctl.solving import result as stored
from hubctl.solving.cases import Case
from hubctl.solving.pricing.given import parts_of_answer
from hubctl.study.store.files import write_atomically
from hubctl.study.store.outputs import Output, check_outputs

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Result(stored.Result):
    """A verified result. Nodes are numbered from 1; what is not known is None."""

    # A slot and not a field, so that `vars`, `asdict` and comparisons leave the network out.
    __slots__ = ("_case", "_findings")
    _case: Case
    _findings: Findings

    @property
    def alternatives(self) -> "list[Result]":
        """The best hub sets that `solve` was asked for, this one first."""
        alternatives = self._asked().alternatives
        if alternatives is None:
            return []
        return [_of_answer(answer) for answer in alternatives.answers]

    @property
    def baseline(self) -> "Result | None":
        """Today's network as `evaluate` prices it, if a baseline was given."""
        baseline = self._asked().baseline
        return with_findings(Findings(baseline.today)) if baseline else None

    @property
    def saving(self) -> float | None:
        """How much better the objective is than the baseline's. It is negative if it is worse."""
        baseline = self._asked().baseline
        return baseline.saving.value if baseline and baseline.saving else None

    @property
    def comparison(self) -> "Comparison | None":
        """The comparison with the free optimum, if `solve` was asked for it."""
        price = self._asked().price
        return Comparison(price) if price else None

    @property
    def full_network(self) -> "Result | None":
        """The result of these hubs on all places, if `solve` merged some and can read all."""
        full = self._asked().full_network
        if full is None or full.answer is None:
            return None
        return _of_answer(full.answer)

    @property
    def violations(self) -> list[Violation]:
        """The limits that the network breaks, if it was given to `evaluate`."""
        return list(self._answer().violations)

    @property
    def hub_names(self) -> list[str]:
        """The names of the open hubs."""
        names = self._answer().names
        return [names[hub - 1] for hub in self.hubs]

    @property
    def warnings(self) -> list[str]:
        """Doubts about the data that could change the hubs."""
        return warnings_of(self._answer())

    def routes(self) -> "pd.DataFrame":
        """A row for each route: origin, destination, class, via, flow, revenue and cost."""
        return listings.routes(self._answer()).to_frame()

    def nodes(self) -> "pd.DataFrame":
        """A row for each node and each of its hubs, with its cost per unit and its time."""
        if self.solution is None:
            raise InputError(f"there is no network to list: the status is {self.status}")
        return self._asked().nodes_listing().to_frame()

    def plan(self) -> "dict[str, pd.DataFrame]":
        """The tables `sites`, `scenarios`, `vehicles` and `prices`, where the case has them."""
        return {
            name.lower(): each.to_frame() for name, each in plan_listings(self._answer()).items()
        }

    def plot(self) -> "Figure":
        """The map of the network."""
        from hubctl.report.figures.maps import draw_map
        from hubctl.report.figures.style import render

        if self.solution is None:
            raise InputError(f"there is no network to draw: the status is {self.status}")
        figure = draw_map(self._answer())
        # A notebook shows figures by itself only once pyplot has been used.
        vars(figure)["_repr_png_"] = partial(render, figure, "png", dpi=110)
        return figure

    def text(self) -> str:
        """The answer as `hubctl solve` prints it."""
        return self._asked().to_text()

    def report(self, path: StrPath) -> None:
        """Write the page that `hubctl solve --report` does."""
        from hubctl.report.html.case_page import to_page

        path = Path(path)
        network = self._answer().case.network
        check_outputs([Output(path, PAGE_SUFFIXES)], [network.origin])
        write_atomically(path, to_page(self._asked()))

    def _asked(self) -> Findings:
        """The answers to all that was asked of this case."""
        return self._findings if hasattr(self, "_findings") else Findings(self._answer())

    def _repr_html_(self) -> str | None:
        from hubctl.report.html.templates import render_html

        if not hasattr(self, "_case"):
            return None
        return render_html("summary.html", summary=Summary(self._answer()), warnings=self.warnings)

    def _answer(self) -> Answer:
        if not hasattr(self, "_case"):
            raise InputError("this result has no network; those of `solve` and `run` have one")
        violations = self._findings.answer.violations if hasattr(self, "_findings") else ()
        return Answer(self._case, self, violations)


class Comparison:
    """A choice of hubs, links or allocations, against the optimum that is free to choose."""

    def __init__(self, price: Price) -> None:
        self._price = price
        self.price = price.value
        self.price_low, self.price_high = price.limits
        self.free_optimum = _of_answer(price.free)

    def split(self) -> "pd.DataFrame":
        """Both answers side by side, with a row for each part of the objective."""
        return self._price.listing().to_frame().set_index("item")

    def moves(self) -> "pd.DataFrame":
        """The nodes that would use other hubs."""
        return self._price.moves_listing().to_frame()

    def __repr__(self) -> str:
        return self._price.to_text()


def with_findings(findings: Findings) -> Result:
    """The library's result of a case, which also holds the answers to the further questions."""
    result = _of_answer(findings.answer)
    if (
        findings.alternatives
        or findings.price
        or findings.baseline
        or findings.full_network
        or findings.answer.violations
    ):
        result._findings = findings
    return result


def plain_network(source: Any) -> Any:
    """A result's network or a DataFrame of `node` and `hub` as a dict; anything else as it is.

    A result's nodes go by name, so that another instance may list them in another order.
    """
    if isinstance(source, Result) and hasattr(source, "_case"):
        return parts_of_answer(source.settings, source.solution, source._case.network.names)
    if isinstance(source, stored.Result):
        return {"settings": source.settings, "solution": source.solution}
    if {"node", "hub"}.issubset(getattr(source, "columns", ())):
        rows = source.dropna(subset="hub")
        allocation = rows.groupby("node")["hub"].agg(list)
        return {"hubs": rows["hub"].unique().tolist(), "allocation": allocation.to_dict()}
    return source


def with_case(case: Case, record: stored.Result) -> Result:
    """The library's result of a case, from its stored record."""
    result = Result(**stored.to_record(record))
    result._case = case
    return result


def _of_answer(answer: Answer) -> Result:
    return with_case(answer.case, answer.result)
