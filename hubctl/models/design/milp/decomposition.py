"""Flow decomposition: from a solver's flows on links to paths."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

NEGLIGIBLE = 1e-9  # share of a pair's flow


@dataclass
class ArcFlow:
    """What enters at each hub and what each link carries, less the paths taken so far."""

    supply: dict[int, float]
    carried: dict[tuple[int, int], float]

    def take(self, last: int, amount: float, crumb: float) -> Iterator[tuple[float, list[int]]]:
        """Amounts and paths that bring `amount` to the hub `last`."""
        while amount > crumb and (path := self._path_to(last, crumb)):
            moved = min(amount, self.supply[path[0]], *(self.carried[a] for a in pairwise(path)))
            for arc in pairwise(path):
                self.carried[arc] -= moved
            self.supply[path[0]] -= moved
            amount -= moved
            yield moved, path

    def _path_to(self, last: int, crumb: float) -> list[int]:
        """Breadth first, back along the flow, to a hub with supply left."""
        paths, seen = [[last]], {last}
        for path in paths:
            if self.supply.get(path[0], 0) > crumb:
                return path
            for (k, l), amount in self.carried.items():
                if l == path[0] and k not in seen and amount > crumb:
                    seen.add(k)
                    paths.append([k, *path])
        return []
