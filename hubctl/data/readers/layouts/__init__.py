"""The plain-text layouts in which researchers pass hub location data around."""

from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.layouts.labelled import read_labelled
from hubctl.data.readers.layouts.numbers import read_sections
from hubctl.data.readers.layouts.positional import read_hlp, read_positional
from hubctl.data.readers.reading import Reading


def read_layout(file: File, reading: Reading) -> Network:
    """The network in a text file of numbers."""
    sections = read_sections(file, reading)
    if not sections:
        raise FileError(
            file, "not a known text layout; for CSV tables, name the folder that holds them"
        )
    parts = read_hlp(sections, reading, named_so=file.suffix == ".hlp")
    if parts is None and len(sections) == 1:
        parts = read_positional(sections[0], reading)
    elif parts is None:
        parts = read_labelled(sections, reading)
    try:
        return Network(**parts, notes=tuple(reading.notes))
    except InputError as error:
        raise FileError(file, str(error)) from None
