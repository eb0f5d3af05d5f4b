"""Places without flow that are nodes all the same: candidates, and those that a setting names."""

import numpy as np

from hubctl.core.arrays import Indices
from hubctl.core.text import fold
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.transform.naming import are_named


def site_rows(nodes: NodeTable, taken: NodeTable, reading: Reading) -> Indices:
    """The rows of such places that are not `taken` yet: first the candidates, then the named."""
    if not nodes.table.candidate and not reading.named_places:
        return np.zeros(0, np.int64)
    known = {"", *map(fold, taken.names())}
    spare = nodes.only(np.flatnonzero([fold(name) not in known for name in nodes.names()]))
    labels = spare.names(nodes.table.name)
    is_wanted = spare.are_candidates() | are_named(reading.named_places, spare.names(), labels)
    sites = spare.only(np.flatnonzero(is_wanted)).distinct(None, None, reading)
    is_candidate = sites.are_candidates()
    return np.concatenate([sites.rows[is_candidate], sites.rows[~is_candidate]])
