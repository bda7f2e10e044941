"""The lateralization result, in the order that it is read."""

from collections.abc import Callable

from sylvian.engine.results import Result
from sylvian_frontend.results.blocks import Block
from sylvian_frontend.results.definition import (
    Appendix,
    Picker,
    ResultView,
    Section,
    State,
    Windows,
)
from sylvian_frontend.results.lateralization import (
    contrast,
    direction,
    index,
    prevalence,
    quality,
    subject,
)
from sylvian_frontend.results.lateralization.data import Data, Selection


class View(ResultView):
    title = "Lateralization of connectivity"

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.data = Data(result)

    def pickers(self) -> list[Picker]:
        return [self._picker(name) for name in ("condition", "band", "connection")]

    def finding(self, state: State) -> str:
        labels = Selection.of(self.data, state).labels
        findings = self.data.summary["findings"]
        return next(found["sentence"] for found in findings if labels.items() <= found.items())

    def sections(self) -> list[Section]:
        return [
            self._section("index", "Lateralization over time", index.blocks),
            self._section("contrast", "Between conditions", contrast.blocks),
            self._section("direction", "Which region leads", direction.blocks),
            self._section("subject", "One subject", subject.blocks, self._picker("subject")),
            self._section("prevalence", "How common it is", prevalence.blocks),
        ]

    def appendices(self) -> list[Appendix]:
        return [
            Appendix("quality", "Data quality", quality.blocks(self.data)),
            *super().appendices(),
        ]

    def windows(self) -> Windows:
        return {name: (start, stop) for name, (start, stop) in self.data.summary["windows"].items()}

    def _picker(self, name: str) -> Picker:
        return Picker(name, name.capitalize(), lambda _: self.data.summary[f"{name}s"])

    def _section(
        self, name: str, title: str, blocks: Callable[[Selection], list[Block]], *pickers: Picker
    ) -> Section:
        return Section(name, title, lambda state: blocks(Selection.of(self.data, state)), pickers)
