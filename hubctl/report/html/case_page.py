"""One case as one HTML page that needs no other file and no network."""

from collections.abc import Iterator

from hubctl.core.spelling import text
from hubctl.core.text import counted, tidy
from hubctl.core.version import __version__
from hubctl.report.answer import question
from hubctl.report.answer.block import Block, Content, Heading
from hubctl.report.answer.doubts import warnings_of
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.findings import Findings
from hubctl.report.answer.lineup import Contender
from hubctl.report.figures.frame import Frame
from hubctl.report.html.page_map import Ground
from hubctl.report.html.page_view import View
from hubctl.report.html.templates import render_html
from hubctl.report.wording import and_list, units_sentence

MOST_NODE_ROWS = 20_000  # on a page; beyond that, runners-up are not shown by scenario


def to_page(findings: Findings) -> bytes:
    """The content of the page that `hubctl solve --report` writes."""
    answer = findings.answer
    ground = Ground.of(answer.case.network)
    contenders = _contenders(findings)
    views = list(_views(findings, contenders, ground.frame))
    with_network = findings.lineup.contenders
    page = render_html(
        "case.html",
        title=_title(answer),
        findings=findings,
        answer=answer,
        warnings=warnings_of(answer),
        goal=question.goal(answer),
        conditions=question.conditions(answer),
        units=units_sentence(answer.wording.units),
        recommendation_heading=_recommendation_heading(answer),
        recommendation=_recommendation(answer),
        contenders=contenders,
        scenarios=with_network[0].answer.design.scenarios if with_network else [],
        views=views,
        first_view=next(view for view in views if view.contender is findings.recommended),
        ground=ground,
        settings=_settings_table(answer),
        version=__version__,
    )
    return page.encode()


def _title(answer: Answer) -> str:
    if answer.case.settings.title:
        return answer.case.settings.title
    instance = answer.paths.in_value(answer.case.settings.instance)
    is_nameless = instance.strip("./") in ("", "network")  # a folder such as ., or data in memory
    return "Hubs" if is_nameless else f"Hubs for {tidy(instance)}"


def _contenders(findings: Findings) -> list[Contender]:
    """The networks to choose from. The case's own answer is among them even if it has none."""
    contenders = list(findings.lineup.contenders)
    if not findings.recommended.has_network:
        contenders.insert(1 if findings.today else 0, findings.recommended)
    return contenders


def _views(findings: Findings, contenders: list[Contender], frame: Frame) -> Iterator[View]:
    size = findings.answer.case.network.size
    for index, contender in enumerate(contenders):
        yield View(contender, index, None, frame)
        if not contender.has_network:
            continue
        scenario_count = len(contender.answer.design.scenarios)
        is_main = contender is findings.today or contender is findings.recommended
        if is_main or len(contenders) * scenario_count * size <= MOST_NODE_ROWS:
            for scenario in range(scenario_count):
                yield View(contender, index, scenario, frame)


def _recommendation_heading(answer: Answer) -> str:
    if answer.is_given:
        return "The network that was given"
    return "The best with what was fixed" if answer.fixed_parts else "What is recommended"


def _recommendation(answer: Answer) -> str:
    """A sentence that names the hubs, or says why there are none."""
    if answer.result.solution is None:
        return (
            f"No network was found: {answer.message}."
            if answer.message
            else "No network was found."
        )
    names = [answer.names[hub] for hub in answer.design.hubs]
    if not names:
        return "No hub opens."
    return f"{counted(len(names), 'hub')}, in {and_list(names)}."


def _settings_table(answer: Answer) -> Block:
    """The model, and each setting that is not at its default."""
    settings = answer.case.settings
    changed = settings.model_dump(mode="json", exclude_defaults=True)
    shown = {"model": settings.model} | changed
    rows: list[list[Content]] = [
        [key, text(answer.paths.in_value(value))] for key, value in shown.items()
    ]
    return Block([Heading("Setting"), Heading("Value")], rows)
