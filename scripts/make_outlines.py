"""Rebuild the coasts and borders behind maps from Natural Earth's 1:50m countries.

npm pack world-atlas@2.0.2
python scripts/make_outlines.py world-atlas-2.0.2.tgz
"""

import json
import sys
import tarfile
from collections import Counter
from pathlib import Path

import numpy as np

TARGET = Path(__file__).parents[1] / "hubctl/report/figures/outlines/world.npz"
STEP = 0.01  # degrees: about a kilometre, which is finer than the source is true


def rings(world: dict, name: str) -> list[list[int]]:
    """The rings of a TopoJSON object, each as the numbers of its arcs. ~n is arc n backwards."""
    polygons = []
    for geometry in world["objects"][name]["geometries"]:
        if geometry["type"] == "Polygon":
            polygons.append(geometry["arcs"])
        else:
            polygons += geometry["arcs"]
    return [ring for polygon in polygons for ring in polygon]


def joined(ring: list[int], arcs: list[np.ndarray]) -> np.ndarray:
    """The points of a ring."""
    return np.vstack([arcs[number] if number >= 0 else arcs[~number][::-1] for number in ring])


def unbroken(line: np.ndarray) -> np.ndarray:
    """A line whose longitudes run on past the date line."""
    longitudes = np.unwrap(line[:, 0], period=360)
    line = np.column_stack([longitudes, line[:, 1]])
    circles_the_pole = abs(longitudes[-1] - longitudes[0]) > 359
    if circles_the_pole:  # Antarctica's coast is closed over it
        return np.vstack([line, (longitudes[-1], -90), (longitudes[0], -90), line[0]])
    return line


def packed(name: str, lines: list[np.ndarray]) -> dict[str, np.ndarray]:
    """Lines as the steps from point to point, which compress well, and the end of each line."""
    lines = [unbroken(line) for line in lines]
    points = np.round(np.vstack(lines) / STEP).astype(np.int32)
    steps = np.diff(points, axis=0, prepend=0).T.astype(np.int32)
    ends = np.cumsum([len(line) for line in lines], dtype=np.int32)
    return {name: steps, f"{name}_ends": ends}


def main(package: str) -> None:
    with tarfile.open(package) as archive:
        world = json.load(archive.extractfile("package/countries-50m.json"))
    scale = world["transform"]["scale"]
    origin = world["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + origin for arc in world["arcs"]]

    coasts = [joined(ring, arcs) for ring in rings(world, "land")]
    # A border is an arc that two countries share.
    uses = Counter(max(number, ~number) for ring in rings(world, "countries") for number in ring)
    borders = [arcs[number] for number, count in uses.items() if count > 1]
    np.savez_compressed(TARGET, step=STEP, **packed("land", coasts), **packed("borders", borders))


if __name__ == "__main__":
    main(sys.argv[1])
