"""The figures and tables of one view of a result, by name, for callers that have no page."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from sylvian.errors import InputError, suggest
from sylvian.io.result_tables import format_table
from sylvian_frontend.results import exports
from sylvian_frontend.results.address import read_state, write_query
from sylvian_frontend.results.blocks import Block, Figure, Table
from sylvian_frontend.results.definition import ResultView, State
from sylvian_frontend.results.exports import Origin


@dataclass(frozen=True)
class Entry:
    name: str  # fit for an address, and unique in its view
    section: str
    block: Figure | Table
    origin: Origin
    view: ResultView

    @property
    def formats(self) -> list[str]:
        return ["tsv", "xlsx", *["json"] * isinstance(self.block, Figure)]

    @property
    def filename(self) -> str:
        return exports.filename(self.block, self.origin)

    def described(self) -> dict[str, Any]:
        block = self.block
        return {
            "name": self.name,
            "kind": "figure" if isinstance(block, Figure) else "table",
            "section": self.section,
            "title": block.title,
            "caption": f"{block.key} {block.caption}"
            if isinstance(block, Figure)
            else block.caption,
            "exploratory": self.origin.is_exploratory(block),
        }

    def file(self, format: str) -> bytes:
        if format == "json" and isinstance(self.block, Figure):
            return exports.as_json(exports.plotly_figure(self.view, self.block, self.origin))
        if format == "xlsx":
            return exports.workbook(self.block, self.origin)
        return format_table(exports.numbers(self.block, self.origin)).encode()


@dataclass(frozen=True)
class Catalogue:
    view: ResultView
    state: State

    @property
    def query(self) -> str:
        return write_query(self.view, self.state)

    def choices(self) -> list[dict[str, Any]]:
        picks = self.state.picks
        return [
            {"name": picker.name, "value": picks[picker.name], "options": picker.options(picks)}
            for picker in self.view.all_pickers
            if picker.name in picks
        ]

    def entries(self) -> Iterator[Entry]:
        """In the page's order. A section is computed only when it is reached."""
        seen: Counter[str] = Counter()
        for section, blocks, origin in self._parts():
            for block in (each for each in blocks if isinstance(each, Figure | Table)):
                name = stem = re.sub(r"\W+", "-", block.name).strip("-")
                while seen[name]:
                    seen[stem] += 1
                    name = f"{stem}-{seen[stem]}"
                seen[name] += 1
                yield Entry(name, section, block, origin, self.view)

    def _parts(self) -> Iterator[tuple[str, list[Block], Origin]]:
        for section in self.view.outline:
            origin = Origin.of_section(self.view, section, self.state)
            yield section.title, section.blocks(self.state), origin
        for part in self.view.appendices():
            yield part.title, part.blocks, Origin.of(self.view)


def read(view: ResultView, query: str) -> Catalogue:
    """The page shows its default for what it lacks. A program must not be given other numbers."""
    query = query.removeprefix("?")
    state, problems = read_state(view, query)
    known = [*state.picks, *(f"window.{name}" for name in view.windows())]
    for key, value in parse_qsl(query, keep_blank_values=True):
        if key not in known:
            raise InputError(f"A view has no key '{key[:100]}'. {suggest(key[:100], known)}")
        if key in state.picks and value != state.picks[key]:
            options = next(p for p in view.all_pickers if p.name == key).options(state.picks)
            hint = suggest(value[:100], options)
            raise InputError(f"This result has no {key} '{value[:100]}'. {hint}")
    if problems:
        raise InputError(problems[0].removeprefix("The windows were not changed. "))
    return Catalogue(view, state)
