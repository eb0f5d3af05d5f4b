"""`method: bd1` and `po`: the same loop, with kernels that only they should wait to compile."""

from hubctl.methods.benders import matching, pareto
from hubctl.methods.benders.solve import solve

__all__ = ["matching", "pareto", "solve"]
