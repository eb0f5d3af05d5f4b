"""The methods that a run sets against each other, and the problems on which it does."""

from dataclasses import dataclass
from functools import cached_property

from hubctl.core.text import tidy
from hubctl.report.figures.curve_lines import LineStyle
from hubctl.report.rows import NOT_RUN, axis_name, distinct
from hubctl.report.runs import Run
from hubctl.study.comparison import by_problem
from hubctl.study.store.files import Row


@dataclass(frozen=True)
class Contest:
    """Some cases of a run. A *method* here is a way to solve, such as `milp` with one solver.

    Cases that differ only in the seed are repetitions of one method.
    """

    run: Run
    rows: list[Row]

    @cached_property
    def problems(self) -> list[list[Row]]:
        """The cases that were run, grouped by their problem."""
        return by_problem(row for row in self.rows if row["status"] != NOT_RUN)

    @cached_property
    def methods(self) -> list[str]:
        """The names of the methods, in the order of the grid."""
        return list(dict.fromkeys(self.method_of(row) for rows in self.problems for row in rows))

    @property
    def has_rivals(self) -> bool:
        """Whether several methods have been run on one problem."""
        return bool(self._method_axes)

    def method_of(self, row: Row) -> str:
        """The name of a case's method, from its levels on the axes that tell methods apart."""
        levels = [
            row[axis] if axis_name(axis) == "method" else f"{axis_name(axis)}: {row[axis]}"
            for axis in self._method_axes
            if row.get(axis)
        ]
        return tidy(self.run.paths.in_text(", ".join(levels) or row.get("method", "")))

    def style_of(self, method: str) -> LineStyle:
        """A method's look, which is the same in every figure."""
        return LineStyle.of_line(self.methods.index(method))

    def levels_of(self, problem: list[Row]) -> dict[str, str]:
        """The place of a problem in the grid: the levels that its cases share, by their axis."""
        first = problem[0]
        return {
            axis_name(axis): self.run.paths.in_text(first[axis])
            for axis in self.run.axes
            if first.get(axis) and len(distinct(problem, axis)) == 1
        }

    @cached_property
    def _method_axes(self) -> list[str]:
        return [
            axis
            for axis in self.run.axes
            if axis_name(axis) != "seed"
            and any(len(distinct(problem, axis)) > 1 for problem in self.problems)
        ]
