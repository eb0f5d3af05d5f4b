"""What all figures share: one style, and saving without a display."""

import io
import re
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from hubctl.core.errors import InputError, suggest
from hubctl.report.file_kinds import FIGURE_SUFFIXES
from hubctl.study.store.files import write_atomically

FORMATS = tuple(suffix.removeprefix(".") for suffix in FIGURE_SUFFIXES)

# Okabe and Ito's palette, which stays distinct with any colour vision.
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY_BLUE = "#56B4E9"
BLACK = "#000000"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY_BLUE, BLACK)

MARKERS = ("o", "s", "D", "^", "v", "P", "X")
DASHES = ("-", "--", "-.", ":")

_STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 15),
    "legend.frameon": False,
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "hubctl",
    "savefig.dpi": 300,
}

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def styled(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Make a function draw in hubctl's style, and leave the caller's Matplotlib settings alone."""

    @wraps(function)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
            return function(*args, **kwargs)

    return wrapper


class _ThousandsFormatter(ScalarFormatter):
    """Tick labels with Matplotlib's own choice of decimals, and with thousands separators."""

    _LONG_WHOLE_PART = re.compile(r"(?<![.\d])\d{4,}")

    def __call__(self, value: float, position: int | None = None) -> str:
        label = super().__call__(value, position)
        return self._LONG_WHOLE_PART.sub(lambda digits: f"{int(digits[0]):,}", label)


def finish_axes(axes: Axes) -> None:
    """Give a chart its grid and its number formats, once its scales are set."""
    axes.grid(color="0.9", linewidth=0.6)
    for axis in (axes.xaxis, axes.yaxis):
        is_linear = axis.get_scale() == "linear"
        axis.set_major_formatter(_ThousandsFormatter() if is_linear else "{x:g}")


def check_format(suffix: str) -> str:
    """The figure format that a file's suffix names. Raises InputError if it names none."""
    name = suffix.lower().removeprefix(".")
    if name not in FORMATS:
        raise InputError(f"unknown figure format '{name}'{suggest(name, FORMATS)}")
    return name


@styled
def render(figure: Figure, suffix: str, dpi: int | None = None) -> bytes:
    """The content of a file of a figure, in the format that the suffix names."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=check_format(suffix), dpi=dpi)
    return buffer.getvalue()


def save(figure: Figure, path: Path, dpi: int | None = None) -> None:
    write_atomically(path, render(figure, path.suffix, dpi))
