"""Every kernel of the package."""

import pkgutil
from importlib import import_module

import hubctl.methods
from hubctl.methods.common.jit import kernels_in


def all_kernels():
    modules = pkgutil.walk_packages(hubctl.methods.__path__, "hubctl.methods.")
    return kernels_in(*(import_module(module.name) for module in modules))
