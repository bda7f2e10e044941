"""Analyses, their steps and their files."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from sylvian.errors import Problem
from sylvian.locking.records import LockVerdict
from sylvian_platform.models import State


class AnalysisName(BaseModel):
    id: int
    name: str
    state: State


class AnalysisInBrief(AnalysisName):
    study: int
    analysis: str = Field(description="Its kind, such as `lateralization`.")
    error: str
    simulated: bool
    awaiting_review: list[str] = Field(
        description="The subjects who go on once someone has decided on their ICA components."
    )
    paused: bool = Field(description="Whether nothing else is left to run until then.")
    created: datetime
    started: datetime | None
    finished: datetime | None


class StepInBrief(BaseModel):
    id: int
    name: str
    title: str
    subject: str = Field(description="Empty for a step of the group.")
    state: State
    progress: float
    cached: bool
    seconds: float | None
    error: str


class StepInFull(StepInBrief):
    analysis: int
    started: datetime | None
    finished: datetime | None


class AnalysisInFull(AnalysisInBrief):
    progress: float = Field(description="From 0 to 1.")
    seconds_left: float | None = Field(description="Null while it cannot be estimated.")
    waits_for: Literal["worker", "memory"] | None = Field(
        description="Set if its next step cannot start: no worker is alive, or none has the memory."
    )
    failed_subjects: dict[str, str] = Field(description="The error of each, by label.")
    warnings: list[str]
    recipe: dict[str, Any] = Field(description="A `Recipe`, as it was asked for.")
    lock_id: int | None = Field(description="The locked recipe that it is compared with, if any.")
    lock: LockVerdict | None = Field(description="As in its result's `summary.json`.")
    steps: list[StepInBrief]


class Estimate(BaseModel):
    seconds: int = Field(description="With the workers to itself, or with one if none is alive.")
    timed: bool = Field(description="Whether that rests on steps that have run on this server.")
    workers: int = Field(description="How many of its steps the live workers can run at once.")
    analyses_ahead: int = Field(description="Queued or running. It will take turns with them.")
    memory: int = Field(description="Bytes, for its largest step.")
    disk: int = Field(description="Bytes, for its result and the steps that are not cached.")
    disk_left: int = Field(description="On the disk, or of the study's quota if that is less.")


class RecipeCheck(BaseModel):
    estimate: Estimate | None = Field(description="Null if there are problems.")
    lock: LockVerdict | None = Field(description="What its result would say of a locked recipe.")
    problems: list[Problem]
    warnings: list[str]
    recipe: dict[str, Any] | None = Field(
        description="A `Recipe` with every default filled in. Null if there are problems."
    )


class ResultFile(BaseModel):
    path: str
    size: int
