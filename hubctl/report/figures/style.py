"""What all figures share: one style, and saving without a display."""

import io
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

import matplotlib
from matplotlib.figure import Figure

from hubctl.core.errors import InputError, suggest
from hubctl.report.file_kinds import FIGURE_SUFFIXES
from hubctl.study.store.files import write_atomically

FORMATS = tuple(suffix.removeprefix(".") for suffix in FIGURE_SUFFIXES)
# Okabe and Ito's palette, which stays distinct with any colour vision.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^vPX"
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
    """Applies the style for one call, and leaves the caller's own Matplotlib settings alone."""

    @wraps(function)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
            return function(*args, **kwargs)

    return wrapper


def check_format(suffix: str) -> str:
    name = suffix.lower().removeprefix(".")
    if name not in FORMATS:
        raise InputError(f"unknown figure format '{name}'{suggest(name, FORMATS)}")
    return name


@styled
def render(figure: Figure, suffix: str, dpi: int | None = None) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=check_format(suffix), dpi=dpi)
    return buffer.getvalue()


def save(figure: Figure, path: Path, dpi: int | None = None) -> Path:
    write_atomically(path, render(figure, path.suffix, dpi))
    return path
