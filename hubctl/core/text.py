"""Names as people spell them, and lists of them for messages."""

import re
import unicodedata
from collections.abc import Sequence


def tidy(cell: str) -> str:
    """Text without stray spaces, line breaks and control characters."""
    text = " ".join(cell.split())
    return text if text.isprintable() else "".join(filter(str.isprintable, text)).strip()


def fold(name: str) -> str:
    """What two spellings of one name share. The four Turkish i's count as one letter."""
    return unicodedata.normalize("NFC", tidy(name)).replace("İ", "i").replace("ı", "i").casefold()


def without_padding(name: str) -> str:
    """A name that is a whole number without the zeros around it: 007 and 7.0 are 7."""
    return match[1] if (match := re.fullmatch(r"0*(\d+)(?:\.0*)?", name)) else name


def some(items: Sequence[str], shown: int = 5) -> str:
    """The first few of a list that may be long."""
    more = f" and {len(items) - shown:,} more" if len(items) > shown else ""
    return ", ".join(items[:shown]) + more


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
    return f"{count:,} {noun}{'s' * int(count != 1)}"


def plain(number: float) -> str:
    """Six digits, or all before the decimal point."""
    return f"{number:,.0f}" if abs(number) >= 1e5 else f"{number:,.6g}"
