"""GeoJSON as a table: a row for each feature, with its properties and its centroid."""

import json
import re
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.notes import warning
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.decoding import read_text
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.limits import check_cell_count
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet, make_sheet, to_cell

_EQUATOR_RADIUS = 6_378_137  # metres, of WGS 84
# By code: the eccentricity that the projection takes for the earth. That of web maps has none.
_MERCATORS = {
    **dict.fromkeys(("3857", "3785", "900913", "102100", "102113"), 0.0),
    **dict.fromkeys(("3395", "54004"), 0.0818191908426),
}
_MISSHAPEN = (KeyError, IndexError, TypeError, ValueError, AttributeError, RecursionError)


class Ring(NamedTuple):
    """The corners of a polygon or of a hole in one. A point is a ring of no area."""

    corners: Matrix
    is_hole: bool


Shape = list[Ring]


def is_geojson(file: File) -> bool:
    """Whether a file is named as GeoJSON, or is JSON that begins like it."""
    speaks_of_features = b'"feature' in file.start.replace(b"\0", b"").lower()
    return file.suffix == ".geojson" or (file.suffix == ".json" and speaks_of_features)


def read_geojson(file: File, reading: Reading) -> Sheet:
    """The table of a FeatureCollection. Rows are numbered as the features are, from 1."""
    text = read_text(file, reading)
    check_cell_count(text.count(","), file)
    try:
        collection = json.loads(text)
        features = collection["features"]
        crs = _crs(collection)
        records = [_properties(feature) for feature in features]
        shapes = [_shape(feature.get("geometry") or {}) for feature in features]
    except json.JSONDecodeError as error:
        raise FileError(file, f"not valid JSON: {error.msg}", f"line {error.lineno}") from None
    except _MISSHAPEN:
        raise FileError(file, "expected a GeoJSON FeatureCollection") from None
    for number, shape in enumerate(shapes, start=1):
        if not all(np.isfinite(ring.corners).all() for ring in shape):
            raise FileError(file, "a coordinate is not a number", f"feature {number}")

    if crs in _MERCATORS:
        shapes = [[_unprojected(ring, _MERCATORS[crs]) for ring in shape] for shape in shapes]

    remarks: tuple[str, ...] = ()
    titles = list(dict.fromkeys(title for record in records for title in record))
    check_cell_count(len(titles) * len(records), file)
    rows = [[to_cell(record.get(title)) for title in titles] for record in records]
    if any(shapes):
        on_globe = _are_degrees(shapes)
        if not on_globe:
            remarks = (_warning_of_plane(file, crs),)
        titles += _axis_titles(titles, on_globe)
        for row, shape in zip(rows, shapes, strict=True):
            row += _centroid(shape, on_globe) if shape else ["", ""]
    header = [to_cell(title) for title in titles]
    return make_sheet(file.name, enumerate([header, *rows]), delimiter=",", remarks=remarks)


def _crs(collection: dict[str, Any]) -> str | None:
    """The code of the reference system that a file states, such as 3857 of EPSG:3857."""
    properties = (collection.get("crs") or {}).get("properties") or {}
    name = properties.get("name") or properties.get("code") or properties.get("href")
    return re.split("[:/]", str(name).rstrip("/"))[-1] if name else None


def _unprojected(ring: Ring, eccentricity: float) -> Ring:
    """A ring in degrees, from Mercator's metres, which are too long away from the equator."""
    lon, northing = ring.corners.T / _EQUATOR_RADIUS
    lat = np.arctan(np.sinh(northing))
    for _ in range(6):  # each round gains two digits on an ellipsoid
        lat = np.arctan(np.sinh(northing + eccentricity * np.arctanh(eccentricity * np.sin(lat))))
    return ring._replace(corners=np.degrees(np.column_stack([lon, lat])))


def _warning_of_plane(file: File, crs: str | None) -> str:
    system = f"in the reference system {crs}" if crs else "no degrees, and it states no `crs`"
    return warning(
        f"{file}: its coordinates are {system}, so they were taken as a flat plane. That suits a "
        "national grid or a UTM zone; for kilometres on the globe, export it in EPSG:4326"
    )


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    own_id = {"id": feature["id"]} if "id" in feature else {}
    return own_id | (feature.get("properties") or {})


def _shape(geometry: dict[str, Any]) -> Shape:
    """The rings of a geometry. Lines have none."""
    kind = geometry.get("type")
    if kind == "GeometryCollection":
        return [ring for part in geometry["geometries"] for ring in _shape(part)]
    coordinates = geometry.get("coordinates")
    if not coordinates:
        return []
    as_polygons = {
        "Point": [[[coordinates]]],
        "MultiPoint": [[coordinates]],
        "Polygon": [coordinates],
        "MultiPolygon": coordinates,
    }
    return [
        Ring(np.array([(x, y) for x, y, *_ in corners], dtype=float), is_hole=at > 0)
        for polygon in as_polygons.get(str(kind), [])
        for at, corners in enumerate(polygon)
        if corners
    ]


def _are_degrees(shapes: list[Shape]) -> bool:
    """Whether most rings fit on the globe. One slip must not turn degrees into a plane."""
    fit = [(np.abs(ring.corners) <= (360, 90)).all() for shape in shapes for ring in shape]
    return bool(np.mean(fit) > 0.5)


def _axis_titles(titles: list[str], on_globe: bool) -> list[str]:
    """The titles of the centroids' columns, which differ from those of the properties."""
    axes = ["lon", "lat"] if on_globe else ["x", "y"]
    are_taken = any(title.lower() in axes for title in titles)
    return [f"centroid_{axis}" for axis in axes] if are_taken else axes


def _centroid(shape: Shape, on_globe: bool) -> list[float]:
    """A shape's centre of area by the shoelace formula, or else the mean of its points."""
    first = shape[0].corners[0]  # measured from here, the date line does not matter
    twice_area = 0.0
    moment = np.zeros(2)
    all_offsets = []
    for ring in shape:
        offsets = ring.corners - first
        if on_globe:
            offsets[:, 0] -= 360 * np.round(offsets[:, 0] / 360)
        following = np.roll(offsets, -1, axis=0)
        crosses = offsets[:, 0] * following[:, 1] - offsets[:, 1] * following[:, 0]
        crosses *= np.sign(crosses.sum())  # a ring may run either way round
        if ring.is_hole:
            crosses = -crosses
        twice_area += crosses.sum()
        moment += crosses @ (offsets + following)
        all_offsets.append(offsets)
    centre = moment / (3 * twice_area) if twice_area > 0 else np.vstack(all_offsets).mean(axis=0)
    x, y = (first + centre).tolist()
    if on_globe and abs(x) > 180 >= abs(first[0]):
        x -= np.sign(x) * 360
    return [float(x), y]
