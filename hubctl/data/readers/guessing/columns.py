"""Which column of a list of pairs holds the flow, the distance or another value."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from hubctl.core.text import fold
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import COUNT_ROWS, PairTable
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.guessing.content_ends import SAMPLE
from hubctl.data.readers.guessing.header import paired_columns
from hubctl.data.readers.numerals import BLANKS, is_number
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import UNSAVED
from hubctl.data.readers.tables.quantities import DISTANCE, FLOW, TIME, Quantity, quantity_of
from hubctl.data.readers.tables.records import Records
from hubctl.data.readers.vocabulary import Measure, is_code, keyword, measure, mentions, words

# What a column may measure and still hold a value; None is a name that tells nothing
_FITTING = {
    FLOW: (None, Measure.FLOW),
    DISTANCE: (None, Measure.LENGTH, Measure.COST, Measure.TIME, Measure.MONEY),
    TIME: (None, Measure.LENGTH, Measure.COST, Measure.TIME),
}
_HINTS = {FLOW: [known.FLOW], DISTANCE: [known.LENGTH, known.COST], TIME: [known.TIME]}
_BACK = ("back", "return", "reverse")
_MIRRORS = {
    **{"to": "from", "out": "in", "outbound": "inbound", "outward": "return", "there": "back"},
    **{"forward": "backward", "fwd": "bwd", "ab": "ba", "ij": "ji", "12": "21"},
}
_REVENUE = re.compile(r"(unit|total)?revenues?(per.+|total)?")


class NoSuchColumn(OpenChoice):
    """No column could hold the value, as opposed to several."""


class ValueColumns:
    """The columns of a list besides its ends, by their titles."""

    def __init__(self, records: Records, table: PairTable) -> None:
        self._records = records
        self._table = table
        used = (*(table.origin or ()), *(table.destination or ()), *table.where, *table.split)
        taken = {records.at(column) for column in used}
        titles = {at: title for at, title in enumerate(records.titles) if title and at not in taken}
        self._titles = list(titles.values())
        self._samples = {
            title: records.body.column(at, slice(SAMPLE)) for at, title in titles.items()
        }
        self._numeric = [title for title in self._titles if _are_numbers(self._samples[title])]
        pairs = paired_columns(records.titles).values() if records.has_header else ()
        of_ends = {records.titles[at] for ends in pairs for at in ends}
        self._measures = [
            title
            for title in self._numeric
            if not is_code(title) and (title not in of_ends or measure(title) is Measure.FLOW)
        ]
        self._hollow = {title for title in self._titles if _is_hollow(self._samples[title])}

    def choose(self, name: str, reading: Reading) -> str:
        """The column for the table of this name."""
        quantity = quantity_of(name)
        spellings = known.VALUES.get(quantity.name, (keyword(quantity.name), "value"))
        exact = [title for word in spellings for title in self._titles if keyword(title) == word]
        choices = self._likeliest(quantity, exact)
        if quantity is FLOW and len(choices) == 2:
            choices = [title for title in choices if self.mirror(title)] or choices
        if len(choices) == 1:
            if choices[0] not in exact:
                taken = f"the column '{choices[0]}' was taken as the {quantity.name}"
                reading.note(f"{self._records.source}: {taken}")
            return choices[0]
        has_digits = any(re.search(r"\d", " ".join(cells)) for cells in self._samples.values())
        may_be_mistyped = len(self._titles) == 1 and has_digits
        if quantity is FLOW and not self._measures and not may_be_mistyped:
            return COUNT_ROWS
        raise self.unclear(name, choices)

    def distance_beside(self, flow_columns: Iterable[str | None], *, needed: bool) -> str | None:
        """The column of distances in a list of flows. If `needed`, costs or times will do."""
        used = {self._records.find(column) for column in flow_columns if column}
        rest = [title for title in self._measures if self._records.find(title) not in used]
        if not self._records.has_header:
            return rest[0] if len(rest) == 1 else None
        exact = [title for title in rest if keyword(title) in known.TABLES["distances"]]
        hints = (known.LENGTH, known.COST, known.TIME) if needed else (known.LENGTH,)
        choices = _first_filled(exact, *(_mentioning(rest, hint) for hint in hints))
        choices = [title for title in choices if not sounds_summed(title)] or choices
        choices = [title for title in choices if title not in self._hollow] or choices
        if len(choices) > 1:
            raise self.unclear("distances", choices, self._table.address)
        return choices[0] if choices else None

    def revenue(self) -> str | None:
        """The only column that is named as revenue."""
        found = [title for title in self._numeric if _REVENUE.fullmatch(keyword(title))]
        return found[0] if len(found) == 1 else None

    def mirror(self, column: str) -> str | None:
        """The column for the way back, such as PaxFromCity2 for PaxToCity2."""
        own = _tokens(column)
        wanted = [[*own, word] for word in _BACK] + [[word, *own] for word in _BACK]
        for at, word in enumerate(own):
            if word in _MIRRORS:
                wanted.append([*own[:at], _MIRRORS[word], *own[at + 1 :]])
        return next((title for title in self._numeric if _tokens(title) in wanted), None)

    def unclear(
        self, name: str, likely: Sequence[str] = (), address: dict[str, str] | None = None
    ) -> OpenChoice:
        """The question which column holds a table's value. `address` goes into each line."""
        quantity = quantity_of(name)
        what = quantity.name
        if not self._numeric:
            cause = f"no column holds numbers for the {what}"
        elif len(self._numeric) == 1:
            cause = (
                f"the column '{self._numeric[0]}' would be taken as the {what}, against its name"
            )
        else:
            cause = f"cannot tell which numeric column is the {what}: {', '.join(self._numeric)}"
        lines = [line_for(name, **address or {}, **keys) for keys in self._keys(quantity, likely)]
        kind = OpenChoice if likely else NoSuchColumn
        fault = FileError(self._records.source, cause)
        return kind(fault, *lines, setting="; ".join(self._advice(quantity, likely)))

    def _likeliest(self, quantity: Quantity, exact: list[str]) -> list[str]:
        """The columns with a documented name, or else a telling one, or else any that fits."""
        fitting = _FITTING.get(quantity)
        possible = [one for one in self._measures if fitting is None or measure(one) in fitting]
        hints = _HINTS.get(quantity, [words(quantity.name)[-1:]])
        hinted = [_mentioning(possible, hint) for hint in hints]
        if quantity is FLOW:  # min_quantity is no flow, nor is the price of freight
            hinted = [[one for one in tier if not is_rate_column(one)] for tier in hinted]
        # Formats such as GMNS have columns that few exports fill. Flows may well be mostly zero.
        empty = self._hollow.difference(self._numeric) if quantity is FLOW else self._hollow
        filled = [[title for title in tier if title not in empty] for tier in (exact, *hinted)]
        if not self._records.has_header and len(possible) == 2 and quantity is FLOW:
            possible = possible[:1]  # i j flow distance
        return _first_filled(filled[0][:1], *filled[1:], exact[:1], *hinted, possible)

    def _keys(self, quantity: Quantity, likely: Sequence[str]) -> list[dict[str, Any]]:
        """The keys that would name the value, the likeliest first."""
        choices: list[dict[str, Any]] = []
        for title in likely:
            back = self.mirror(title)
            choices.append({"value": title, "back": back} if back else {"value": title})
        if quantity is FLOW:
            choices.insert(3, {"value": COUNT_ROWS})
        others = self._measures or self._numeric or ["COLUMN"]
        return choices + [{"value": title} for title in others if title not in likely]

    def _advice(self, quantity: Quantity, likely: Sequence[str]) -> list[str]:
        """The settings that would name the value, the likeliest first."""
        if quantity not in (FLOW, DISTANCE):
            return []
        setting = f"{quantity.name}_column"
        choose = f"choose one with the setting `{setting}`"
        if likely:
            choose += f", as in {setting}={likely[0]}"
        if quantity is DISTANCE:
            return [choose]
        count = f"flow_column={COUNT_ROWS} counts each row as one trip"
        advice = [choose, count] if likely else [count, choose]
        if any(map(self.mirror, likely)):
            advice.append("`back_column` names the flow back")
        return advice


def sounds_summed(title: str) -> bool:
    """Whether a title is that of a total over the flow, as ton-miles are."""
    is_for_one = mentions(title, ("per", "mean", "avg", "average", "median", "unit"))
    return not is_for_one and mentions(title, (*known.FLOW, "total", "sum", "ton", "passenger"))


def is_rate_column(title: str) -> bool:
    """Whether a title is that of a price, or of the weight from which a price holds."""
    return known.is_price(title) or mentions(title, known.BOUNDS)


def _mentioning(titles: list[str], vocabulary: Sequence[str]) -> list[str]:
    return [title for title in titles if mentions(title, vocabulary)]


def _first_filled(*tiers: list[str]) -> list[str]:
    return next(filter(None, tiers), [])


def _tokens(title: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", fold(known.spaced(title)))


def _are_numbers(cells: list[str]) -> bool:
    """Whether at least half of the cells that hold anything are numbers."""
    filled = [text for text in cells if text not in BLANKS]
    numeric = {text for text in set(filled) if text == UNSAVED or is_number(text)}
    numbers = [text for text in filled if text in numeric]
    return len(numbers) >= len(filled) / 2 > 0


def _is_hollow(cells: list[str]) -> bool:
    """Whether most cells are blank, or all are zero."""
    blanks = [text for text in cells if text in BLANKS]
    return len(blanks) > len(cells) / 2 or not any(text.strip("0.,") for text in cells)
