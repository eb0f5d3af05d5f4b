"""Where a network's nodes and links go on a map."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Indices, Matrix, Vector
from hubctl.core.geometry import embed
from hubctl.core.network import Network

POINTS_PER_INCH = 72

# In inches
WIDTH = 7.0  # two columns of a journal
_LEAST_HEIGHT = 2.6
_MOST_HEIGHT = 6.0
_MARGINS_ACROSS = 1.3  # left and right together, for the names of the outermost nodes
_MARGINS_DOWN = 0.6

_LEAST_ASPECT = 0.3  # nodes along one line still get this share of its length as breadth
_LEAST_STRETCH = 0.1  # of a degree of longitude, near a pole


class Segments(NamedTuple):
    """The straight pieces in which some links are drawn."""

    ends: Cube  # by piece, end and coordinate
    link: Indices  # the link to which each piece belongs


@dataclass(frozen=True)
class Frame:
    """The area of a map with the nodes' places in it, measured in points from its centre."""

    height: float  # inches
    centre: Vector  # in the network's coordinates
    scale: Vector  # points for a unit of each coordinate
    nodes: Matrix
    circumference: float = np.inf  # points once round the globe

    @classmethod
    def around(cls, network: Network) -> "Frame":
        """The frame that a network fills. Nodes without coordinates are placed by distance."""
        places, stretch = _places(network)
        spans = stretch * np.ptp(places, axis=0)
        least_span = _LEAST_ASPECT * spans.max() or 1
        across, down = np.maximum(spans, least_span)
        height = float(np.clip(WIDTH * down / across, _LEAST_HEIGHT, _MOST_HEIGHT))
        inches_per_unit = min((WIDTH - _MARGINS_ACROSS) / across, (height - _MARGINS_DOWN) / down)
        scale = POINTS_PER_INCH * stretch * inches_per_unit
        centre = (places.min(axis=0) + places.max(axis=0)) / 2
        return cls(
            height=height,
            centre=centre,
            scale=scale,
            nodes=(places - centre) * scale,
            circumference=360 * scale[0] if network.geographic else np.inf,
        )

    @property
    def corner(self) -> Vector:
        """The top right corner. The bottom left one is its negative."""
        return POINTS_PER_INCH / 2 * np.array([WIDTH, self.height])

    def segments(self, links: list[tuple[int, int]]) -> Segments:
        """The pieces in which links are drawn, the short way round the globe.

        A link that leaves the map at one edge and comes in at the other has two pieces.
        """
        ends = self.nodes[np.array(links, dtype=int).reshape(-1, 2)]
        eastward = ends[:, 1, 0] - ends[:, 0, 0]
        wrapping = np.flatnonzero(np.abs(eastward) > self.circumference / 2)
        shift = np.sign(eastward[wrapping]) * self.circumference
        arriving = ends[wrapping].copy()
        arriving[:, 0, 0] += shift  # its start lies beyond one edge
        ends[wrapping, 1, 0] -= shift  # and the first piece's end beyond the other
        return Segments(
            ends=np.concatenate([ends, arriving]),
            link=np.append(np.arange(len(links)), wrapping),
        )


def _places(network: Network) -> tuple[Matrix, Vector]:
    """Each node's two coordinates, and the relative length of a unit of each."""
    if network.coordinates is None:
        return embed(network.distances), np.ones(2)
    if not network.geographic:
        return network.coordinates, np.ones(2)
    longitudes, latitudes = network.coordinates.T
    places = np.column_stack([_side_by_side(longitudes), latitudes])
    stretch = max(np.cos(np.radians(latitudes.mean())), _LEAST_STRETCH)
    return places, np.array([stretch, 1.0])


def _side_by_side(longitudes: Vector) -> Vector:
    """Longitudes on a globe that is cut at the widest gap between them, not at the date line."""
    longitudes = (longitudes + 180) % 360 - 180
    ordered = np.sort(longitudes)
    gaps_to_the_west = np.diff(ordered, prepend=ordered[-1] - 360)
    westernmost = ordered[gaps_to_the_west.argmax()]
    return np.where(longitudes < westernmost, longitudes + 360, longitudes)
