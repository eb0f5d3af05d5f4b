"""Which of a node's two names, the full one or its code, goes into lists and onto maps."""

MOST_LISTED = 8  # names of a long list that a terminal shows
LONGEST_SHORT_NAME = 20  # characters


def short_names(names: list[str], codes: list[str]) -> list[str]:
    """Each node's name, or its code where the name is too long.

    Where many names are too long, codes throughout read better than a mixture.
    """
    long_count = sum(1 for name in names if len(name) > LONGEST_SHORT_NAME)
    are_many_long = long_count > max(len(names) / 4, MOST_LISTED)
    are_codes_words = not any(code.isdecimal() for code in codes)
    if are_many_long and are_codes_words:
        return codes
    return [_short_name(name, code) for name, code in zip(names, codes, strict=True)]


def _short_name(name: str, code: str) -> str:
    if len(name) <= LONGEST_SHORT_NAME:
        return name
    return min(code, name, key=len)
