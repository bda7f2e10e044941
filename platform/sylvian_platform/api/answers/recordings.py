"""Recordings, tables and attachments, and the trash."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from sylvian.io.inputs import Contents, InputFile
from sylvian.io.marks import Marks
from sylvian_platform.api.answers import Warnings
from sylvian_platform.api.answers.analyses import AnalysisName
from sylvian_platform.api.answers.subjects import SubjectName


class RecordingName(BaseModel):
    id: int
    name: str
    subject: str | None


class _Labelled(RecordingName):
    format: str
    session: str | None
    task: str | None
    run: str | None
    empty_room: bool
    subject_guessed: bool = Field(description="Its name had no subject, so it was numbered.")
    labels_proposed: bool = Field(description="Read from its name, and not confirmed.")
    exclusion: str = Field(description="Why analyses leave it out, if they do.")


class RecordingInBrief(_Labelled):
    kind: Literal["recordings", "attachments", "tables"]
    path: str
    size: int
    created: datetime
    excluded: bool
    subject_exclusion: str
    has_warnings: bool
    simulated: bool


class RecordingInFull(_Labelled):
    files: list[InputFile]
    contents: Contents
    options: dict[str, Any] = Field(description="Its reader options.")
    marks: Marks
    removed: bool
    reading: bool = Field(description="A worker has yet to read it in a new way.")
    error: str = Field(description="Why it could not be read in that way.")


class CorrectedRecording(RecordingInFull, Warnings):
    pass


class AttachmentUse(BaseModel):
    """Only events, electrodes and montages are applied, and so have more than `id`."""

    id: int
    applied: bool = False
    reading: bool = False
    error: str = ""


class BeingRead(BaseModel):
    reading: list[int]


class PatternLabels(BaseModel):
    """Only the labels that the pattern names."""

    id: int
    subject: str = ""
    session: str = ""
    task: str = ""
    run: str = ""


class PatternOutcome(BaseModel):
    changes: list[PatternLabels]
    unfit: list[int]


class _Going(BaseModel):
    recordings: list[RecordingName]
    analyses: list[AnalysisName] = Field(description="Those that read any of it.")


class TrashItem(_Going):
    subject: SubjectName | None
    size: int
    removed: datetime
    removed_by: str | None


class DeletionPlan(_Going):
    subjects: list[SubjectName]
    notes: list[str]
