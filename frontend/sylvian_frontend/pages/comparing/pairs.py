"""Two results' findings and figures, as rows of two cells."""

from collections import Counter
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

from markupsafe import Markup

from sylvian_frontend.pages.comparing.axes import on_same_axes
from sylvian_frontend.pages.comparing.picking import Side, pick
from sylvian_frontend.results import markup
from sylvian_frontend.results.blocks import Block, Figure, Plotly, Text
from sylvian_frontend.results.definition import ResultView, Section
from sylvian_frontend.results.static_html import as_html

_AXES = {
    "xy": "Same ranges on both axes",
    "x": "Same horizontal range; each has its own vertical scale",
    "y": "Same vertical range",
    "": "Each has its own scale",
}


@dataclass(frozen=True)
class Row:
    cells: list[Markup]
    note: str = ""


def side_by_side(views: Mapping[str, ResultView], asked: Mapping[str, str]) -> dict[str, Any]:
    """The comparison page's context, for two views by their labels and the URL's query."""
    page = pick(
        [Side(*each) for each in views.items()], [v.pickers() for v in views.values()], asked
    )
    own_sections = [{part.name: part for part in view.outline} for view in views.values()]
    sections = []
    topics: dict[str, list[Section]] = {}
    for name, part in (own_sections[0] | own_sections[1]).items():
        parts = [own.get(name) for own in own_sections]
        picked = pick(page.sides, [each.pickers if each else () for each in parts], asked)
        page.problems.extend(picked.problems)
        rows = _rows(picked.sides, parts)
        sections.append({"name": name, "title": part.title, "menus": picked.menus, "rows": rows})
        if rows:
            topics.setdefault(part.topic, []).append(part)
    return {
        "menus": page.menus,
        "problems": page.problems,
        "picks": [None if side.lack else side.picks for side in page.sides],
        "findings": [_finding(side) for side in page.sides],
        "sections": sections,
        "topics": list(topics.items()),
        "shared": _shared(page.sides),
    }


def _finding(side: Side) -> Markup:
    if side.lack:
        return as_html(markup.messages(side.view, [Text(side.lack, "warning")]))
    return as_html([*markup.finding(side.view, side.state), *markup.warnings(side.view)])


def _rows(sides: list[Side], parts: list[Section | None]) -> list[Row]:
    blocks = [
        _keyed(part.blocks(side.state)) if part and not side.lack else {}
        for side, part in zip(sides, parts, strict=True)
    ]
    rows: list[Row] = []
    for key in blocks[0] | blocks[1]:
        first, second = (own.get(key) for own in blocks)
        note = ""
        if isinstance(first, Figure) and isinstance(second, Figure):
            first, second, shared = on_same_axes(first, second)
            note = _AXES["".join(shared)]
        cells = [
            _cell(side, part, block or _stand_in(side, other, is_first=not rows))
            for side, part, block, other in zip(
                sides, parts, (first, second), (second, first), strict=True
            )
        ]
        rows.append(Row(cells, note))
    return rows


def _keyed(blocks: list[Block]) -> dict[tuple[object, ...], Block]:
    """Figures and tables match by name, and texts by their place among those of their kind."""
    seen: Counter[tuple[str, str]] = Counter()
    keyed: dict[tuple[object, ...], Block] = {}
    for block in blocks:
        key = (type(block).__name__, block.kind if isinstance(block, Text) else block.name)
        seen[key] += 1
        keyed[*key, seen[key]] = block
    return keyed


def _stand_in(side: Side, opposite: Block | None, *, is_first: bool) -> Text | None:
    if side.lack:
        return Text(side.lack, "absent") if is_first else None
    if opposite is None or isinstance(opposite, Text):
        return None
    return Text(f"{side.label} has no “{opposite.title}”.", "absent")


def _cell(side: Side, part: Section | None, block: Block | None) -> Markup:
    if block is None:
        return Markup()
    if not isinstance(block, Text):  # a download must say which result it is from
        name, title = f"{side.label}-{block.name}", f"{block.title} ({side.label})"
        block = replace(block, name=name, title=title)
    if isinstance(block, Figure):  # nothing here is dragged or clicked
        backdrop = block.backdrop and side.label + block.backdrop
        block = replace(block, draggable_windows=False, picks=None, backdrop=backdrop)
    alone = Section("", "", lambda _: [block])
    if part:
        alone = replace(part, blocks=alone.blocks)
    return as_html(markup.section_body(side.view, alone, side.state))


def _shared(sides: list[Side]) -> Markup:
    """A page has one set of backdrops, so each side's go in under its label."""

    def backdrops() -> dict[str, list[Plotly]]:
        return {s.label + name: each for s in sides for name, each in s.view.backdrops().items()}

    both = copy(sides[0].view)
    vars(both)["backdrops"] = backdrops
    return as_html(markup.shared(both))
