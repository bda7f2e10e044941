"""A recording's five measures in words, each against its limit."""

from dataclasses import dataclass

from sylvian.quality.ranking import LIMITS
from sylvian_platform.services.quality import Standing

TITLES = {
    "channels": "Bad channels",
    "time": "Time marked bad",
    "line_noise": "Line noise",
    "movement": "Head movement",
    "events": "Events",
}
LIMIT_TEXTS = {
    "channels": f"{LIMITS['channels']:.0%}",
    "time": f"{LIMITS['time']:.0%}",
    "line_noise": f"{LIMITS['line_noise']:g} dB",
    "movement": f"{LIMITS['movement']:g} mm",
}
_CLEAR_PEAK = 3  # dB


@dataclass(frozen=True)
class Gauge:
    title: str
    text: str
    detail: str
    concern: bool
    measured: bool
    fill: int | None  # percent of a bar whose middle is the limit


def gauges_of(standing: Standing) -> list[Gauge]:
    found = standing.measures
    if found is None:
        return []
    summary = standing.assessment.summary
    counts = {"bad": found.n_bad, "suggested": found.n_suggested}
    faulty = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
    if summary.n_epochs:
        time = f"{len(standing.marks.bad_epochs)} of {summary.n_epochs} epochs"
    else:
        time = f"{seconds(found.time * summary.duration)} of {seconds(summary.duration)} s"
    noise, kinds = summary.line_noise, len(standing.recording.contents.events)
    peaked = noise and noise.height >= _CLEAR_PEAK
    words = {
        "channels": (_share(found.channels or 0), faulty or f"0 of {found.n_channels}"),
        "time": (_share(found.time), time),
        "line_noise": (f"{noise.height:.1f} dB", f"at {noise.frequency:g} Hz")
        if noise and peaked
        else ("No peak", "at 50 or 60 Hz"),
        "movement": (
            f"{found.movement or 0:.1f} mm",
            "over 1 cm" if "movement" in found.concerns else "within 1 cm",
        ),
    }
    gauges = []
    for name, (text, detail) in words.items():
        value = getattr(found, name)
        if value is None:
            gauges.append(Gauge(TITLES[name], "Not measured", "", False, False, None))
        else:
            fill = round(min(max(value / LIMITS[name], 0), 2) * 50)
            gauges.append(Gauge(TITLES[name], text, detail, name in found.concerns, True, fill))
    events = f"{found.n_events:,}" if found.n_events else "None"
    detail = f"in {kinds} kind{'s' * (kinds > 1)}" if kinds else ""
    if not standing.task_has_events:
        detail = "as in all of its task"
    return [
        *gauges,
        Gauge(TITLES["events"], events, detail, "events" in found.concerns, True, None),
    ]


def seconds(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0") if value >= 1 else f"{value:.2g}"


def _share(share: float) -> str:
    return "Under 0.1%" if 0 < share < 0.001 else f"{share * 100:.1f}".removesuffix(".0") + "%"
