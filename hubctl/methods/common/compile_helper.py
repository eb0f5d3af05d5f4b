"""The program of a helper process. It compiles kernels, each named as `module:function`."""

import sys
from pkgutil import resolve_name

from hubctl.methods.common.compilation import help_with

if __name__ == "__main__":
    help_with([resolve_name(name) for name in sys.argv[1:]])
