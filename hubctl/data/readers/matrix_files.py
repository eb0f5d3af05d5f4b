"""A table that a setting names, with a value for each pair of a network's nodes."""

from pathlib import Path

from hubctl.core.arrays import Matrix
from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.data.readers.description.choices import without_lines
from hubctl.data.readers.description.schema import Amounts, Description
from hubctl.data.readers.guessing.completing import describe_pairs
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.guessing.finding import choose_page
from hubctl.data.readers.guessing.links import describe_links
from hubctl.data.readers.guessing.marks import check_zeros, describe_marks
from hubctl.data.readers.guessing.matrices import settle_doubtful_names
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.assemble import Assembly
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.pairs import count_among
from hubctl.data.readers.tables.quantities import QUANTITIES
from hubctl.data.readers.tables.roster import Roster


def read_matrix_file(base: Path, name: str, key: str, network: Network, reading: Reading) -> Matrix:
    """The matrix in the file that the setting `key` names."""
    if key not in QUANTITIES:
        raise InputError(f"{name} looks like a file, and this setting takes none")
    files = FileCache(base, reading)
    draft = Draft(name, files, reading, Description(tables={key: Amounts(file=name)}))
    draft.places = Roster.of(network, network.names)
    try:
        choose_page(draft, key)
        files.settle_decimals(draft.tables.values())
        describe_pairs(draft, key)
        settle_doubtful_names(draft, [network.names])
        listed = draft.contents().pairs(key).names
        spellings = (network.names, network.display_names)
        draft.places = Roster.of(network, max(spellings, key=lambda own: count_among(own, listed)))
        describe_marks(draft, key)
        describe_links(draft, key)
        check_zeros(draft, key)
        contents = Contents(draft.description, files, reading, draft.places)
        return Assembly(contents).only_matrix(key, network.has_flow)
    except InputError as error:
        raise InputError(files.located(error, without_lines(error))) from None
