"""Subjects and sessions."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from sylvian_platform.api.answers import Warnings


class SubjectName(BaseModel):
    id: int
    label: str


class TaskRuns(BaseModel):
    task: str
    runs: int = Field(description="Those that are not excluded.")
    excluded: int
    usual: int = Field(description="What most subjects have.")
    state: Literal["complete", "fewer", "excluded", "missing", "none"]


class SubjectInBrief(SubjectName):
    metadata: dict[str, Any]
    notes: str
    exclusion: str
    guessed: bool
    incomplete: bool
    n_sessions: int
    usual_sessions: int
    tasks: list[TaskRuns]


class SubjectSession(BaseModel):
    id: int
    label: str
    recordings: list[int]


class SubjectInFull(SubjectInBrief):
    sessions: list[SubjectSession]


class ChangedSubject(SubjectInFull, Warnings):
    pass


class ChangedSession(SubjectSession, Warnings):
    pass
