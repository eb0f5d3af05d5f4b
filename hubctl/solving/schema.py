"""Check values against a pydantic schema, and word the first fault for a person."""

from collections.abc import Mapping
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from hubctl.core.errors import ChoiceError, EntryError, SettingError, nearest, suggest
from hubctl.data.readers.formats.documents import scalar
from hubctl.methods import METHODS
from hubctl.models import find_model, setting_keys
from hubctl.models.common.settings import Settings
from hubctl.models.common.units import with_times_as_numbers
from hubctl.models.common.values import is_own_method
from hubctl.solvers.installed import PACKAGES, is_installed

Schema = TypeVar("Schema", bound=BaseModel)

DEFAULT_MODEL = "profit"
# A config's keys that are no settings
PRESENTATION = ("title", "baseline", "table", "published", "figures")
STRUCTURE = ("grid", "exclude", "base")

_CASELESS_SETTINGS = ("model", "method", "solver", "allocation", "decimal", "first_matrix")
# They stay text even if they look like a number.
_TEXT_SETTINGS = ("instance", "encoding", "title", "files_digest")
_LONGEST_QUOTE = 60  # characters of a wrong value that a message repeats


def check_settings(values: Mapping[str, Any], other_keys: tuple[str, ...] = ()) -> Settings:
    """Settings that this installation can solve. `other_keys` are suggested for a mistyped key."""
    settings = read_settings(values, other_keys)
    methods = METHODS[settings.model]
    if settings.method not in methods and not is_own_method(settings.method):
        hint = suggest(settings.method, methods)
        raise SettingError("method", f"{settings.model} has no method '{settings.method}'{hint}")
    if not is_installed(settings.solver):
        package = PACKAGES[settings.solver]
        raise SettingError("solver", f"{settings.solver} is not installed; `pip install {package}`")
    return settings


def read_settings(values: Mapping[str, Any], other_keys: tuple[str, ...] = ()) -> Settings:
    """Valid settings, whether or not this installation can solve them."""
    values = {key: _as_meant(key, value) for key, value in values.items()}
    model = find_model(values.get("model", DEFAULT_MODEL))
    if values.get("rows") and values.get("model", DEFAULT_MODEL) == "profit":
        values.setdefault("formulation", "pairs")  # as in `formulate`
    return validate(model.settings, with_times_as_numbers(values), other_keys)


def usual_spelling(key: str, other_keys: tuple[str, ...] = ()) -> str:
    """A known key in another letter case as the key itself; any other word as it is."""
    word = key.strip().lower()
    if word == key or word in other_keys or word in setting_keys():
        return word
    return key


def takes_list(model: Any, key: str, value: list[Any]) -> bool:
    """Whether a list is one value of the setting, and so not a sweep."""
    schema = find_model(_as_meant("model", model)).settings
    try:
        schema.model_validate({key: value})
    except ValidationError as error:
        return all(_key_of(fault) != key for fault in error.errors())
    return True


def validate(
    schema: type[Schema], values: Mapping[str, Any], other_keys: tuple[str, ...] = ()
) -> Schema:
    """The values as an instance of the schema. Raises SettingError for the most telling fault."""
    try:
        return schema.model_validate(dict(values))
    except ValidationError as error:
        faults = error.errors()

    # A mistyped key also leaves the real one missing, and is the more useful of the two.
    for fault in faults:
        if fault["type"] == "extra_forbidden":
            raise _unknown_key(_key_of(fault), schema, other_keys)
    fault = faults[0]
    key = _key_of(fault)
    if fault["type"] == "missing":
        raise SettingError(key, "this key is required")
    if isinstance(fault.get("ctx", {}).get("error"), EntryError):
        raise SettingError(key, _expectation(fault))
    found = values.get(key)
    quote = str(found)[:_LONGEST_QUOTE]
    raise SettingError(key, f"{_expectation(fault)}, found {quote!r}{_hint(fault, schema, found)}")


def _as_meant(key: str, value: Any) -> Any:
    """The value with a keyword in lower case, and with a number in quotes as that number."""
    if not isinstance(value, str) or key in _TEXT_SETTINGS:
        return value
    if key in _CASELESS_SETTINGS and not is_own_method(value):
        value = value.strip().lower()
    number = scalar(value)
    return number if type(number) in (int, float) else value


def _key_of(fault: ErrorDetails) -> str:
    """The key that a fault is about. It is empty for a fault of the whole."""
    return str(fault["loc"][0]) if fault["loc"] else ""


def _unknown_key(key: str, schema: type[BaseModel], other_keys: tuple[str, ...]) -> SettingError:
    if key in other_keys:
        return SettingError(key, "this is no setting of a case; it belongs at the top of a config")
    return SettingError(key, f"unknown key{suggest(key, (*schema.model_fields, *other_keys))}")


def _expectation(fault: ErrorDetails) -> str:
    """What the value should have been, in the words of our own validator or else of pydantic."""
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    return fault["msg"].replace("Input should be", "expected")


def _hint(fault: ErrorDetails, schema: type[BaseModel], found: Any) -> str:
    """The end of the message about a wrong value: what may have been meant."""
    words = _allowed_words(fault, schema)
    if words:
        meant = nearest(fault["input"], words)
        return f"; did you mean '{meant}'?" if meant else ""
    is_about_whole_value = len(fault["loc"]) == 1
    if isinstance(found, list) and is_about_whole_value:
        return "; to try several values, put the key under `grid`"
    return ""


def _allowed_words(fault: ErrorDetails, schema: type[BaseModel]) -> list[str]:
    if fault["type"] == "literal_error":
        return _literal_words(schema.model_fields[_key_of(fault)].annotation)
    error = fault.get("ctx", {}).get("error")
    return list(error.words) if isinstance(error, ChoiceError) else []


def _literal_words(annotation: Any) -> list[str]:
    """The words of every Literal in a type."""
    parts = get_args(annotation)
    if get_origin(annotation) is Literal:
        return [part for part in parts if isinstance(part, str)]
    return [word for part in parts for word in _literal_words(part)]
