"""How one network differs from another: the hubs that open and close, and the nodes that move."""

from typing import Any, NamedTuple

from hubctl.models.common.base import numbered
from hubctl.report.answer.block import Block, Content, Heading
from hubctl.report.answer.facts import Answer

SHOWN_MOVES = 20


class Move(NamedTuple):
    """A node that uses other hubs than before."""

    node: int
    before: list[int]
    after: list[int]

    def to_json(self, names: list[str]) -> dict[str, Any]:
        return {
            "node": self.node + 1,
            "name": names[self.node],
            "from": numbered(self.before),
            "to": numbered(self.after),
        }


class Changes(NamedTuple):
    """What it takes to get from one network to another."""

    opened: list[int]
    closed: list[int]
    moves: list[Move]  # the busiest node first

    @classmethod
    def between(cls, before: Answer | None, after: Answer) -> "Changes":
        """Without a network before, they are those from the case's `current_hubs`, if any."""
        if after.result.solution is None:
            return cls([], [], [])
        if before is None or before.result.solution is None:
            opened, closed = after.design.hub_changes or ([], [])
            return cls(opened, closed, [])
        old_hubs = before.hubs_in_use
        new_hubs = after.hubs_in_use
        nodes = [node for node, hubs in enumerate(old_hubs) if hubs != new_hubs[node]]
        return cls(
            opened=[hub for hub in after.design.hubs if hub not in before.design.hubs],
            closed=[hub for hub in before.design.hubs if hub not in after.design.hubs],
            moves=[Move(i, old_hubs[i], new_hubs[i]) for i in before.busiest_first(nodes)],
        )


def moves_table(answer: Answer, moves: list[Move]) -> Block:
    """The nodes that would move, of which a terminal shows the busiest."""
    rows: list[list[Content]] = [
        [
            answer.short_names[move.node],
            answer.listed(move.before) or "no hub",
            answer.listed(move.after) or "no hub",
        ]
        for move in moves
    ]
    headings = [
        Heading("Node that would move"),
        Heading("From", is_abridged=True),
        Heading("To", is_abridged=True),
    ]
    return Block(headings, rows, SHOWN_MOVES)
