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


def rings(geometry: dict) -> list[list[int]]:
    """Each as TopoJSON gives it: the numbers of its arcs, with ~n for arc n backwards."""
    polygons = [geometry["arcs"]] if geometry["type"] == "Polygon" else geometry["arcs"]
    return [ring for polygon in polygons for ring in polygon]


def unbroken(line: np.ndarray) -> np.ndarray:
    """Longitudes that run on past the date line. Antarctica's coast is closed over the pole."""
    line = np.column_stack([np.unwrap(line[:, 0], period=360), line[:, 1]])
    if abs(line[-1, 0] - line[0, 0]) > 359:
        return np.vstack([line, (line[-1, 0], -90), (line[0, 0], -90), line[0]])
    return line


def packed(name: str, lines: list[np.ndarray]) -> dict[str, np.ndarray]:
    """Steps from point to point are small numbers, which compress well."""
    points = np.round(np.vstack(list(map(unbroken, lines))) / STEP).astype(np.int32)
    ends = np.cumsum([len(unbroken(line)) for line in lines], dtype=np.int32)
    return {name: np.diff(points, axis=0, prepend=0).T.astype(np.int32), f"{name}_ends": ends}


def main(package: str) -> None:
    with tarfile.open(package) as archive:
        world = json.load(archive.extractfile("package/countries-50m.json"))
    scale, origin = world["transform"]["scale"], world["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + origin for arc in world["arcs"]]
    land, countries = (
        [ring for geometry in world["objects"][name]["geometries"] for ring in rings(geometry)]
        for name in ("land", "countries")
    )
    coasts = [np.vstack([arcs[n] if n >= 0 else arcs[~n][::-1] for n in ring]) for ring in land]
    uses = Counter(max(n, ~n) for ring in countries for n in ring)
    borders = [arcs[n] for n, count in uses.items() if count > 1]
    np.savez_compressed(TARGET, step=STEP, **packed("land", coasts), **packed("borders", borders))


if __name__ == "__main__":
    main(sys.argv[1])
