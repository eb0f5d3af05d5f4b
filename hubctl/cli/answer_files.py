"""The files that `hubctl solve` writes on request."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hubctl.core.network import Network
from hubctl.report.answer import listings
from hubctl.report.answer.findings import Findings
from hubctl.report.export.geojson import check_coordinates, to_geojson
from hubctl.report.file_kinds import FIGURE_SUFFIXES, PAGE_SUFFIXES, is_earlier_answer
from hubctl.study.store.files import write_atomically
from hubctl.study.store.outputs import Output, check_outputs


@dataclass(frozen=True)
class AnswerFiles:
    """The path of each file that was asked for, and None for the others."""

    routes: Path | None
    plot: Path | None
    geojson: Path | None
    workbook: Path | None
    report: Path | None = None

    def check(self, network: Network, further: Sequence[Output] = ()) -> list[str]:
        """Refuse before solving what could not be written after. Returns notes."""
        paths_and_suffixes = [
            (self.routes, (".csv", ".txt")),
            (self.plot, FIGURE_SUFFIXES),
            (self.geojson, (".geojson", ".json")),
            (self.workbook, (".xlsx",)),
            (self.report, PAGE_SUFFIXES),
        ]
        outputs = [
            Output(path, suffixes, is_renewal=is_earlier_answer(path))
            for path, suffixes in paths_and_suffixes
            if path
        ]
        check_outputs([*outputs, *further], [network.origin])
        return check_coordinates(network) if self.geojson else []

    def write(self, findings: Findings) -> list[str]:
        """Write the files. Returns a note for each that there is nothing to write in."""
        answer = findings.answer
        if self.report:  # which also tells why there is no solution
            from hubctl.report.html.case_page import to_page

            write_atomically(self.report, to_page(findings))
        if answer.result.solution is None:
            others = [self.routes, self.plot, self.geojson, self.workbook]
            return [f"{path} was not written, as there is no solution" for path in others if path]
        if self.routes:
            routes = listings.captioned_routes(answer).to_csv()
            write_atomically(self.routes, routes.encode("utf-8-sig"))  # as Excel expects
        if self.geojson:
            write_atomically(self.geojson, to_geojson(answer))
        if self.workbook:
            from hubctl.report.export.workbook import to_workbook

            write_atomically(self.workbook, to_workbook(answer, findings.further_sheets()))
        if self.plot:
            from hubctl.report.figures.maps import draw_map
            from hubctl.report.figures.style import save

            save(draw_map(answer), self.plot)
        return []
