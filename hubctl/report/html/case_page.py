"""One case as one HTML page that needs no other file and no network."""

from hubctl.core.spelling import text
from hubctl.core.text import tidy
from hubctl.core.version import __version__
from hubctl.report.answer.block import Block, Content, Heading
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.findings import Findings
from hubctl.report.answer.price import SHOWN_MOVES
from hubctl.report.answer.summary import Summary
from hubctl.report.html.page_map import PageMap
from hubctl.report.html.templates import render_html

MOST_ALTERNATIVES = 10  # that the map can switch between
MOST_SCENARIOS = 10


def to_page(findings: Findings) -> bytes:
    """The content of the page that `hubctl solve --report` writes."""
    answer = findings.answer
    page = render_html(
        "case.html",
        title=_title(answer),
        findings=findings,
        answer=answer,
        summary=Summary(answer),
        map=PageMap.of(answer.case.network, _answers_to_draw(findings)),
        settings=_settings_table(answer),
        shown_moves=SHOWN_MOVES,
        version=__version__,
    )
    return page.encode()


def _title(answer: Answer) -> str:
    instance = answer.paths.in_value(answer.case.settings.instance)
    is_nameless = instance.strip("./") in ("", "network")  # a folder such as ., or data in memory
    return "Hubs" if is_nameless else f"Hubs for {tidy(instance)}"


def _answers_to_draw(findings: Findings) -> dict[str, Answer]:
    """The answers that have a network to show, each under the name of its button."""
    answers = {"This network": findings.answer}
    if findings.answer.result.solution:
        for scenario in findings.answer.design.scenarios[:MOST_SCENARIOS]:
            answers[f"Scenario: {tidy(scenario.name)}"] = findings.answer.in_scenario(scenario)
    if findings.alternatives:
        runners_up = findings.alternatives.answers[1:MOST_ALTERNATIVES]
        for rank, answer in enumerate(runners_up, start=2):
            answers[f"Alternative {rank}"] = answer
    if findings.price:
        answers["Free optimum"] = findings.price.free
    return {title: answer for title, answer in answers.items() if answer.result.solution}


def _settings_table(answer: Answer) -> Block:
    """The model, and each setting that is not at its default."""
    settings = answer.case.settings
    changed = settings.model_dump(mode="json", exclude_defaults=True, exclude={"instance"})
    shown = {"model": settings.model} | changed
    rows: list[list[Content]] = [
        [key, text(answer.paths.in_value(value))] for key, value in shown.items()
    ]
    return Block([Heading("Setting"), Heading("Value")], rows)
