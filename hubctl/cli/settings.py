"""How a command is given settings: a file, and `key=value` words that override it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from hubctl.core.errors import InputError, SettingError

Pairs = Annotated[list[str] | None, Argument(metavar="[KEY=VALUE]...", help="Settings.")]
SettingsFile = Annotated[
    Path | None,
    Option(
        "--settings", metavar="FILE", help="A YAML file of settings, which KEY=VALUE overrides."
    ),
]


@contextmanager
def given_settings(pairs: list[str] | None, file: Path | None) -> Iterator[dict[str, Any]]:
    """The settings of a command. An error about one from the file gets the file's line."""
    from hubctl.study.config.overrides import parse_overrides
    from hubctl.study.config.settings_file import load_settings

    words = parse_overrides(pairs or [])
    if file is None:
        yield words
        return
    written = load_settings(file)
    try:
        yield written | words
    except SettingError as error:
        if error.key in words or error.key not in written:
            raise
        raise InputError(f"{written.places[error.key]}: {error}") from None
