"""The electrodes on the cortex, coloured by region and by subject."""

import numpy as np
import pandas as pd

from sylvian.errors import counted
from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Block, Figure, Plotly
from sylvian_frontend.results.electrode_cortex import UNPLACED, markers, scene_of
from sylvian_frontend.results.electrode_scene import Scene
from sylvian_frontend.results.signed_scale import RED
from sylvian_frontend.results.stored import Stored
from sylvian_frontend.results.theme import BLUE, GOLD, GREEN, INK, MUTED, Colour

_COLOURS = (BLUE, RED, GREEN, GOLD, INK)
_SYMBOLS = {"circle": 4.5, "diamond": 3.2, "square": 4.0}  # and the sizes at which they look alike
_REGIONS = {
    "Auditory": BLUE,
    "Motor": RED,
    "Inferior frontal": GREEN,
    "Middle frontal": GOLD,
    "Other": MUTED,
}


def figures(data: Stored, table: pd.DataFrame) -> list[Block]:
    """Subjects who are not on the template get a figure of their own."""
    on_template = table["x"].notna().groupby(table["subject"]).transform("any")
    parts = {"": table[on_template], "-own-frames": table[~on_template]}
    blocks: list[Block] = []
    for ending, own in parts.items():
        if scene := scene_of(data, own):
            blocks.append(_figure(scene, own, f"by-region{ending}", "region", _by_region(scene)))
            if scene.sides and scene.electrodes["subject"].nunique() > 1:
                blocks.append(_figure(scene, own, "by-subject", "subject", _by_subject(scene)))
    return blocks or [UNPLACED]


def _by_region(scene: Scene) -> list[Plotly]:
    role, area = (scene.electrodes[column] for column in ("role", "area"))
    tests = [role == "auditory", role == "motor", area == "ifg", area == "mfg"]
    names = np.select(tests, list(_REGIONS)[:-1], "Other")
    return [
        trace
        for name, colour in _REGIONS.items()
        for trace in _group(scene, names == name, name, colour, "circle")
    ]


def _by_subject(scene: Scene) -> list[Plotly]:
    subjects, symbols, traces = scene.electrodes["subject"].to_numpy(), list(_SYMBOLS), []
    for index, name in enumerate(dict.fromkeys(subjects)):
        turn, place = divmod(index, len(_COLOURS))
        symbol = symbols[turn % len(symbols)]
        traces += _group(scene, subjects == name, plots.literal(name), _COLOURS[place], symbol)
    return traces


def _group(
    scene: Scene, chosen: np.ndarray, name: str, colour: Colour, symbol: str
) -> list[Plotly]:
    chosen = chosen & scene.electrodes["excluded"].isna().to_numpy()
    if not chosen.any():
        return []
    dots = markers(scene, chosen) | {"name": f"{name} ({chosen.sum()})"}
    dots["marker"] = {"color": colour(), "symbol": symbol, "size": _SYMBOLS[symbol]}
    return [dots]


def _figure(scene: Scene, table: pd.DataFrame, name: str, by: str, traces: list[Plotly]) -> Figure:
    if (out := scene.electrodes["excluded"].notna().to_numpy()).any():
        rings = markers(scene, out) | {"name": f"Excluded ({out.sum()})"}
        traces = [*traces, rings | {"marker": {"color": INK(), "symbol": "circle-open", "size": 4}}]
    layout = scene.layout()
    layout["margin"]["b"] = 40
    layout["legend"]["itemsizing"] = "constant"
    subjects = counted(scene.electrodes["subject"].nunique(), "subject")
    return Figure(
        name=f"coverage-{name}",
        title=f"Coverage by {by}" + ("" if scene.sides else ", in the subjects’ own frames"),
        key=f"{counted(len(scene.electrodes), 'electrode')} of {subjects}.",
        caption=scene.caption,
        traces=[*traces, *scene.labels()],
        layout=layout,
        table=table[["subject", "electrode", "region", "role", "x", "y", "z", "excluded"]],
        backdrop=scene.backdrop,
    )
