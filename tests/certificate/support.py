"""Certificates of small cases, as the checker reads them."""

import json

from hubctl.api.running import single_case
from hubctl.certificate.certifying import as_text, certify
from hubctl.core import case_clock
from hubctl.core.control import Control
from hubctl.methods import find_method


def posed(network, **settings):
    return single_case(network, settings).pose()


def solved(problem):
    return find_method(problem.settings.model, "auto")(problem, Control(gap=problem.settings.gap))


def certificate_of(problem, outcome=None):
    """A search that has lost its multipliers would take for ever, so it is stopped."""
    outcome = outcome or solved(problem)
    control = Control(deadline=case_clock.now() + 300)
    return json.loads(as_text(certify(problem, outcome.solution, outcome.bound, control)))
