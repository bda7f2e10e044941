"""How often the recipe finds a planted switch, and how often one that is not there."""

import pandas as pd

from sylvian.pipelines.lateralization.sections.detection.wording import LIMITS, with_interval
from sylvian_frontend.results.blocks import Block, Plotly, Table, Text
from sylvian_frontend.results.definition import Section
from sylvian_frontend.results.lateralization.data import Data
from sylvian_frontend.results.lateralization.detection import curves
from sylvian_frontend.results.wording import MISSING, number


def sections(data: Data) -> list[Section]:
    if not data.has_table("detection_power"):
        return []
    return [Section("detection", "Could I have seen it?", lambda _: _blocks(data), general=True)]


def backdrops(data: Data) -> dict[str, list[Plotly]]:
    return {}


def _blocks(data: Data) -> list[Block]:
    facts, power = data.summary["detection"], data.table("detection_power")
    planted = (
        f"Planted in {' and '.join(facts['regions'])}, with sources of about "
        f"{facts['moment_nam']:.3g} nAm, and tested as {facts['test']} in {facts['condition']}, "
        f"{facts['band']}, {facts['connection']}, always with the recipe’s windows. Strength is "
        "the coherence of the two sources."
    )
    return [
        Text(facts["sentence"], "finding"),
        Text(f"{facts['advice']} {planted}"),
        *curves.figures(power, facts),
        _effects(data.table("detection_effects"), power, facts["n"]),
        Text(LIMITS, "note"),
    ]


def _effects(effects: pd.DataFrame, power: pd.DataFrame, n: int) -> Table:
    own = power[power["all_trials"] & (power["subjects"] == n)].to_dict("records")
    rates = {curves.label(row): with_interval(row) for row in own}
    shown = [
        {
            "Planted": curves.label(row),
            "wPLI, coupled side": number(row["wpli_coupled"]),
            "wPLI, other side": number(row["wpli_uncoupled"]),
            "Difference in LI": number(row["li_difference"], signed=True),
            "d": number(row["cohens_d"], 2),
            "Found in": rates.get(curves.label(row), MISSING),
        }
        for row in effects.to_dict("records")
    ]
    caption = (
        "Means with all trials, in subjects who had the planting. The coupled side is the one that "
        "the planted switch names in each window. The last row is the study itself."
    )
    title = "What each strength produced, beside the observed effect"
    return Table("detection-effects", title, caption, pd.DataFrame(shown), effects)
