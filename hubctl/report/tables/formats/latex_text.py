"""Plain text as LaTeX that pdflatex sets without further packages."""

import re
import unicodedata

from hubctl.core.text import tidy

_SPECIAL = {
    "&": r"\&",
    "%": r"\%",
    "$": r"\$",
    "#": r"\#",
    "_": r"\_",
    "{": r"\{",
    "}": r"\}",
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
_LATIN_TWINS = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
_MINUS_SIGN = re.compile(r"(?<![\w-])-(?=\d)")  # a hyphen that begins a number


def latex_escape(text: str) -> str:
    """LaTeX that prints a text as it reads."""
    text = _MINUS_SIGN.sub("−", tidy(text))
    return "".join(_escape(character) for character in text)


def _escape(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    letter = unicodedata.normalize("NFKD", character)[0]  # without accent, in its usual shape
    is_greek = "Α" <= letter <= "Ω" or "α" <= letter <= "ω"
    return _greek(letter) if is_greek else character


def _greek(letter: str) -> str:
    """The command for a Greek letter, which follows from its name in Unicode."""
    if letter in _LATIN_TWINS:
        return _LATIN_TWINS[letter]
    full_name = unicodedata.name(letter, "")  # such as GREEK SMALL LETTER XI
    name = full_name.rpartition(" ")[2].lower()
    if name == "lamda":  # Unicode's spelling
        name = "lambda"
    if letter.isupper():
        name = name.capitalize()
    return rf"$\{name}$"
