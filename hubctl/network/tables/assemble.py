"""A network from its tables, with nodes matched by name."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hubctl.errors import InputError
from hubctl.network.arrays import Matrix, Vector
from hubctl.network.geometry import great_circle_distances, look_like_degrees, planar_distances
from hubctl.network.network import Network
from hubctl.network.numerals import numbers, settle_decimals
from hubctl.network.sheets import Sheet
from hubctl.network.tables.completion import complete
from hubctl.network.tables.grid import doubtful_names
from hubctl.network.tables.header import find_header
from hubctl.network.tables.lists import PairList
from hubctl.network.tables.matrix import read_matrix
from hubctl.network.tables.nodes import read_nodes, read_vector
from hubctl.network.tables.pairs import Pairs, locate
from hubctl.network.tables.roster import Roster
from hubctl.network.text import Reading

PER_NODE = ("hub_cost", "capacity")


@dataclass
class Tables:
    """The sheets of one network by what they hold: flows, distances or roads, nodes, times, ..."""

    place: str
    sheets: dict[str, Sheet]
    scenarios: list[Sheet] = field(default_factory=list)
    advice: str = ""  # what to do if they give no distances
    nodes_are_optional: bool = False  # a guess, beside tables that make a network without it


def assemble(tables: Tables, reading: Reading) -> Network:
    if tables.nodes_are_optional:
        try:
            return _network(tables, replace(reading, notes=list(reading.notes)))
        except InputError as error:
            source = tables.sheets.pop("nodes").source
            reading.notes = [note for note in reading.notes if not note.startswith(source)]
            reading.note(f"{source} is not used, as it does not fit as the nodes: {error}")
    return _network(tables, reading)


def _network(tables: Tables, reading: Reading) -> Network:
    sheets = dict(tables.sheets)
    _prepare([*sheets.values(), *tables.scenarios], reading)
    nodes = read_nodes(sheets.pop("nodes"), reading) if "nodes" in sheets else None
    extras = {key: sheets.pop(key) for key in (*PER_NODE, "alpha") if key in sheets}
    if are_roads := "roads" in sheets:
        sheets["distances"] = sheets.pop("roads")
    pairs, lists = _read_all(sheets, nodes.body if nodes else None, reading)
    are_roads = are_roads and "distances" in lists
    roster = Roster(
        pairs, nodes, reading, roads=are_roads, nodes_first=not tables.nodes_are_optional
    )

    def matrix(table: Pairs, what: str, roads: bool | None = None) -> Matrix:
        return complete(table, what, roster.names_in(table), roster.owner, reading, roads=roads)

    matrices = {
        key: matrix(table, _quantity(key), (are_roads and key == "distances") or None)
        for key, table in pairs.items()
    }
    columns = roster.values() | {
        key: read_vector(extras[key], key, roster.names, reading)
        for key in PER_NODE
        if key in extras
    }
    points, geographic = _coordinates(columns, roster, reading)
    if "distances" not in matrices and (flows := lists.get("flows")):
        if points is None and set(roster.names) == set(flows.names):
            points = flows.coordinates(roster.names)
            geographic = points is not None
        if listed := _distances_beside(flows, roster, reading, needed=points is None):
            matrices["distances"] = matrix(listed, "distance", roads=False)
    if "distances" not in matrices:
        matrices["distances"] = _implied_distances(tables, points, geographic, matrices, reading)
    samples = [
        matrix(_read_one(sheet, "flow", roster.names, reading), "flow")
        for sheet in tables.scenarios
    ]
    for table in lists.values():
        table.note_unused()
    _check_settings_apply(tables.place, lists, "distances" in sheets, reading)
    return Network(
        flows=matrices.pop("flows"),
        distances=matrices.pop("distances"),
        names=roster.names,
        hub_cost=columns.get("hub_cost"),
        capacity=columns.get("capacity"),
        candidate=columns["candidate"] > 0 if "candidate" in columns else None,
        coordinates=points,
        geographic=geographic,
        scenarios=np.array(samples) if samples else None,
        matrices=matrices,
        factors=_alpha(extras["alpha"], reading) if "alpha" in extras else {},
        labels=roster.labels(),
        notes=tuple(reading.notes),
        handling_cost=columns.get("handling_cost"),
        handling_time=columns.get("handling_time"),
    )


def read_matrix_for(sheet: Sheet, what: str, network: Network, reading: Reading) -> Matrix:
    """A table that a setting names: a value for each pair of the network's nodes."""
    _prepare([sheet], reading)
    pairs = _read_one(sheet, what, network.names, reading)
    spellings = (network.names, network.display_names)
    names = max(spellings, key=lambda names: (locate(names, pairs.names) >= 0).sum())
    return complete(pairs, what, names, "the network", reading)


def _prepare(sheets: list[Sheet], reading: Reading) -> None:
    settle_decimals(sheets, reading.decimal_mark)
    reading.notes += [remark for sheet in sheets for remark in sheet.remarks]


def _quantity(table: str) -> str:
    return table.removesuffix("s").replace("_", " ")


def _read_one(sheet: Sheet, what: str, names: Sequence[str], reading: Reading) -> Pairs:
    if header := find_header(sheet):
        table = PairList(sheet, header, reading)
        pairs = table.read(what)
        table.note_unused()
        return pairs
    return read_matrix(sheet, what, reading, numbered=_includes(doubtful_names(sheet), [names]))


def _read_all(
    sheets: Mapping[str, Sheet], nodes: Sheet | None, reading: Reading
) -> tuple[dict[str, Pairs], dict[str, PairList]]:
    """Each table's pairs, and the tables that are lists, which may have more to give."""
    pairs, lists, doubtful = {}, {}, {}
    for key, sheet in sheets.items():
        if header := find_header(sheet):
            lists[key] = PairList(sheet, header, reading)
            pairs[key] = lists[key].read(_quantity(key))
        elif names := doubtful_names(sheet):
            doubtful[key] = names
        else:
            pairs[key] = read_matrix(sheet, _quantity(key), reading)
    certain = [table.names for table in pairs.values() if table.shape != "bare"]
    for key, names in doubtful.items():
        others = [other for name, other in doubtful.items() if name != key]
        numbered = _includes(names, certain + others) or (
            nodes is not None and len(nodes) == len(names)
        )
        pairs[key] = read_matrix(sheets[key], _quantity(key), reading, numbered=numbered)
    return {key: pairs[key] for key in sheets}, lists


def _includes(header: list[str] | None, tables: Iterable[Sequence[str]]) -> bool:
    return header is not None and any((locate(names, header) >= 0).all() for names in tables)


def _distances_beside(
    flows: PairList, roster: Roster, reading: Reading, *, needed: bool
) -> Pairs | None:
    """A list's own distances. Coordinates are better than distances with gaps."""
    listed = flows.distances_beside_flows(needed=needed)
    if listed is None or needed or reading.distance_column:
        return listed
    if len(listed.names) == len(roster.names) and listed.is_complete:
        return listed
    reading.note(f"{flows.source}: those distances lack some pairs, and are not used")
    return None


def _coordinates(
    columns: Mapping[str, Vector], roster: Roster, reading: Reading
) -> tuple[Matrix | None, bool]:
    if "lat" in columns:
        if "x" in columns:
            reading.note(f"{roster.nodes_source}: x and y are not used, as there are lat and lon")
        return np.column_stack([columns["lon"], columns["lat"]]), True
    if "x" not in columns:
        return None, False
    points = np.column_stack([columns["x"], columns["y"]])
    for axes, first, second in (
        (points, "longitude", "latitude"),
        (points[:, ::-1], "latitude", "longitude"),
    ):
        if look_like_degrees(axes):
            reading.note(
                f"{roster.nodes_source}: x and y look like {first} and {second}; name them "
                f"{first[:3]} and {second[:3]} for kilometres, or they are a flat plane"
            )
            break
    return points, False


def _implied_distances(
    tables: Tables,
    points: Matrix | None,
    geographic: bool,
    matrices: Mapping[str, Matrix],
    reading: Reading,
) -> Matrix:
    if points is not None:
        kind = "great-circle kilometres" if geographic else "straight lines"
        reading.note(f"distances are {kind} between the nodes' coordinates")
        return (great_circle_distances if geographic else planar_distances)(points)
    if "times" in matrices:
        reading.note("there are no distances or coordinates, so the times serve as distances")
        return matrices["times"]
    lack = "no table named distances, and no nodes table with x and y or lat and lon"
    raise InputError(f"{tables.place}: {tables.advice or lack}")


def _alpha(sheet: Sheet, reading: Reading) -> dict[str, Any]:
    if sheet.cells.size not in (1, 2):
        raise sheet.refusal("expected one number, the discount alpha")
    last = sheet.part(slice(-1, None))
    alpha = float(numbers(last, [int(last.widths[0]) - 1], lambda *_: "alpha")[0, 0])
    reading.note(f"{sheet.source} was taken as alpha")
    return {"alpha": alpha}


def _check_settings_apply(
    place: str, lists: Mapping[str, PairList], has_distances: bool, reading: Reading
) -> None:
    if reading.flow_column and "flows" not in lists:
        reading.note(f"{place}: `flow_column` has no effect, as the flows are not a list")
    if reading.distance_column and ("distances" if has_distances else "flows") not in lists:
        reading.note(f"{place}: `distance_column` has no effect, as the distances are not a list")
