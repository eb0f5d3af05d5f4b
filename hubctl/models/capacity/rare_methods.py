"""`method: bd1` and `po`: the same loop, with kernels that only they should wait to compile."""

from hubctl.models.capacity import matching, pareto
from hubctl.models.capacity.methods import solve

__all__ = ["matching", "pareto", "solve"]
