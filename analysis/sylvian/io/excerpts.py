"""A few seconds of a recording, in a form that can be stored and drawn without opening it."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from sylvian.io.inputs import Contents


class Trace(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: str
    role: Literal["data", "trigger", "line"]  # a line is one of those that make a KIT trigger
    unit: str
    times: list[float]  # seconds from the first sample, or from an epoch's event
    values: list[float | None]  # None where the sample is not a number
    threshold: float | None = None  # between a line's on and off


class Excerpt(BaseModel):
    """A file with no signals has its contents alone."""

    model_config = ConfigDict(frozen=True)

    format_version: Literal[1] = 1
    contents: Contents
    traces: list[Trace] = []
    span: tuple[float, float] = (0, 0)
    events: list[tuple[float, str]] = []  # the time and name of those in the span
