"""A view for readers who may see nothing of any one subject."""

from dataclasses import replace
from functools import cached_property, partial

from sylvian_frontend.results.blocks import Block, Figure, Plotly, Table, Text
from sylvian_frontend.results.definition import (
    Appendix,
    Picker,
    ResultView,
    Section,
    State,
    Windows,
)

_SUBJECT = "subject"


class GroupOnly(ResultView):
    """Drops every section that picks a subject, and every block whose numbers name one.

    An analysis's view can offer group figures in their place. This holds even if it forgets.
    The name of a picker of subjects ends in "subject".
    """

    def __init__(self, view: ResultView) -> None:
        super().__init__(view.result)
        self.title = view.title
        self._view = view

    def pickers(self) -> list[Picker]:
        return [picker for picker in self._view.pickers() if picker.name != _SUBJECT]

    def finding(self, state: State) -> str:
        return self._view.finding(state)

    def how_to_read(self) -> str:
        return self._view.how_to_read()

    def sections(self) -> list[Section]:
        return [
            replace(section, blocks=partial(_blocks_of, section))
            for section in self._view.outline
            if not any(picker.name.endswith(_SUBJECT) for picker in section.pickers)
        ]

    @cached_property
    def outline(self) -> list[Section]:
        return self.sections()

    def appendices(self) -> list[Appendix]:
        parts = (replace(part, blocks=_of_group(part.blocks)) for part in self._view.appendices())
        return [part for part in parts if part.blocks]

    def backdrops(self) -> dict[str, list[Plotly]]:
        return self._view.backdrops()

    def windows(self) -> Windows:
        return self._view.windows()

    def check_windows(self, windows: Windows) -> None:
        self._view.check_windows(windows)


def _blocks_of(section: Section, state: State) -> list[Block]:
    withheld = Text("This shows single subjects, so it is withheld.", "absent")
    return _of_group(section.blocks(state)) or [withheld]


def _of_group(blocks: list[Block]) -> list[Block]:
    return [block for block in blocks if not _shows_subjects(block)]


def _shows_subjects(block: Block) -> bool:
    if isinstance(block, Figure) and (block.picks or "").endswith(_SUBJECT):
        return True
    return isinstance(block, Figure | Table) and _SUBJECT in block.table
