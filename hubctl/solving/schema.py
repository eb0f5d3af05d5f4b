"""Check values against a pydantic schema, and word the first fault for a person."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from hubctl.core.errors import SettingError, suggest
from hubctl.data.readers.formats.documents import scalar
from hubctl.methods import METHODS
from hubctl.models import NAMES, find_model
from hubctl.models.common.settings import Settings
from hubctl.solvers.installed import PACKAGES, is_installed

Schema = TypeVar("Schema", bound=BaseModel)

# A config's keys that are no settings
PRESENTATION = ("title", "table", "published", "figures")
STRUCTURE = ("grid", "exclude", "base")
_KEYWORDS = ("model", "method", "solver", "allocation", "decimal", "first_matrix")


def check_settings(values: Mapping[str, Any], other_keys: tuple[str, ...] = ()) -> Settings:
    """`other_keys` are only suggested for a mistyped one."""
    settings = read_settings(values, other_keys)
    if settings.method not in METHODS[settings.model]:
        hint = suggest(settings.method, METHODS[settings.model])
        raise SettingError("method", f"{settings.model} has no method '{settings.method}'{hint}")
    if not is_installed(settings.solver):
        package = PACKAGES[settings.solver]
        raise SettingError("solver", f"{settings.solver} is not installed; `pip install {package}`")
    return settings


def read_settings(values: Mapping[str, Any], other_keys: tuple[str, ...] = ()) -> Settings:
    """The settings, whether or not this installation can solve them."""
    values = {key: _as_meant(key, value) for key, value in values.items()}
    return validate(find_model(values.get("model", "profit")).settings, values, other_keys)


def usual_spelling(key: str, other_keys: tuple[str, ...] = ()) -> str:
    """A known key in another letter case as the key itself; any other word as it is."""
    word = key.strip().lower()
    if word == key or word in other_keys:
        return word
    return word if any(word in find_model(name).settings.model_fields for name in NAMES) else key


def _as_meant(key: str, value: Any) -> Any:
    """Keywords in any letter case, and numbers in quotes."""
    if isinstance(value, str) and key in _KEYWORDS:
        value = value.strip().lower()
    if isinstance(value, str) and key not in ("instance", "encoding"):
        return number if type(number := scalar(value)) in (int, float) else value
    return value


def takes_list(model: Any, key: str, value: list[Any]) -> bool:
    """Whether a list is one value of the setting, and so not a sweep."""
    schema = find_model(_as_meant("model", model)).settings
    try:
        schema.model_validate({key: value})
    except ValidationError as error:
        return all(fault["loc"][:1] != (key,) for fault in error.errors())
    return True


def validate(
    schema: type[Schema], values: Mapping[str, Any], other_keys: tuple[str, ...] = ()
) -> Schema:
    try:
        return schema.model_validate(dict(values))
    except ValidationError as error:
        # A mistyped key also leaves the real one missing, and is the more useful of the two.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    key = str(fault["loc"][0]) if fault["loc"] else ""
    if fault["type"] == "extra_forbidden" and key in other_keys:
        raise SettingError(key, "this is no setting of a case; it belongs at the top of a config")
    if fault["type"] == "extra_forbidden":
        raise SettingError(key, f"unknown key{suggest(key, (*schema.model_fields, *other_keys))}")
    if fault["type"] == "missing":
        raise SettingError(key, "this key is required")
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should be", "expected")
    found = values.get(key)
    hint = ""
    if fault["type"] == "literal_error" or "'" in cause:
        hint = suggest(found, cause.split("'")[1::2])
        hint = hint if "did you mean" in hint else ""
    elif isinstance(found, list):
        hint = "; to try several values, put the key under `grid`" * (fault["loc"] == (key,))
    raise SettingError(key, f"{cause}, found {str(found)[:60]!r}{hint}")
