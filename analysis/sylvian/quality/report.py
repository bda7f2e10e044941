"""What an assessment found. None of it depends on marks or labels."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from sylvian.io.marks import Span
from sylvian.quality.pyramid import Pyramid

Point = tuple[float, float]


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Layout(_Frozen):
    points: list[Point | None]  # one a channel, within the unit circle or square; y points up
    on_head: bool  # seen from above with the nose up, rather than along an axis
    note: str  # where the positions come from


class Group(_Frozen):
    """Channels that can be compared. The store holds them side by side, from `first` on."""

    key: str
    title: str
    of_brain: bool  # not references or auxiliary channels, which each have their own scale
    first: int
    count: int
    layout: Layout | None = None
    activity: list[float | None] = []  # amplitude over the recording, as a multiple of its median


class Channel(_Frozen):
    name: str
    unit: str  # as it is shown
    factor: float  # from the SI unit to that one
    centre: float  # its usual level
    scale: float  # the range that fills a row of the viewer


class Suggestion(_Frozen):
    channel: str
    fault: Literal["flat", "noisy", "missing"]
    reason: str


class LineNoise(_Frozen):
    frequency: float
    height: float  # dB above the neighbouring frequencies


class Movement(_Frozen):
    """Millimetres from the first measured position, of the coil that moved most."""

    largest: float | None = None  # None if it was not measured
    note: str  # how it was measured, or why it was not
    times: list[float] = []  # empty if it was measured only before and after
    distances: list[float | None] = []
    coils: list[float] = []  # each coil's distance, before against after


class Summary(_Frozen):
    """The little that a ranking of many recordings needs."""

    duration: float  # of all epochs, end to end
    n_epochs: int  # 0 for a continuous recording
    suggested: list[str]
    bad_spans: list[Span]  # the file's own, joined
    line_noise: LineNoise | None
    movement: float | None  # mm
    landmarks: list[tuple[float, float, float]]  # ears and nasion in the helmet (m), if known


class Report(_Frozen):
    summary: Summary
    sfreq: float
    n_samples: int  # of all epochs, end to end
    epoch_samples: int  # 0 for a continuous recording
    pyramid: Pyramid
    groups: list[Group]
    channels: list[Channel]  # in the order of the store
    suggestions: list[Suggestion]
    movement: Movement | None  # None without MEG
    segment_samples: int  # of the spectrum
    n_segments: int
    notes: list[str]
