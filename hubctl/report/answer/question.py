"""What a case asks, in sentences for a reader who does not know its settings."""

from collections.abc import Callable
from typing import Any

from hubctl.core.text import counted, tidy
from hubctl.models import FAMILIES, ModelFamily
from hubctl.models.common.values import UNAVAILABLE, hubs_per_node
from hubctl.report.amounts import amount
from hubctl.report.answer.facts import Answer
from hubctl.report.wording import and_list

Sentence = Callable[[Answer, Any], str]  # given a setting's value; empty if it says nothing

_HUB = "A hub is a place at which flow is gathered, sorted and sent on."


def goal(answer: Answer) -> str:
    """The question, with the size of its network."""
    model = answer.case.model
    size = answer.case.network.size
    extreme = "highest" if model.maximises else "lowest"
    places = f"{size:,} places"
    if answer.result.solution is not None:
        places += f", which send a flow of {answer.wording.flow(float(answer.demand.sum()))}"
    objective = "longest journey" if model.objective_is_time else answer.case.objective_name
    if answer.is_given:
        return f"What is the {objective} of a given network of hubs for {places}? {_HUB}"
    return f"Where should the hubs be for {places}, so that the {objective} is {extreme}? {_HUB}"


def conditions(answer: Answer) -> list[str]:
    """A sentence for each setting that a planner would call a condition."""
    values = dict(answer.case.settings)
    sentences = [
        sentence(answer, values[key])
        for key, sentence in _SENTENCES.items()
        if values.get(key) not in (None, (), UNAVAILABLE) and values[key] is not False
    ]
    if parts := answer.fixed_parts:
        sentences.append(f"Some {and_list(parts)} were fixed in advance.")
    return [sentence for sentence in sentences if sentence]


def _model(answer: Answer, name: str) -> str:
    if FAMILIES[name] is not ModelFamily.DESIGN or dict(answer.case.settings)["unserved_cost"]:
        return ""
    is_selective = answer.case.model.maximises
    return "Flow that does not pay may be turned away." if is_selective else "All flow is carried."


def _alpha(answer: Answer, alpha: float) -> str:
    if alpha in (0, 1) or FAMILIES[answer.case.settings.model] is ModelFamily.COVERING:
        return ""
    return f"Between hubs, transport costs {100 * alpha:g}% of the usual rate."


def _beta(answer: Answer, beta: float | str) -> str:
    if not isinstance(beta, float):
        return ""
    if FAMILIES[answer.case.settings.model] is ModelFamily.SERVICE:
        return f"At least {100 * beta:g}% of the demand must be served."
    return f"No journey may take more than {answer.wording.time(beta)}."


def _allocation(answer: Answer, rule: int | str) -> str:
    most = hubs_per_node(rule)
    if most is None:
        return "A place may use several hubs."
    return "Each place uses one hub." if most == 1 else f"A place uses at most {most} hubs."


def _capacity(answer: Answer, capacity: Any) -> str:
    if isinstance(capacity, float):
        return f"No hub may take more than {answer.wording.flow(capacity)}."
    return "No hub may take more than its capacity."


def _deadline(answer: Answer, max_time: float | str) -> str:
    settings = dict(answer.case.settings)
    within = "its own deadline" if isinstance(max_time, str) else answer.wording.time(max_time)
    share = settings["on_time"]
    if share is not None:
        whose = "each place's flow" if settings["on_time_by"] == "origin" else "the flow"
        return f"At least {100 * share:g}% of {whose} must arrive within {within}."
    if settings["late_cost"] is not None:
        penalty = answer.wording.money(settings["late_cost"])
        return f"Flow that takes longer than {within} costs {penalty} a unit."
    return f"All flow must arrive within {within}."


def _speed(answer: Answer, speed: float) -> str:
    return f"Flow covers a distance of {answer.wording.distance(speed)} an hour."


def _handling_time(answer: Answer, time: float | str) -> str:
    if isinstance(time, str) or time == 0:
        return ""
    return f"Each hub on the way takes {answer.wording.time(time)}."


def _vehicles(answer: Answer, vehicles: tuple[Any, ...]) -> str:
    loads = [answer.wording.flow(vehicle.capacity) for vehicle in vehicles]
    return f"Whole vehicles are paid for, which carry {' or '.join(loads)}."


def _scenarios(answer: Answer, scenarios: tuple[Any, ...] | str) -> str:
    sentence = "One network must serve several scenarios"
    if FAMILIES[answer.case.settings.model] is not ModelFamily.DESIGN:
        return f"{sentence}."
    if not isinstance(scenarios, str) and all(getattr(each, "name", None) for each in scenarios):
        sentence += f" ({', '.join(tidy(each.name) for each in scenarios)})"
    if dict(answer.case.settings).get("criterion") == "worst":
        return f"{sentence}, and the worst counts."
    return f"{sentence}, each weighed by its probability."


def _money(pattern: str) -> Sentence:
    return lambda answer, value: pattern.format(answer.wording.money(float(value)))


def _flow(pattern: str) -> Sentence:
    def sentence(answer: Answer, value: Any) -> str:
        is_one_number = isinstance(value, int | float)
        return pattern.format(answer.wording.flow(value) if is_one_number else "a given flow")

    return sentence


def _distance(pattern: str) -> Sentence:
    return lambda answer, value: pattern.format(answer.wording.distance(float(value)))


def _count(pattern: str, noun: str) -> Sentence:
    return lambda _, value: pattern.format(counted(value, noun)) if isinstance(value, int) else ""


def _fixed(sentence: str) -> Sentence:
    return lambda answer, value: sentence


def _flow_scale(answer: Answer, scale: float) -> str:
    return "" if scale == 1 else f"All flows are taken {amount(scale)} times."


_SENTENCES: dict[str, Sentence] = {
    "model": _model,
    "alpha": _alpha,
    "beta": _beta,
    "p": _count("There must be {}.", "hub"),
    "max_hubs": _count("There may be at most {}.", "hub"),
    "q": _count("The hubs are joined by {}.", "link"),
    "allocation": _allocation,
    "candidates": _fixed("Only the listed candidates may be hubs."),
    "capacity": _capacity,
    "hub_sizes": _fixed("Each hub takes one of several sizes."),
    "min_load": _flow("Each hub must collect at least {}."),
    "link_capacity": _flow("No link may carry more than {}."),
    "max_time": _deadline,
    "speed": _speed,
    "handling_time": _handling_time,
    "route_hubs": _count("No flow passes more than {}.", "hub"),
    "max_access": _distance("No place may be more than {} from its hub."),
    "min_hub_distance": _distance("Hubs must be at least {} apart."),
    "hub_rules": _fixed("Rules say how many hubs some groups of places must or may have."),
    "max_changes": _count("At most {} may open or close.", "hub"),
    "max_investment": _money("At most {} may be invested."),
    "max_cost": _money("All costs together may be at most {}."),
    "direct": _fixed("Two places may also be linked directly, without a hub."),
    "unserved_cost": _fixed("Flow may be left unserved, at a cost."),
    "prices": _fixed("Each pair of places gets one of several prices."),
    "vehicles": _vehicles,
    "flow_scale": _flow_scale,
    "scenarios": _scenarios,
}
