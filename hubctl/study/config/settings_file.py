"""A file of settings for one case, as `--settings` takes it."""

from pathlib import Path

from hubctl.core.errors import InputError, suggest
from hubctl.data.readers.formats.documents import Located, fault, place_of, read_document
from hubctl.data.readers.reading import Reading
from hubctl.models.common.values import with_paths_replaced
from hubctl.solving.schema import PRESENTATION, STRUCTURE
from hubctl.study.config.axes import respelled


def load_settings(path: Path) -> Located:
    """The file's values, not yet checked. Its file names now lead from the working folder."""
    if not path.is_file():
        others = [other.name for other in path.parent.glob("*.y*ml")]
        raise InputError(f"{path}: no such file{suggest(path.name, others)}")
    document = read_document(path, Reading())
    if not isinstance(document, dict):
        raise fault(str(path), "expected settings: lines of `key: value`")
    settings = respelled(document, PRESENTATION + STRUCTURE)
    for key in "grid", "exclude":
        if key in settings:
            cause = f"{key}: this file is a config of several cases, for `hubctl run {path}`"
            raise fault(place_of(settings, key), cause)
    folder = path.parent / str(settings.pop("base", ""))
    settings.pop("instance", None)  # the command names its own

    def from_working_folder(name: str) -> str:
        return name if name.startswith("~") else str(folder / name)

    for key, value in settings.items():
        settings[key] = with_paths_replaced(key, value, from_working_folder)
    return settings
