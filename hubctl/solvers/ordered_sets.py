"""PuLP's special ordered sets, restated with binaries so that every solver heeds them."""

from collections.abc import Iterator

import pulp

from hubctl.core.errors import InputError


def sets_as_rows(model: pulp.LpProblem) -> Iterator[pulp.LpConstraint]:
    """Rows that say the same as the model's `sos1` and `sos2` sets."""
    for width, sets in (1, model.sos1), (2, model.sos2):
        for key, weights in sets.items():
            name, members = f"sos{width}_{key}", sorted(weights, key=weights.get)
            for row in _one_window(model, name, members, width):
                row.name = name
                yield row


def _one_window(
    model: pulp.LpProblem, name: str, members: list[pulp.LpVariable], width: int
) -> Iterator[pulp.LpConstraint]:
    """All members must be zero, except for `width` of them that follow each other."""
    starts = [model.add_variable(f"{name}_from_{at}", cat="Binary") for at in range(len(members))]
    yield pulp.lpSum(starts) <= 1
    for at, member in enumerate(members):
        if member.lowBound is None or member.upBound is None:
            raise InputError(f"{member.name} is in the set {name}, and so needs both its bounds")
        is_inside = pulp.lpSum(starts[max(at + 1 - width, 0) : at + 1])
        yield member <= member.upBound * is_inside
        yield member >= member.lowBound * is_inside
