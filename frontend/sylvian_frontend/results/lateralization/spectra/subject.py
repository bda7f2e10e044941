"""One subject's fitted spectrum, the sensors behind it, and how well all fits went."""

import numpy as np
import pandas as pd

from sylvian.errors import counted
from sylvian_frontend.results import plots, scalp
from sylvian_frontend.results.blocks import Block, Figure, Table
from sylvian_frontend.results.definition import State
from sylvian_frontend.results.lateralization.data import Data
from sylvian_frontend.results.lateralization.spectra.group import frequency_frame
from sylvian_frontend.results.theme import BLUE, GREEN, INK, MUTED
from sylvian_frontend.results.wording import number

PICKER = "spectrum_subject"


def blocks(data: Data, state: State) -> list[Block]:
    subject, pooled = state.picks[PICKER], data.summary["spectra"]["pooled"]
    sensors = data.rows("spectral_sensors", subject=subject)
    found: list[Block] = [_fit(data, subject, pooled)]
    if sensors["forward"].notna().any():
        found.append(_sensors(sensors))
    return [*found, _fits(data, pooled)]


def _fit(data: Data, subject: str, pooled: str) -> Figure:
    curves, fits, peaks = (
        data.rows(name, subject=subject, condition=pooled)
        for name in ("spectra", "spectral_fits", "spectral_peaks")
    )
    (fit,) = fits.itertuples()
    x, model = curves["frequency"], curves["aperiodic"] + curves["periodic"]
    centres = peaks["frequency"][peaks["distinct"].astype(bool)].to_numpy(float)
    marks = {"type": "scatter", "mode": "markers", "name": "Peak", "x": centres}
    marks |= {"y": np.interp(centres, x, model), "marker": {"color": GREEN(), "size": 9}}
    return Figure(
        name=f"spectrum-{subject}",
        title=f"Spectrum of {subject}",
        key=f"Mean of {counted(fit.n_sensors, 'sensor')} over {counted(fit.n_trials, 'trial')}, "
        "conditions pooled. Grey: the recipe’s bands.",
        caption=f"Exponent {number(fit.exponent, 2)}, R² {number(fit.r_squared)}. Each sensor’s "
        "power is a share of its total in this range.",
        traces=[
            plots.line(x, curves["log_power"], "Spectrum", INK),
            plots.line(x, model, "Fit", GREEN, width=1.5),
            plots.line(x, curves["aperiodic"], "Aperiodic part", MUTED, dash="dash", width=1.5),
            marks,
        ],
        layout=frequency_frame(data, "Relative power (log₁₀ of 1/Hz)"),
        table=curves,
    )


def _sensors(sensors: pd.DataFrame) -> Figure:
    placed = sensors.dropna(subset="forward")
    # The distance from the middle is the angle from the top of the head, in right angles.
    radius = np.arccos(placed["up"].clip(-1, 1)) / (np.pi / 2)
    turn = np.arctan2(placed["forward"], placed["right"])
    placed = placed.assign(x=(radius * np.cos(turn)).round(3), y=(radius * np.sin(turn)).round(3))
    used = placed["used"].astype(bool)
    traces = [
        {"type": "scatter", "mode": "markers", "name": name, "hoverinfo": "text"}
        | {"x": own["x"].to_numpy(), "y": own["y"].to_numpy(), "marker": marker}
        | {"text": [plots.literal(channel) for channel in own["channel"].astype(str)]}
        for name, own, marker in (
            ("Used", placed[used], {"color": BLUE(), "size": 6}),
            ("Occipital, left out", placed[~used], {"color": MUTED(), "size": 6, "symbol": "x"}),
        )
    ]
    reach = max(radius.max() + 0.08, scalp.REACH)
    layout = plots.picture_frame(330, [-reach, reach], [-reach, reach], b=30)
    layout["shapes"].append(scalp.line())
    return Figure(
        name="spectrum-sensors",
        title="Sensors",
        key=f"From above, nose up; {sensors['used'].sum()} of {len(sensors)} sensors used.",
        caption="Occipital sensors are left out so that visual alpha does not dominate.",
        traces=traces,
        layout=layout,
        table=sensors,
    )


def _fits(data: Data, pooled: str) -> Table:
    fits, peaks = data.table("spectral_fits"), data.rows("spectral_peaks", condition=pooled)
    peaks = peaks[peaks["distinct"].astype(bool)]
    shown = [
        {
            "Subject": fit.subject,
            "Exponent": number(fit.exponent, 2),
            "R²": number(fit.r_squared),
            "Error (log₁₀)": number(fit.error),
            "Peaks (Hz)": ", ".join(
                number(centre, 1) for centre in peaks["frequency"][peaks["subject"] == fit.subject]
            )
            or "none",
        }
        for fit in fits[fits["condition"] == pooled].itertuples()
    ]
    caption = (
        "With conditions pooled; the download also has each condition. The error is the mean "
        "absolute one. R² is low for a spectrum with little slope, however well it is fitted."
    )
    return Table("spectral-fits", "All fits", caption, pd.DataFrame(shown), fits, folded=True)
