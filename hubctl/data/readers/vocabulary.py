"""What people call their tables and columns. Spellings come in order of preference."""

import re
from collections.abc import Iterable
from enum import Enum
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
HUB_COSTS = _list(
    "hubcost fixedcost fixedhubcost hubcosts fixedcosts fixcost setupcost openingcost"
)
# The documented names of the nodes' columns.
NODE_COLUMNS = {
    "hub_cost": (*HUB_COSTS, "cost"),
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
SITES = _list("sites site candidates candidate potential possible")
PRICES = _list("rate rates ratecard tariff tariffs price prices pricing fare fares quotes charges")
BOUNDS = _list("min max minm minimum maximum lower upper limit break breaks threshold band tier")
POINTS = _list("coordinates coords coord position location point geometry geom wkt gps geo xy")
ZONES = _list("zone zones taz centroid centroids")
# A column that ends in one of these sorts the rows into kinds, and measures nothing.
CODES = _list(
    "id code index key no year quarter month week day date hour period tod mode purpose type "
    "class group carrier unnamed flag"
)
NUMBERED = _list("flight route line train vehicle")  # in the singular, as in `flight number`
TOTALS = _list("total totals grandtotal sum summe gesamt toplam geneltoplam")
YES = _list("1 true yes y x t wahr vrai doğru evet ja oui")
NO = ("", *_list("0 false no n f falsch faux yanliş hayir nein non"))

ORIGIN_WORDS = _list("origin from source orig")
DESTINATION_WORDS = _list("destination to target dest")
ORIGINS = (*ORIGIN_WORDS, "o", "i")
DESTINATIONS = (*DESTINATION_WORDS, "d", "j")
_OTHER_END_MARKS = _list(
    "origins/destinations org/dest org/dst ori/des src/dst src/dest source/sink start/end "
    "init/term departure/arrival dep/arr pickup/dropoff pu/do home/work h/w tail/head "
    "residence/workplace von/nach origen/destino origem/destino origine/destination "
    "a/b u/v 1/2"
)
# What tells the two ends apart in headers that are otherwise alike, such as orig_taz and dest_taz.
END_MARKS = (
    *product(ORIGINS, DESTINATIONS),
    *(tuple(pair.split("/")) for pair in _OTHER_END_MARKS),
    *product(
        _list("origin from orig start pickup"), _list("destination to dest end dropoff delivery")
    ),
)

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_AMOUNTS = _list("per flow flows demand demands volume volumes quantity qty")
_RATED = _list("flow flows demand trip trips traffic arrival")
_SIZES = _list("metres meters min hours capacity cap")  # as in `volume in cubic metres`


class Measure(Enum):
    """What a column may measure. Each value has the words that say so."""

    FLOW = FLOW
    LENGTH = LENGTH
    COST = COST
    TIME = TIME
    MONEY = MONEY
    ROAD_TRAIT = ROAD_TRAITS


# The words of a free-form name that speak of each table, in order of precedence.
_TABLE_HINTS = {
    "hub_cost": HUB_COSTS,
    "capacity": NODE_COLUMNS["capacity"],
    "alpha": ("alpha", "α", "discount"),
    "distances": (*LENGTH, "distancematrix", "distmatrix"),
    "costs": (*COST, "costmatrix"),
    "times": TIME,
    "flows": (*FLOW, "odmatrix", "flowmatrix", "demandmatrix"),
    "roads": ROADS,
    "nodes": (*PLACES, "nodelist"),
}


def keyword(header: str) -> str:
    """A header reduced to its letters and digits: 'Hub cost (EUR)' gives 'hubcost'."""
    return re.sub(r"[\W_]", "", _BRACKETS.sub("", fold(header)))


def words(header: str) -> list[str]:
    """The words of a header: 'totalCost_2030 (EUR)' gives total, cost and eur."""
    return re.findall(r"[^\W\d_]+", fold(spaced(header)))


def spaced(header: str) -> str:
    """A header with a space before each inner capital: 'TEUPerWeek' gives 'TEU Per Week'."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header)


def mentions(header: str, vocabulary: Iterable[str]) -> bool:
    """Whether a header is one of these words, or has one."""
    return not {keyword(header), *words(header)}.isdisjoint(vocabulary)


def is_code(header: str) -> bool:
    """Whether a header is that of ids, dates or kinds, which measure nothing."""
    key = keyword(header)
    if re.fullmatch(r"[a-z]{2,}[^aul]id", key):  # bikeid, but not paid or liquid
        return True
    if re.sub(r"(number|num|nr|no)$", "", key) in NUMBERED:
        return True
    parts = words(header)
    return bool(parts) and parts[-1] in CODES and not mentions(header, _AMOUNTS)


def measure(header: str) -> Measure | None:
    """What a column measures. Its last telling word decides, as in trips_km."""
    parts = words(_BRACKETS.sub("", header))
    if "per" in parts:
        parts = parts[: parts.index("per")]
    for word in sorted(parts, key=lambda word: (word in _SIZES, -parts.index(word))):
        for kind in Measure:
            long_words = tuple(one for one in kind.value if len(one) > 6)
            if word in kind.value or word.endswith(long_words):
                return kind
    return next((kind for kind in Measure if mentions(header, kind.value)), None)


def is_price(header: str) -> bool:
    """Whether a name speaks of prices. A rate of flow is none."""
    return mentions(header, PRICES) and not mentions(header, _RATED)


def is_total(name: str) -> bool:
    """Whether a name is a word for totals."""
    return keyword(name) in TOTALS or name == "All"  # pandas' word; ALL is an airport


def table_documented(name: str) -> str | None:
    """The table that has this name in the manual."""
    key = keyword(name)
    return next((table for table, spellings in TABLES.items() if key in spellings), None)


def table_hinted(name: str) -> str | None:
    """What a free-form name such as 'OD matrix 2030' speaks of: a table, `roads` or `costs`."""
    key = keyword(name)
    for table in ("link_cost", "direct_cost", "revenue"):
        if any(spelling in key for spelling in TABLES[table]):
            return table
    if mentions(name, ("fixed", "fix", "hub", "setup", "opening")) and mentions(name, COST):
        return "hub_cost"
    return next((table for table, hint in _TABLE_HINTS.items() if mentions(name, hint)), None)


def table_of_hint(hint: str) -> str:
    """The table that a hint stands for. Roads and costs give the distances."""
    return "distances" if hint in ("roads", "costs") else hint
