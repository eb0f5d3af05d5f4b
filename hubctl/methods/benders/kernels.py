"""The kernels that Benders's method calls, so that they compile side by side."""

from hubctl.methods.benders import ascent, knapsacks, master_lp, matching, pareto
from hubctl.methods.benders.subproblem import CutKind
from hubctl.methods.common.compilation import make_ready
from hubctl.methods.common.jit import kernels_in
from hubctl.methods.transportation import pricing, transport

_OF_CUTS = {
    CutKind.MATCHING: kernels_in(knapsacks, matching),
    CutKind.KNAPSACKS: kernels_in(knapsacks),
    CutKind.PARETO: kernels_in(pareto),
    CutKind.RAISED_KNAPSACKS: kernels_in(knapsacks, ascent),
}


def prepare_kernels(kind: CutKind) -> None:
    """Make the kernels ready that a run with this kind of cut needs."""
    make_ready([pricing.find_prices, *_OF_CUTS[kind], *kernels_in(master_lp, transport)])
