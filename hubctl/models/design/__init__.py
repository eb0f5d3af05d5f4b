"""One network design problem under three objectives.

`profit` is chapter 3 of Taherkhani (2019), and the other two are chapter 4 of Alumur (2009).

parts/, problem     what a problem is made of
options/, posing    from the settings to those parts, one module for each option
screening, reach    plain reasons why a case has no network
feasibility         a problem without its costs, for the search for conflicts
milp/               the formulations, which read the parts
solution, routes    a network as a method hands it over
verify/             the check of a solution, which reads the settings and not the parts
"""

from functools import partial

from hubctl.models.common.base import Model
from hubctl.models.design.feasibility import without_costs
from hubctl.models.design.posing import pose
from hubctl.models.design.settings import FixedCostSettings, MedianSettings, ProfitSettings

_model = partial(Model, __name__, pose=pose, without_costs=without_costs, version=3)

MODELS = {
    "profit": _model(ProfitSettings),
    "median": _model(MedianSettings, objective="cost", maximises=False),
    "fixed-cost": _model(FixedCostSettings, objective="cost", maximises=False),
}
