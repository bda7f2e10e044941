"""Assessments, the excerpts that go with them, and marks."""

from typing import Literal

from pydantic import BaseModel, Field

from sylvian.io.marks import Span
from sylvian.quality.marking import Change
from sylvian.quality.report import Report
from sylvian_platform.models import State

Values = list[float | None]


class QualityMeasures(BaseModel):
    """What was not measured is null."""

    channels: float | None = Field(description="The share that is bad or suggested as bad.")
    time: float = Field(description="The share that is marked bad.")
    line_noise: float | None = Field(description="In dB.")
    movement: float | None = Field(description="In mm.")
    n_channels: int
    n_bad: int
    n_suggested: int
    n_events: int
    needs_events: bool
    concerns: list[str] = Field(description="The measures that are past their limits.")


class QualityInBrief(BaseModel):
    id: int
    name: str
    subject: str
    set_apart: Literal["empty-room", "excluded"] | None
    state: State
    progress: float
    error: str
    measures: QualityMeasures | None = Field(description="Null until it is done.")


class QualityInFull(QualityInBrief):
    report: Report | None


class QualityRanking(BaseModel):
    limits: dict[str, float]
    recordings: list[QualityInBrief]


class ChannelBins(BaseModel):
    name: str
    unit: str
    min: Values
    max: Values


class Traces(BaseModel):
    start: float
    step: float = Field(description="Seconds a bin.")
    channels: list[ChannelBins]


class OwnBadSpan(BaseModel):
    onset: float
    duration: float
    description: str


class Timeline(BaseModel):
    event_names: list[str]
    event_samples: list[int]
    event_kinds: list[int] = Field(description="Places in `event_names`.")
    bad_spans: list[OwnBadSpan]


class Spectra(BaseModel):
    """The median and the middle 90% of a type's good channels, and the `power` of `channel`."""

    type: str
    unit: str
    frequencies: list[float]
    n_channels: int
    median: Values
    low: Values
    high: Values
    channel: str | None
    power: Values


class RecordingMarks(BaseModel):
    bad_channels: list[str]
    good_channels: list[str] = Field(description="Those that the file wrongly calls bad.")
    bad_spans: list[Span] = Field(description="In seconds.")
    bad_epochs: list[int] = Field(description="Counted from 0.")
    all_bad_channels: list[str] = Field(description="With those that the file calls bad.")


class ChangedMarks(RecordingMarks):
    undo: Change = Field(description="The body that takes this change back.")
