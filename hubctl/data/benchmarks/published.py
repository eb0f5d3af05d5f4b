"""The published networks. docs/benchmarks.md gives their sources.

The readers are imported late, since every worker imports this module and reads nothing.
"""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.core.network import Network
from hubctl.core.origin import Origin
from hubctl.data.benchmarks.downloads import checksums, data_folder, fetch
from hubctl.data.readers.reading import Reading

AP_SIZES = (10, 20, 25, 40, 50, 75, 100, 200)
# Licence-plate numbers. Alumur (2009) reveals 14 of her 16; 1 and 27 are our assumption.
TURKISH_CANDIDATES = (1, 6, 7, 16, 21, 25, 27, 33, 34, 35, 42, 45, 55, 58, 61, 63)

_BUNDLED = Path(__file__).parent / "bundled"


def cab(source: int, size: int) -> Network:
    """The first `size` cities of the 25-city or the 100-city set."""

    def rows(table: str) -> list[list[str]]:
        return _bundled_rows(f"cab{source}/{table}.csv")[1 : size + 1]

    def numbers(table: str, width: int) -> Matrix:
        return np.array([row[1 : width + 1] for row in rows(table)], dtype=float)

    return Network(
        flows=numbers("flows", size),
        distances=numbers("distances", size),
        names=tuple(row[0] for row in rows("flows")),
        coordinates=numbers("nodes", 2) if source == 25 else None,
        geographic=source == 25,
    )


@cache
def _bundled_rows(name: str) -> list[list[str]]:
    with (_BUNDLED / name).open(encoding="utf-8") as file:
        return list(csv.reader(file))


def australia_post(size: int, costs: str, capacities: str) -> Network:
    """An AP network with loose (L) or tight (T) hub costs and capacities."""
    network = _layout("ap/AP75.txt" if size == 75 else f"ap/{size}.3")
    if size != 75:
        return replace(
            network,
            hub_cost=_numbers(f"ap/Fcost{costs}.{size}"),
            capacity=_numbers(f"ap/Cap{capacities}.{size}"),
            notes=(),
        )
    donor = australia_post(100, costs, capacities)
    assert network.coordinates is not None and donor.coordinates is not None
    assert donor.hub_cost is not None and donor.capacity is not None
    offsets = network.coordinates[:, None] - donor.coordinates
    nearest = np.linalg.norm(offsets, axis=2).argmin(axis=1)
    return replace(
        network,
        hub_cost=donor.hub_cost[nearest],
        capacity=donor.capacity[nearest],
        factors=donor.factors,
        notes=("AP 75 has no costs or capacities; each node takes those of the nearest in AP 100",),
    )


def zetina_contreras_jayaswal(size: int) -> Network:
    """A network of these authors, whose code takes five times the distances of the AP layout."""
    network = _layout("large/650Ia.txt" if size == 650 else f"large/{size}IIIi.txt")
    return replace(network, distances=5 * network.distances, notes=())


def turkish() -> Network:
    """The Turkish cargo network of 81 provinces."""
    from hubctl.data.readers.formats.files import File
    from hubctl.data.readers.formats.workbooks import read_workbook

    sheets = read_workbook(File.at(fetch("turkish/data.xlsx")))

    def matrix(title: str) -> Matrix:
        return sheets[title].cells[2:, 2:].astype(float)

    cities = sheets["cities"].cells[1:]
    latitude, longitude, hub_cost = cities[:, 2:].astype(float).T
    return Network(
        flows=matrix("flow_original"),
        distances=matrix("distance_km"),
        names=tuple(cities[:, 1]),
        hub_cost=hub_cost,
        candidate=np.isin(np.arange(1, len(cities) + 1), TURKISH_CANDIDATES),
        coordinates=np.column_stack([longitude, latitude]),
        geographic=True,
        matrices={"link_cost": matrix("fixed_link_cost")},
    )


def _layout(name: str) -> Network:
    from hubctl.data.readers.formats.files import File
    from hubctl.data.readers.layouts import read_layout

    return read_layout(File.at(fetch(name)), Reading())


def _numbers(name: str) -> Vector:
    return np.array(fetch(name).read_text().split(), dtype=float)


def origin(name: str) -> Origin:
    """The files that a benchmark of this name may come from."""
    if name.startswith("cab"):
        return Origin().with_files(*_BUNDLED.glob("*/*.csv"))
    folder = data_folder()
    return Origin().with_files(*(folder / file for file in checksums()))
