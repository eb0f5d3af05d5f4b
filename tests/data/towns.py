"""Four invented towns, and the ways in which the readers' tests write them down."""

import numpy as np

from hubctl import load_network
from hubctl.data.readers.instances import describe
from hubctl.data.readers.reading import Reading

NAMES = ("Ash", "Bay", "Cove", "Dale")
CODES = ("AS", "BA", "CO", "DA")
FLOWS = np.array([[0, 12, 0, 45], [80, 0, 15, 9], [5, 210, 0, 33], [60, 0, 27, 0]])
DISTANCES = np.array([[0, 30, 50, 40], [30, 0, 40, 50], [50, 40, 0, 30], [40, 50, 30, 0]])
PLACES = ((50.5, 8.25), (51.5, 9.25), (49.5, 10.75), (52.5, 12.25))


def text(rows, separator=","):
    return "".join(separator.join(map(str, np.atleast_1d(row))) + "\n" for row in rows)


def square(values, names=NAMES, corner=""):
    return [[corner, *names], *([name, *row] for name, row in zip(names, values, strict=True))]


def listed(header, row, names=NAMES):
    """A line for each pair of different towns; `row` may use o, d, flow, km, and i, j from 1."""
    rows = [
        row.format(o=names[i], d=names[j], i=i + 1, j=j + 1, flow=FLOWS[i, j], km=DISTANCES[i, j])
        for i, j in np.ndindex(4, 4)
        if i != j
    ]
    return "\n".join([header, *rows]).lstrip("\n") + "\n"


def places(header, row):
    rows = [
        row.format(name=NAMES[k], code=CODES[k], k=k + 1, lat=lat, lon=lon)
        for k, (lat, lon) in enumerate(PLACES)
    ]
    return "\n".join([header, *rows]) + "\n"


def write(folder, files):
    for name, content in files.items():
        content = content if isinstance(content, str) else text(content)
        (folder / (name if "." in name else f"{name}.csv")).write_text(content, encoding="utf-8")
    return folder


def read(folder, settings=None, **files):
    """The towns from plain matrices, but for the files given. None leaves one out."""
    files = {"flows": square(FLOWS), "distances": square(DISTANCES)} | files
    given = {name: content for name, content in files.items() if content is not None}
    network = load_network(write(folder, given), **settings or {})
    assert described(folder, **settings or {}).digest == network.digest
    return network


def described(path, distance_scale=1.0, **settings):
    """The network by way of its printed description, which must need no setting."""
    saved = path.parent / f"{path.name}.yaml"
    saved.write_text(describe(path, Reading(**settings), distance_scale), encoding="utf-8")
    return load_network(saved)


def assert_towns(network, *noted):
    assert network.flows.tolist() == FLOWS.tolist()
    assert network.distances.tolist() == DISTANCES.tolist()
    assert_noted(network, *noted)


def assert_noted(network, *phrases):
    for phrase in phrases:
        assert phrase in "\n".join(network.notes)


PLAIN = listed("origin,destination,flow", "{o},{d},{flow}")
ROADS = "from,to,km\nAsh,J1,10\nJ1,Bay,20\nBay,Cove,40\nCove,Dale,30\nDale,Ash,40\n"
