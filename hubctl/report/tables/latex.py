"""Plain text as LaTeX that pdflatex sets without further packages."""

import re
import unicodedata

from hubctl.core.text import tidy

_SPECIAL = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \\ it would start an argument, and so would a star
    "]": "{]}",
    "*": "{*}",
    "†": r"\dag{}",
    "‡": r"\ddag{}",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≠": r"$\ne$",
    "≈": r"$\approx$",
    "∞": r"$\infty$",
    "−": "$-$",
    "∆": r"$\Delta$",  # the sign for an increment, which keyboards give for the letter
    "∑": r"$\Sigma$",
    "ς": r"$\varsigma$",
}
# LaTeX has no command for a Greek letter that looks like a Latin one.
_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))


def latex_escape(text: str) -> str:
    return "".join(map(_escape, re.sub(r"(?<![\w-])-(?=\d)", "−", tidy(text))))


def _escape(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    letter = unicodedata.normalize("NFKD", character)[0]  # without accent, in its usual shape
    if not ("Α" <= letter <= "Ω" or "α" <= letter <= "ω"):
        return character
    name = unicodedata.name(letter, "").rpartition(" ")[2].lower().replace("lamda", "lambda")
    return _LATIN.get(letter) or rf"$\{name.capitalize() if letter.isupper() else name}$"
