"""Write a PuLP model to a file that every solver reads alike."""

from pathlib import Path

import pulp

from hubctl.core.control import Control
from hubctl.solvers.milp import to_linear
from hubctl.solvers.mps import mps_lines

# MPS has no agreed way to maximise: CBC ignores OBJSENSE, and would answer with the worst network.
NEGATED = "* This minimises the negative of the profit."


def write_model(model: pulp.LpProblem, path: Path) -> None:
    """Write an LP file if the path ends in `.lp`, and otherwise an MPS file."""
    if constant := model.objective.constant:  # which PuLP would leave out
        one = model.add_variable("constant_one", lowBound=1, upBound=1)
        model.objective += constant * (one - 1)
    if path.suffix.lower() == ".lp":
        model.writeLP(str(path))
        return
    variables = model.variables()
    program = to_linear(model, variables, Control())
    columns = [variable.name for variable in variables]
    rows = [constraint.name for constraint in model.constraints()]
    with path.open("w", encoding="ascii") as file:
        if model.sense == pulp.LpMaximize:
            file.write(f"{NEGATED}\n")
        file.writelines(f"{line}\n" for line in mps_lines(model.name, program, columns, rows))
