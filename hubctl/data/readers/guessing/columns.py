"""Which column of a list of pairs holds the flow, the distance or another value."""

import re
from collections.abc import Sequence

from hubctl.core.text import fold
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import COUNT_ROWS, PairTable, quantity
from hubctl.data.readers.guessing.header import SAMPLE, paired_columns
from hubctl.data.readers.numerals import BLANKS, is_number
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import UNSAVED
from hubctl.data.readers.tables.records import Records
from hubctl.data.readers.vocabulary import is_code, keyword, measure, mentions, words

# What a column may measure and still hold a value; None is a name that tells nothing
_FITTING = {
    "flow": (None, known.FLOW),
    "distance": (None, known.LENGTH, known.COST, known.TIME, known.MONEY),
    "time": (None, known.LENGTH, known.COST, known.TIME),
}
_HINTS = {"flow": [known.FLOW], "distance": [known.LENGTH, known.COST], "time": [known.TIME]}
_MIRRORS = {"to": "from", "out": "in", "outbound": "inbound", "outward": "return", "there": "back"}
_MIRRORS |= {"forward": "backward", "fwd": "bwd", "ab": "ba", "ij": "ji", "12": "21"}


class NoSuchColumn(OpenChoice):
    """None could hold the value, as opposed to several."""


class ValueColumns:
    """The columns of a list besides its ends."""

    def __init__(self, records: Records, table: PairTable) -> None:
        self._records, self._table, body = records, table, records.body
        ends = {
            records.at(column) for column in (*(table.origin or ()), *(table.destination or ()))
        }
        taken = ends | {records.find(column) for column in table.where}
        self._titles = {
            at: title for at, title in enumerate(records.titles) if title and at not in taken
        }
        paired = {at for two in paired_columns(records.titles, places=False).values() for at in two}
        samples = {at: body.column(at, slice(SAMPLE)) for at in self._titles}
        self._numeric = [at for at in self._titles if _is_numeric(samples[at])]
        self._measures = [
            at
            for at in self._numeric
            if not is_code(self._titles[at])
            and not (
                records.has_header and at in paired and measure(self._titles[at]) != known.FLOW
            )
        ]
        self._has_digits = any(
            re.search(r"\d", text) for cells in samples.values() for text in cells
        )
        self._hollow = {
            at
            for at, cells in samples.items()
            if 2 * sum(text in BLANKS for text in cells) > len(cells)
            or not any(text.strip("0.,") for text in cells)
        }

    def choose(self, name: str, reading: Reading) -> str:
        """The column for the table of this name."""
        what = quantity(name)
        exact = [
            at
            for word in known.VALUES.get(what, (keyword(what), "value"))
            for at, title in self._titles.items()
            if keyword(title) == word
        ]
        possible = [
            at
            for at in self._measures
            if what not in _FITTING or measure(self._titles[at]) in _FITTING[what]
        ]
        tiers = [
            [at for at in possible if mentions(self._titles[at], hint)]
            for hint in _HINTS.get(what, [words(what)[-1:]])
        ]
        # Formats such as GMNS have columns that few exports fill.
        empty = self._hollow - set(self._numeric if what == "flow" else ())
        filled = [[at for at in tier if at not in empty] for tier in (exact, *tiers)]
        if not self._records.has_header and len(possible) == 2 and what == "flow":
            possible = possible[:1]  # i j flow distance
        choices = next(filter(None, [filled[0][:1], *filled[1:], exact[:1], *tiers, possible]), [])
        if what == "flow" and len(choices) == 2:
            choices = [at for at in choices if self.mirror(self._titles[at])] or choices
        if len(choices) == 1:
            title = self._titles[choices[0]]
            if choices[0] not in exact:
                reading.note(
                    f"{self._records.source}: the column '{title}' was taken as the {what}"
                )
            return title
        may_be_mistyped = len(self._titles) == 1 and self._has_digits
        if what == "flow" and not self._measures and not may_be_mistyped:
            return COUNT_ROWS
        raise self.unclear(name, choices)

    def distance_beside(self, flows: Sequence[str | None], *, needed: bool) -> str | None:
        """The column of distances in a list of flows. If `needed`, costs or times will do."""
        used = {self._records.find(column) for column in flows if column}
        rest = [at for at in self._measures if at not in used]
        if not self._records.has_header:
            return self._titles[rest[0]] if len(rest) == 1 else None
        exact = [at for at in rest if keyword(self._titles[at]) in known.VALUES["distance"][:2]]
        hints = (known.LENGTH, known.COST, known.TIME) if needed else (known.LENGTH,)
        tiers = [[at for at in rest if mentions(self._titles[at], hint)] for hint in hints]
        for choices in filter(None, (exact, *tiers)):
            for_one = [at for at in choices if not sounds_summed(self._titles[at])] or choices
            if len(choices := [at for at in for_one if at not in self._hollow] or for_one) > 1:
                raise self.unclear("distances", choices, beside=True)
            return self._titles[choices[0]]
        return None

    def revenue(self) -> str | None:
        named = re.compile(r"(unit|total)?revenues?(per.+|total)?")
        titles = [title for title in map(self._titles.get, self._numeric) if title]
        found = [title for title in titles if named.fullmatch(keyword(title))]
        return found[0] if len(found) == 1 else None

    def mirror(self, column: str) -> str | None:
        """The column for the way back, such as PaxFromCity2 for PaxToCity2."""
        own = _tokens(column)
        wanted = [[*own, word] for word in ("back", "return", "reverse")]
        wanted += [[word, *own] for word in ("back", "return", "reverse")]
        wanted += [
            [*own[:at], _MIRRORS[word], *own[at + 1 :]]
            for at, word in enumerate(own)
            if word in _MIRRORS
        ]
        titles = (self._titles[at] for at in self._numeric)
        return next((title for title in titles if _tokens(title) in wanted), None)

    def unclear(
        self, name: str, choices: Sequence[int] = (), *, beside: bool = False
    ) -> OpenChoice:
        what, titles = quantity(name), [self._titles[at] for at in self._numeric]
        others = [self._titles[at] for at in self._measures or self._numeric]
        likely = [self._titles[at] for at in choices]
        lines = [{"value": title, "back": self.mirror(title)} for title in likely]
        lines = [{key: value for key, value in line.items() if value} for line in lines]
        advice = [f"choose one with the setting `{what}_column`"] * (what in known.VALUES)
        if advice and likely:
            advice[0] += f", as in {what}_column={likely[0]}"
        if what == "flow":
            advice.insert(len(likely), f"flow_column={COUNT_ROWS} counts each row as one trip")
            advice += ["`back_column` names the flow back"] * any("back" in line for line in lines)
            lines.insert(min(len(lines), 3), {"value": COUNT_ROWS})
        lines += [{"value": title} for title in others or ["COLUMN"] if title not in likely]
        if not titles:
            cause = f"no column holds numbers for the {what}"
        elif len(titles) == 1:
            cause = f"the column '{titles[0]}' would be taken as the {what}, against its name"
        else:
            cause = f"cannot tell which numeric column is the {what}: {', '.join(titles)}"
        source, where = (
            self._records.source,
            self._table.model_dump(include={"file", "sheet"}, exclude_none=True),
        )
        return (OpenChoice if choices else NoSuchColumn)(
            f"{source}: {cause}",
            *({name: (where if beside else {}) | line} for line in lines),
            setting="; ".join(advice),
        )


def sounds_summed(title: str) -> bool:
    """As ton-miles do, which are a flow times a distance."""
    is_for_one = mentions(title, ("per", "mean", "avg", "average", "median", "unit"))
    return not is_for_one and mentions(title, (*known.FLOW, "total", "sum", "ton", "passenger"))


def _tokens(title: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", fold(known.apart(title)))


def _is_numeric(cells: list[str]) -> bool:
    flags = [text == UNSAVED or is_number(text) for text in cells if text not in BLANKS]
    return sum(flags) >= len(flags) / 2 > 0
