from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex

import hubctl
from hubctl.core.geometry import great_circle_distances
from hubctl.report.figures.basemap import LAND, SEA, Outline, visible
from hubctl.report.figures.frame import Frame


def on_the_globe(places, **parts):
    places = np.array(places, dtype=float)
    flows = 1 - np.eye(len(places))
    distances = great_circle_distances(places)
    return hubctl.Network(flows, distances, coordinates=places, geographic=True, **parts)


def drawn(network):
    """With the first node as the only hub."""
    result = hubctl.solve(network, model="median", p=1, alpha=1, candidates=[1])
    figure = result.plot()
    FigureCanvasAgg(figure).draw()
    return figure


@pytest.mark.parametrize(
    ("places", "land", "sea"),
    [
        ([(-9, 39), (21, 52), (24, 38)], (-3, 42), (5, 39)),  # Spain; the Mediterranean
        ([(153, -27), (-172, -14), (175, -37)], (149.5, -24), (185, -30)),  # over the date line
        ([(44, 36), (60, 36), (60, 48)], (57, 42), (51, 41)),  # the Caspian is a hole in Asia
    ],
)
def test_land_and_sea_are_where_they_belong(places, land, sea):
    network = on_the_globe(places)
    figure, frame = drawn(network), Frame.around(network)
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1]
    for place, colour in ((land, LAND), (sea, SEA)):
        x, y = figure.axes[0].transData.transform((place - frame.centre) * frame.scale)
        assert to_hex(pixels[int(y), int(x)] / 255) == colour.lower()


def test_a_border_runs_between_the_dakotas_and_canada():
    frame = Frame.around(on_the_globe([(-104, 48), (-98, 50)]))
    points = np.vstack(visible(Outline.BORDERS, frame))
    latitudes = (points / frame.scale + frame.centre)[
        (np.abs(points) < frame.corner).all(axis=1), 1
    ]
    assert len(latitudes) > 3 and latitudes == pytest.approx(49, abs=0.05)


def test_a_town_gets_a_scale_but_no_outlines():
    texts = {text.get_text() for text in drawn(on_the_globe([(8, 50), (8.2, 50)])).axes[0].texts}
    assert texts == {"1", "2", "2 km"}


def test_a_node_without_flow_is_not_called_unserved():
    flows = [[0, 1, 0], [1, 0, 0], [0, 0, 0]]
    (legend,) = drawn(hubctl.Network(flows, 1 - np.eye(3))).legends
    entries = {text.get_text() for text in legend.get_texts()}
    assert entries == {"Hub", "Served node", "Node without flow", "Allocation"}


def test_names_in_a_crowd_do_not_overlap():
    places = np.random.default_rng(0).uniform((0, 44), (20, 54), (200, 2))
    figure = drawn(on_the_globe(places, names=[f"Town {k}" for k in range(200)]))
    names = [text for text in figure.axes[0].texts if text.get_text().startswith("Town")]
    assert 10 < len(names) < 40 and names[0].get_text() == "Town 0"
    boxes = [name.get_window_extent().padded(-1) for name in names]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.filterwarnings("error")
def test_nodes_that_no_route_joins_still_get_places():
    distances = np.where(np.kron(np.eye(2), np.ones((2, 2))), 1 - np.eye(4), np.inf)
    nodes = Frame.around(hubctl.Network(np.ones((4, 4)), distances)).nodes
    assert np.linalg.norm(nodes[0] - nodes[1]) < np.linalg.norm(nodes[0] - nodes[2]) < np.inf


def test_a_link_goes_the_short_way_round_the_globe():
    points = [[-120, 30], [0, 50], [80, 5], [130, 30], [-160, 20]]
    network = hubctl.Network(np.ones((5, 5)), 1 - np.eye(5), coordinates=points, geographic=True)
    frame = Frame.around(network)
    segments, links = frame.segments([(0, 1), (1, 2)])
    assert links.tolist() == [0, 1, 0]
    assert np.allclose((segments[:, 1] - segments[:, 0])[:, 0] / frame.scale[0], [120, 80, 120])
    assert hubctl.solve(network, model="median", p=5, alpha=1).plot().axes[0].collections
