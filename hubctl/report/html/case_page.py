"""One case as one HTML page that needs no other file and no network."""

from hubctl.core.spelling import text
from hubctl.core.text import tidy
from hubctl.core.version import __version__
from hubctl.report.answer.block import Block
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.findings import Findings
from hubctl.report.answer.summary import Summary
from hubctl.report.figures.basemap import Frame
from hubctl.report.html.page_map import Layer, outlines
from hubctl.report.html.templates import render_html

MOST_LAYERS = 10  # alternatives that can be shown on the map


def to_page(findings: Findings) -> bytes:
    answer, network = findings.answer, findings.answer.case.network
    frame, shown = Frame.around(network), {"This network": answer}
    if findings.alternatives:
        others = findings.alternatives.answers[1:MOST_LAYERS]
        shown |= {f"Alternative {rank}": one for rank, one in enumerate(others, start=2)}
    if findings.price:
        shown["Free optimum"] = findings.price.free
    settings = answer.case.settings.model_dump(mode="json", exclude_defaults=True)
    instance = answer.paths.in_value(settings.pop("instance"))
    page = render_html(
        "case.html",
        title=f"Hubs for {tidy(instance)}"
        if instance.strip("./") not in ("", "network")
        else "Hubs",
        findings=findings,
        answer=answer,
        summary=Summary(answer),
        layers=[Layer(title, one, frame) for title, one in shown.items() if one.result.solution],
        corner=frame.corner,
        outlines=outlines(frame) if network.geographic else None,
        is_placed=network.coordinates is not None,
        money=_money(answer) if answer.result.solution else None,
        settings=Block(
            ["Setting", "Value"],
            "ll",
            [
                [key, text(answer.paths.in_value(one))]
                for key, one in ({"model": answer.case.settings.model} | settings).items()
            ],
        ),
        notes=answer.notes,
        version=__version__,
    )
    return page.encode()


def _money(answer: Answer) -> Block:
    return Block(["Part", "Amount"], "lr", Summary(answer).money_rows(by_leg=True))
