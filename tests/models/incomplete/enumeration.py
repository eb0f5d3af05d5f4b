"""Every hub set, link set and allocation of Alumur's models."""

from itertools import combinations, product

import numpy as np

from hubctl.core.geometry import shortest_paths
from tests.support import subsets

METHODS = ("auto", "milp")


def networks(size, p=None, q=None):
    """Each connected network as its hubs, its links, their matrix and each node's hub."""
    for hubs in subsets(range(size), 1):
        if p not in (None, len(hubs)):
            continue
        choices = [[i] if i in hubs else hubs for i in range(size)]
        for links in subsets(combinations(hubs, 2)):
            linked = np.eye(size, dtype=bool)
            for k, l in links:
                linked[k, l] = linked[l, k] = True
            is_connected = np.linalg.matrix_power(linked[np.ix_(hubs, hubs)], size).all()
            if is_connected and q in (None, len(links)):
                for hub_of in product(*choices):
                    yield list(hubs), links, linked, np.array(hub_of)


def transport(network, alpha, linked, hub_of):
    """The cost of routing all flow over a network."""
    d = network.distances
    nodes = np.arange(network.size)
    between = alpha * shortest_paths(np.where(linked, d, np.inf))[np.ix_(hub_of, hub_of)]
    return (network.flows * (d[nodes, hub_of][:, None] + between + d[hub_of, nodes])).sum()


def longest(network, alpha, hubs, linked, hub_of, three_stop=False):
    """The time of a network's longest journey."""
    t = np.maximum(network.distances, network.distances.T)
    r = {k: t[hub_of == k, k].max() for k in hubs}
    legs = np.where(linked, alpha * t, np.inf)
    if three_stop:
        return max(
            min(max(r[m], r[k] + legs[k, m]) + legs[m, l] + r[l] for m in hubs)
            for k, l in product(hubs, hubs)
        )
    return max(r[k] + shortest_paths(legs)[k, l] + r[l] for k, l in product(hubs, hubs))


def fixed(network, hubs, links, per_distance):
    """The cost of the hubs and links. A link costs its length, or else 9."""
    d = (network.distances + network.distances.T) / 2
    return network.hub_cost[hubs].sum() + sum(d[link] if per_distance else 9 for link in links)
