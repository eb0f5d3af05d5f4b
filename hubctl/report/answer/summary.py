"""An answer in sentences and small tables, for the terminal, the pages and notebooks."""

from dataclasses import dataclass

import numpy as np

from hubctl.report.amounts import amount, amounts, of_limit
from hubctl.report.answer.block import Block
from hubctl.report.answer.facts import LISTED, Answer


@dataclass(frozen=True)
class Summary:
    answer: Answer

    def headline(self, *, timed: bool = True) -> str:
        answer, result = self.answer, self.answer.result
        state = result.status.replace("_", " ")
        if result.objective is None:
            return f"No solution ({state}). {answer.message}".strip()
        if result.estimate:
            proof = "a statistical estimate" + f"; {state}" * (state != "optimal")
        elif state == "optimal":
            proof = "proven optimal"
        else:
            bound = "no bound" if result.bound is None else f"bound {amount(result.bound)}"
            proof = f"not proven optimal: {f'{state}, ' * (state != 'unproven')}{bound}"
        name = answer.case.model.objective.capitalize()
        took = f"; {result.seconds:.2f} s" * timed
        return f"{name} {amount(result.objective)} ({proof}{took})"

    def hub_table(self) -> Block:
        answer = self.answer
        loads, notes = answer.design.hub_loads, answer.design.hub_notes
        flows = amounts([use.flow for use in answer.hubs])
        rows = [
            [
                answer.names[hub],
                answer.codes[hub] if answer.codes else "",
                str(hub + 1),
                flow,
                of_limit(loads.get(hub)),
                answer.some(users),
                notes.get(hub, ""),
            ]
            for (hub, _, users), flow in zip(answer.hubs, flows, strict=True)
        ]
        headers = ["Hub", "Code", "Node", "Flow handled", "Load", "Used by", ""]
        return Block(headers, "llrrrll", rows).without_empty("Code", "Load", "")

    def link_table(self) -> Block:
        answer = self.answer
        ranked = dict(answer.link_flows.most_common())
        rows = [
            [
                f"{answer.short_names[k]} to {answer.short_names[l]}",
                flow,
                answer.link_type(k, l) or "",
                of_limit(answer.link_load(k, l)),
            ]
            for (k, l), flow in zip(ranked, amounts([*ranked.values()]), strict=True)
        ]
        if len(rows) > 2 * LISTED:
            rows[2 * LISTED :] = [[f"and {len(rows) - 2 * LISTED} more", "", "", ""]]
        headers = ["Hub link", "Flow", "Type", "Load"]
        return Block(headers, "lrlr", rows).without_empty("Type", "Load")

    def money_rows(self, *, by_leg: bool = False) -> list[list[str]]:
        answer, parts = self.answer, {}
        for name, value in answer.money.items():
            parts[name.capitalize()] = value
            if by_leg and name == "transport":
                parts |= {
                    f"– {leg}": np.sign(value) * cost + 0.0
                    for leg, cost in answer.design.transport.items()
                }
        return [[*row] for row in zip(parts, amounts([*parts.values()]), strict=True)]

    def limit_lines(self) -> list[str]:
        answer, lines = self.answer, []
        if route := answer.slowest_route:
            stops = [*dict.fromkeys([route.origin, *route.hubs])]
            stops += [route.destination] * (route.destination != stops[-1])
            way = " > ".join(answer.short_names[node] for node in stops)
            lines.append(f"Longest time: {amount(route.time or 0.0)}, on {way}.")
        if answer.design.investment:
            lines.append(f"Investment: {of_limit(answer.design.investment)}.")
        return lines

    def service_lines(self) -> list[str]:
        answer, left = self.answer, self.answer.unserved
        pairs = f"{np.count_nonzero(answer.served):,} of {np.count_nonzero(answer.demand):,} pairs"
        lines = [f"Served: {pairs}, {answer.served_pct:z.1f}% of the flow."]
        if direct := len(answer.design.routes.direct):
            lines.append(f"Pairs on direct links: {direct:,}.")
        if wanting := [node for node in answer.unserved_nodes if answer.has_demand[node]]:
            lines.append(f"Nodes with no service: {answer.some(wanting)}.")
        largest = (divmod(at, len(left)) for at in np.argsort(-left, axis=None)[:3].tolist())
        missed = [
            f"{answer.short_names[i]} to {answer.short_names[j]} ({amount(left[i, j])})"
            for i, j in largest
            if left[i, j]
        ]
        return lines + [f"Largest unserved flows: {'; '.join(missed)}."] * bool(missed)

    def to_text(self) -> str:
        answer = self.answer
        warnings = [f"Warning: {warning}" for warning in answer.warnings]
        if answer.result.solution is None:
            return "\n\n".join([self.headline(), *warnings]) + "\n"
        blocks = [
            self.headline(),
            *warnings,
            answer.message,
            answer.design.caveat,
            self.hub_table().to_text() or "No hub opens.",
            self.link_table().to_text(),
            Block([], "lr", self.money_rows()).to_text(),
            "\n".join(self.service_lines() + self.limit_lines()),
        ]
        return "\n\n".join(filter(None, blocks)) + "\n"
