"""Which solvers this environment has, found without importing them."""

from importlib.util import find_spec

PACKAGES = {
    "highs": "highspy",
    "cbc": "pulp",
    "scip": "pyscipopt",
    "gurobi": "gurobipy",
    "cplex": "cplex",
}


def is_installed(solver: str) -> bool:
    return find_spec(PACKAGES[solver]) is not None
