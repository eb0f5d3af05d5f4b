"""What people call their tables and columns. Spellings come in order of preference."""

import re
from collections.abc import Iterable
from itertools import product

from hubctl.core.text import fold


def _list(words: str) -> tuple[str, ...]:
    return tuple(words.split())


# The documented names of tables.
TABLES = {
    "flows": _list("flows flow demand"),
    "distances": _list("distances distance"),
    "nodes": _list("nodes node cities"),
    "revenue": _list("revenue revenues"),
    "link_cost": _list("linkcost linkcosts"),
    "direct_cost": _list("directcost directcosts"),
    "times": _list("times time"),
}
# The documented names of a list's value.
VALUES = {
    "flow": _list("flow flows demand volume quantity value"),
    "distance": _list("distance distances cost km miles value"),
}
NODE_KEYS = _list("name nodename node city id")
NODE_COLUMNS = {
    "hub_cost": _list(
        "hubcost fixedcost fixedhubcost hubcosts fixedcosts fixcost setupcost openingcost cost"
    ),
    "capacity": _list("capacity capacities hubcapacity cap"),
    "candidate": _list("candidate candidates iscandidate candidatehub hubcandidate"),
    "x": _list("x xcoord xcoordinate coordx posx easting"),
    "y": _list("y ycoord ycoordinate coordy posy northing"),
    "lat": _list("lat latitude"),
    "lon": _list("lon lng long longitude"),
}

# Words that give away what a longer name is about.
FLOW = _list(
    "flow flows demand demands volume volumes quantity qty count counts trips od traffic "
    "passengers pax freight mail cargo ton tons tonnes tonnage parcels packages shipments pallets "
    "teu commuters workers persons people journeys flights wij"
)
LENGTH = _list("distance distances dist length km kilometres kilometers miles mi metres meters dij")
COST = _list("cost costs cij impedance skim skims")
TIME = _list("time times minutes min hours duration seconds traveltime")
MONEY = _list("revenue revenues price prices fare fares income tariff toll tolls profit fee")
ROAD_TRAITS = _list("capacity cap lanes speed width slope grade maxspeed freespeed")
ROADS = _list("links link roads road edges edge arcs streets network net")
PLACES = _list(
    "nodes node cities locations location places sites zones airports stations stops terminals "
    "ports towns centroids coordinates coords points"
)
ZONES = _list("zone zones taz centroid centroids")
# A column that ends in one of these sorts the rows into kinds, and measures nothing.
CODES = _list(
    "id code index key no year quarter month week day date hour period tod mode purpose type "
    "class group carrier unnamed"
)
NUMBERED = _list("flight route line train vehicle")  # in the singular, as in `flight number`
TOTALS = _list("total totals grandtotal sum summe gesamt toplam geneltoplam")
YES = _list("1 true yes y x t wahr vrai doğru evet ja oui")
NO = ("", *_list("0 false no n f falsch faux yanliş hayir nein non"))

ORIGINS = _list("origin from source orig o i")
DESTINATIONS = _list("destination to target dest d j")
# What tells the two ends apart in headers that are otherwise alike, such as orig_taz and dest_taz.
END_MARKS = (
    *((origin, destination) for origin in ORIGINS for destination in DESTINATIONS),
    *(
        tuple(pair.split("/"))
        for pair in _list(
            "origins/destinations org/dest org/dst ori/des src/dst src/dest source/sink start/end "
            "init/term departure/arrival dep/arr pickup/dropoff pu/do home/work h/w tail/head "
            "residence/workplace von/nach origen/destino origem/destino origine/destination "
            "a/b u/v 1/2"
        )
    ),
    *product(
        _list("origin from orig start pickup"), _list("destination to dest end dropoff delivery")
    ),
)


def keyword(header: str) -> str:
    """A header reduced to its letters: 'Hub cost (EUR)' gives 'hubcost'."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", fold(header))


def words(header: str) -> list[str]:
    """'totalCost_2030 (EUR)' gives total, cost and eur."""
    return re.findall(r"[^\W\d_]+", fold(apart(header)))


def apart(header: str) -> str:
    """'TEUPerWeek' gives 'TEU Per Week'."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header)


def mentions(header: str, vocabulary: Iterable[str]) -> bool:
    return not {keyword(header), *words(header)}.isdisjoint(vocabulary)


def is_code(header: str) -> bool:
    parts, key = words(header), keyword(header)
    is_id = re.fullmatch(r"[a-z]{2,}[^aul]id", key)  # bikeid, but not paid or liquid
    is_numbered = re.sub(r"(number|num|nr|no)$", "", key) in NUMBERED
    is_named_so = bool(parts) and parts[-1] in CODES and not mentions(header, ("per", *FLOW[:8]))
    return bool(is_id or is_numbered or is_named_so)


def measure(header: str) -> tuple[str, ...] | None:
    """The vocabulary of what a column measures. Its last telling word decides, as in trips_km."""
    kinds = FLOW, LENGTH, COST, TIME, MONEY, ROAD_TRAITS
    parts = words(re.sub(r"\(.*?\)|\[.*?\]", "", header))
    parts = parts[: parts.index("per")] if "per" in parts else parts
    sizes = ("metres", "meters", "min", "hours", "capacity", "cap")  # `volume in cubic metres`
    for word in sorted(parts, key=lambda word: (word in sizes, -parts.index(word))):
        for kind in kinds:
            if word in kind or word.endswith(tuple(one for one in kind if len(one) > 6)):
                return kind
    return next((kind for kind in kinds if mentions(header, kind)), None)


def is_total(name: str) -> bool:
    return keyword(name) in TOTALS or name == "All"  # pandas' word; ALL is an airport


def table_hinted(name: str) -> str | None:
    """The table that a free-form name such as 'OD matrix 2030' speaks of."""
    key = keyword(name)
    for table in ("link_cost", "direct_cost", "revenue"):
        if any(spelling in key for spelling in TABLES[table]):
            return table
    if mentions(name, ("fixed", "fix", "hub", "setup", "opening")) and mentions(name, COST):
        return "hub_cost"
    hints = {
        "hub_cost": NODE_COLUMNS["hub_cost"][:-1],
        "capacity": NODE_COLUMNS["capacity"],
        "alpha": ("alpha", "α", "discount"),
        "distances": (*LENGTH, "distancematrix", "distmatrix"),
        "costs": (*COST, "costmatrix"),
        "times": TIME,
        "flows": (*FLOW, "odmatrix", "flowmatrix", "demandmatrix"),
        "roads": ROADS,
        "nodes": (*PLACES, "nodelist"),
    }
    return next((table for table, hint in hints.items() if mentions(name, hint)), None)
