"""PuLP's special ordered sets, restated with binaries so that every solver heeds them."""

import pulp

from hubctl.core.errors import InputError


def with_sets_as_rows(model: pulp.LpProblem) -> pulp.LpProblem:
    """A plain copy of the model, with further rows in place of its `sos1` and `sos2` sets."""
    plain = pulp.LpProblem.copy(model)
    for width, sets in ((1, model.sos1), (2, model.sos2)):
        for key, weights in sets.items():
            members = sorted(weights, key=weights.get)
            _allow_one_window(plain, f"sos{width}_{key}", members, width)
    return plain


def _allow_one_window(
    model: pulp.LpProblem, name: str, members: list[pulp.LpVariable], width: int
) -> None:
    """Add rows that keep all members at zero, except for `width` of them that follow each other."""
    starts = [model.add_variable(f"{name}_from_{at}", cat="Binary") for at in range(len(members))]
    model.addConstraint(pulp.lpSum(starts) <= 1, name)
    for at, member in enumerate(members):
        if member.lowBound is None or member.upBound is None:
            raise InputError(f"{member.name} is in the set {name}, and so needs both its bounds")
        is_inside = pulp.lpSum(starts[max(at + 1 - width, 0) : at + 1])
        model.addConstraint(member <= member.upBound * is_inside, f"{name}_most_{at}")
        model.addConstraint(member >= member.lowBound * is_inside, f"{name}_least_{at}")
