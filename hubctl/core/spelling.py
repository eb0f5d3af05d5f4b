"""The one spelling of a setting's value."""

import json
from typing import Any


def text(value: Any) -> str:
    """The one spelling of a value, in results.csv and wherever values are matched."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, list | tuple):
        if all(map(_is_one_word, value)):
            return " ".join(map(text, value))
        return json.dumps(value, ensure_ascii=False)
    return str(value)


def _is_one_word(item: Any) -> bool:
    return not isinstance(item, list | tuple) and " " not in text(item)
