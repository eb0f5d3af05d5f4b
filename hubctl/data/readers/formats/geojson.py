"""GeoJSON as a table: a row for each feature, with its properties and its centroid."""

import json
from typing import Any

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.errors import InputError
from hubctl.data.readers.formats.decoding import read_text
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet, check_cell_count, make_sheet, to_cell


def is_geojson(file: File) -> bool:
    is_declared = file.suffix == ".json" and b'"feature' in file.start.replace(b"\0", b"").lower()
    return file.suffix == ".geojson" or is_declared


def read_geojson(file: File, reading: Reading) -> Sheet:
    """Rows are numbered as the features are, from 1."""
    text = read_text(file, reading)
    check_cell_count(text.count(","), file)
    try:
        features = json.loads(text)["features"]
        records = [
            ({"id": feature["id"]} if "id" in feature else {}) | (feature.get("properties") or {})
            for feature in features
        ]
        shapes = [_rings(feature.get("geometry") or {}) for feature in features]
    except json.JSONDecodeError as error:
        raise InputError(f"{file}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, RecursionError):
        raise InputError(f"{file}: expected a GeoJSON FeatureCollection") from None
    titles = list(dict.fromkeys(title for record in records for title in record))
    check_cell_count(len(titles) * len(records), file)
    rows: list[list[Any]] = [[to_cell(record.get(key)) for key in titles] for record in records]
    for number, rings in enumerate(shapes, start=1):
        if not all(np.isfinite(ring).all() for ring, _ in rings):
            raise InputError(f"{file}, feature {number}: a coordinate is not a number")
    if any(shapes):
        fits = [(np.abs(ring) <= (360, 90)).all() for rings in shapes for ring, _ in rings]
        on_globe = 2 * fits.count(np.True_) > len(
            fits
        )  # one slip must not turn degrees into a plane
        axes = ["lon", "lat"] if on_globe else ["x", "y"]
        is_taken = not {title.lower() for title in titles}.isdisjoint(axes)
        titles += [f"centroid_{axis}" if is_taken else axis for axis in axes]
        for row, rings in zip(rows, shapes, strict=True):
            row += _centroid(rings, on_globe) if rings else ["", ""]
    return make_sheet(file.name, enumerate([titles, *rows]), delimiter=",")


def _rings(geometry: dict[str, Any]) -> list[tuple[Matrix, int]]:
    """Each with a sign, which is -1 for a hole. A point is a ring of no area; lines have none."""
    kind, places = geometry.get("type"), geometry.get("coordinates")
    if kind == "GeometryCollection":
        return [ring for part in geometry["geometries"] for ring in _rings(part)]
    if not places:
        return []
    polygons = {"Point": [[[places]]], "MultiPoint": [[places]], "Polygon": [places]}
    return [
        (np.array([(x, y) for x, y, *_ in ring], dtype=float), -1 if at else 1)
        for polygon in (places if kind == "MultiPolygon" else polygons.get(str(kind), []))
        for at, ring in enumerate(polygon)
        if ring
    ]


def _centroid(rings: list[tuple[Matrix, int]], on_globe: bool) -> list[float]:
    """By the shoelace formula, from the first corner, so that the date line does not matter."""
    first, area, moment, corners = rings[0][0][0], 0.0, np.zeros(2), []
    for ring, sign in rings:
        points = ring - first
        if on_globe:
            points[:, 0] -= 360 * np.round(points[:, 0] / 360)
        following = np.roll(points, -1, axis=0)
        twice = points[:, 0] * following[:, 1] - points[:, 1] * following[:, 0]
        twice *= sign * np.sign(twice.sum())
        area, moment = area + twice.sum(), moment + twice @ (points + following)
        corners.append(points)
    return (first + (moment / (3 * area) if area > 0 else np.vstack(corners).mean(axis=0))).tolist()
