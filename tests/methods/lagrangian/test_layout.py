"""Kernels find each resource where NumPy's views of the blocks have it."""

from inspect import unwrap

import numpy as np
import pytest

from hubctl.methods.lagrangian.design.tree import layout
from hubctl.methods.lagrangian.design.tree.layout import Layout


@pytest.mark.parametrize("shape", [Layout(3, 5, 4, 2), Layout(3, 0, 4, 1), Layout(2, 5, 0, 0)])
def test_the_steps_agree_with_the_blocks(shape):
    blocks = shape.blocks(np.arange(shape.size))
    hubs = shape.hubs
    first_link = shape.first_link

    names = [layout.HUB, layout.NOT_HUB, layout.ALLOCATION, layout.DIRECT, layout.LINK]
    for name, block in zip(names, blocks, strict=True):
        for resource in block.flat:
            assert unwrap(layout.block_of)(resource, hubs, shape.first_direct, first_link) == name
    assert unwrap(layout.has_allocations)(hubs, shape.first_direct) == (shape.nodes > 0)

    for hub, resource in enumerate(blocks.not_hub):
        assert unwrap(layout.not_hub_resource)(hub, hubs) == resource
    for (node, hub), resource in np.ndenumerate(blocks.allocations):
        assert unwrap(layout.first_allocation)(node, hubs) + hub == resource
    for (level, k, l), resource in np.ndenumerate(blocks.links):
        lowest = unwrap(layout.link_resource)(k, l, hubs, first_link)
        assert lowest + unwrap(layout.level_offset)(level, hubs) == resource
        assert unwrap(layout.link_level)(resource, hubs, first_link) == level
        assert unwrap(layout.link_ends)(lowest, hubs, first_link) == (k, l)
