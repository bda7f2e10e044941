"""The lateralization result, in the order that it is read."""

from collections.abc import Callable
from dataclasses import replace

from sylvian.engine.results import Result
from sylvian.errors import InputError
from sylvian.timing import in_window
from sylvian_frontend.results.anatomy import sections as anatomy
from sylvian_frontend.results.blocks import Block, Plotly
from sylvian_frontend.results.cleaning import sections as cleaning
from sylvian_frontend.results.components import sections as components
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
    cortex,
    direction,
    edges,
    index,
    prevalence,
    quality,
    subject,
    windowed,
)
from sylvian_frontend.results.lateralization.behaviour import sections as behaviour
from sylvian_frontend.results.lateralization.data import Data, Selection
from sylvian_frontend.results.lateralization.detection import sections as detection
from sylvian_frontend.results.lateralization.evoked import sections as evoked
from sylvian_frontend.results.lateralization.leakage import sections as leakage
from sylvian_frontend.results.lateralization.specificity import sections as specificity
from sylvian_frontend.results.lateralization.spectra import sections as spectra
from sylvian_frontend.results.wording import seconds

_FURTHER = {
    **dict.fromkeys((specificity, detection), "Main result"),
    behaviour: "Behaviour",
    **dict.fromkeys((evoked, spectra), "Responses and rhythms"),
    **dict.fromkeys((leakage, cleaning, components, anatomy), "Checks"),
}


class View(ResultView):
    title = "Lateralization of connectivity"

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.data = Data(result)

    def pickers(self) -> list[Picker]:
        return [self._picker(name) for name in ("condition", "band", "connection")]

    def finding(self, state: State) -> str:
        return windowed.finding(Selection.of(self.data, state))

    def how_to_read(self) -> str:
        return (
            "The lateralization index (LI) is negative to the left. A “switch” is claimed only "
            "when each window has a side both with and without normalization."
        )

    def sections(self) -> list[Section]:
        sections = [
            self._section("index", "Lateralization over time", index.blocks),
            self._section("contrast", "Between conditions", contrast.blocks),
            self._section("direction", "Which region leads", direction.blocks),
            self._section("subject", "One subject", subject.blocks, self._picker("subject")),
            self._section("prevalence", "How common it is", prevalence.blocks),
            self._section("edges", "Fine edges", edges.overview),
        ]
        if (self.data.dataset["scale"] == "fine").any():
            picker = Picker("edge", "Edge", lambda picks: edges.strongest_first(self.data, picks))
            sections.append(self._section("edge", "One fine edge", edges.one_edge, picker))
        for part, topic in _FURTHER.items():
            sections += [replace(each, topic=topic) for each in part.sections(self.data)]
        return sections

    def appendices(self) -> list[Appendix]:
        return [
            Appendix("quality", "Data quality", quality.blocks(self.data)),
            *super().appendices(),
        ]

    def windows(self) -> Windows:
        return {name: (start, stop) for name, (start, stop) in self.data.summary["windows"].items()}

    def check_windows(self, windows: Windows) -> None:
        first, last = self.result.recipe["span"]
        for name, (start, stop) in windows.items():
            window = f"The window '{name}' ({seconds(start, stop)})"
            if start < first or stop > last:
                raise InputError(f"{window} must lie within the span, {seconds(first, last)}.")
            if not in_window(self.data.times, (start, stop)).any():
                raise InputError(f"{window} holds no sample. Widen it or move it.")

    def backdrops(self) -> dict[str, list[Plotly]]:
        found = {name: own for part in _FURTHER for name, own in part.backdrops(self.data).items()}
        if self.data.cortex is not None:
            found[cortex.BACKDROP] = cortex.surfaces(self.data.cortex)
        return found

    def _picker(self, name: str) -> Picker:
        return Picker(name, name.capitalize(), lambda _: self.data.summary[f"{name}s"])

    def _section(
        self, name: str, title: str, blocks: Callable[[Selection], list[Block]], *pickers: Picker
    ) -> Section:
        return Section(name, title, lambda state: blocks(Selection.of(self.data, state)), pickers)
