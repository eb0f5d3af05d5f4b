"""Names as people spell them, and lists of them for messages."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

LONGEST_IN_A_TERMINAL = 600  # characters of one remark

_PADDED_NUMBER = re.compile(r"0*(\d+)(?:\.0*)?")


def tidy(cell: str) -> str:
    """The text without stray spaces, line breaks and control characters."""
    text = " ".join(cell.split())
    if text.isprintable():
        return text
    return "".join(filter(str.isprintable, text)).strip()


def fold(name: str) -> str:
    """The form that all spellings of a name share. The four Turkish i's count as one letter."""
    composed = unicodedata.normalize("NFC", tidy(name))
    return composed.replace("İ", "i").replace("ı", "i").casefold()


def without_padding(name: str) -> str:
    """A name that is a whole number without the zeros around it: 007 and 7.0 are 7."""
    match = _PADDED_NUMBER.fullmatch(name)
    return match[1] if match else name


def some(items: Sequence[str], shown: int = 5) -> str:
    """The first few of a list that may be long, and how many more there are, for a terminal."""
    first = ", ".join(items[:shown])
    if len(items) <= shown:
        return first
    return f"{first} and {len(items) - shown:,} more"


def every(items: Iterable[str]) -> str:
    """A whole list, for a remark that a page or a workbook will show."""
    return ", ".join(items)


def examples(items: Sequence[str], shown: int = 5) -> str:
    """A short list, or the start of a long one whose items only help to recognise some data."""
    first = ", ".join(items[:shown])
    return first if len(items) <= shown else f"for example {first}"


def abridged(remark: str) -> str:
    """A remark for the terminal, where a long list is cut short."""
    if len(remark) <= LONGEST_IN_A_TERMINAL:
        return remark
    return textwrap.shorten(remark, LONGEST_IN_A_TERMINAL, placeholder=" ...")


def quoted(words: Iterable[str]) -> list[str]:
    """Each word in single quotes."""
    return [f"'{word}'" for word in words]


def number_ranges(numbers: Sequence[int]) -> str:
    """Whole numbers in order, as in "1-3, 7"."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in `1 pair` and `1,200 pairs`."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def plain(number: float) -> str:
    """A number with six digits, or with all those before its decimal point."""
    return f"{number:,.0f}" if abs(number) >= 1e5 else f"{number:,.6g}"
