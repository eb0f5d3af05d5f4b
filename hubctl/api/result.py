"""A result as the library returns it: the stored record, and the network to explain it with."""

from functools import partial
from typing import TYPE_CHECKING

from hubctl.errors import InputError
from hubctl.experiment import result as stored
from hubctl.experiment.cases import Case
from hubctl.report import listings
from hubctl.report.answer import Answer

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Result(stored.Result):
    """A verified result. Nodes are numbered from 1; what is not known is None."""

    # A slot and not a field, so that `vars`, `asdict` and comparisons leave the network out.
    __slots__ = ("_case",)
    _case: Case

    @property
    def hub_names(self) -> list[str]:
        names = self._answer().names
        return [names[hub - 1] for hub in self.hubs]

    @property
    def warnings(self) -> list[str]:
        """Doubts about the data that could change the hubs."""
        return self._answer().warnings

    def routes(self) -> "pd.DataFrame":
        """A row for each route: origin, destination, class, via, flow, revenue and cost."""
        return listings.routes(self._answer()).to_frame()

    def plot(self) -> "Figure":
        """The map."""
        from hubctl.report.figures import render
        from hubctl.report.maps import draw_map

        if self.solution is None:
            raise InputError(f"there is no network to draw: the status is {self.status}")
        figure = draw_map(self._answer())
        # A notebook shows figures by itself only once pyplot has been used.
        vars(figure)["_repr_png_"] = partial(render, figure, "png", dpi=110)
        return figure

    def _repr_html_(self) -> str | None:
        from hubctl.report.templates import render_html

        has_network = hasattr(self, "_case")
        return render_html("summary.html", answer=self._answer()) if has_network else None

    def _answer(self) -> Answer:
        if not hasattr(self, "_case"):
            raise InputError("this result has no network; those of `solve` and `run` have one")
        return Answer(self._case, self)


def with_case(case: Case, record: stored.Result) -> Result:
    result = Result(**stored.to_record(record))
    result._case = case
    return result
