"""A family of variables under the names that users know the nodes by."""

from collections.abc import Iterator, Mapping
from typing import Any

import pulp

from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.models.common.formulation import Variables


class NoSuchVariable(InputError, KeyError):
    __str__ = InputError.__str__


class ByNode(Mapping[Any, pulp.LpVariable]):
    """Variables under nodes' names, codes or numbers from 1. Iterating gives the names."""

    def __init__(
        self, family: str, variables: Variables, network: Network, *, either_way: bool
    ) -> None:
        self._family = family
        self._variables = variables
        self._network = network
        self._either_way = either_way
        self._positions = {name: node for node, name in enumerate(network.names)}

    def __getitem__(self, key: Any) -> pulp.LpVariable:
        parts = key if isinstance(key, tuple) else (key,)
        try:
            nodes = [self._position(node) for node in parts[:2]]
        except InputError as error:
            raise NoSuchVariable(f"{self._family}[{key!r}]: {error}") from None
        if self._either_way:
            nodes.sort()
        own = (*nodes, *parts[2:]) if len(parts) > 1 else nodes[0]
        if own not in self._variables:
            why = "hubs must be candidates, and pairs must have flow"
            raise NoSuchVariable(f"there is no variable {self._family}[{key!r}]; {why}")
        return self._variables[own]

    def __iter__(self) -> Iterator[Any]:
        names = self._network.names
        for key in self._variables:
            yield (names[key[0]], names[key[1]], *key[2:]) if isinstance(key, tuple) else names[key]

    def __len__(self) -> int:
        return len(self._variables)

    def _position(self, node: Any) -> int:
        node = node.item() if hasattr(node, "item") else node
        return self._positions[node] if node in self._positions else self._network.index(node)
