"""The result's page and its report, from one definition."""

from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Block, Figure
from sylvian_frontend.results.definition import Picker, ResultView, Section, State
from sylvian_frontend.results.theme import BLUE


class View(ResultView):
    title = "Band power"

    def pickers(self) -> list[Picker]:
        return []

    def finding(self, state: State) -> str:
        return self.result.summary["headline"]

    def sections(self) -> list[Section]:
        return [Section("change", "Change of power", self._change)]

    def _change(self, state: State) -> list[Block]:
        tests, n = self.result.table("tests"), len(self.result.summary["subjects"])
        bars = {
            "type": "bar",
            "x": [plots.literal(name) for name in tests["condition"]],
            "y": tests["change"].to_numpy(),
            "error_y": {"array": tests["sem"].to_numpy()},
            "marker": {"color": BLUE()},
            "width": 0.4,
        }
        axes = {"xaxis": {"type": "category"}, "yaxis": {"title": {"text": "Change (dB)"}}}
        layout = plots.frame() | axes | {"showlegend": False}
        key, caption = f"Mean ± SEM, n = {n}.", "After the event, against before it."
        return [Figure("bars", "Change in each condition", key, caption, [bars], layout, tests)]
