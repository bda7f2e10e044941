"""Uploads, and what became of their files."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from sylvian.io.excerpts import Excerpt
from sylvian_platform.models import State, Verdict


class ReaderQuestion(BaseModel):
    """A reader option that would let a failed file in."""

    option: str
    choices: dict[str, str] = Field(description="What each value means.")


class BatchFile(BaseModel):
    id: int
    path: str
    size: int
    received: int
    url: str = Field(description="Where to send its bytes.")
    verdict: Verdict | Literal[""] = Field(description="Empty until it has been looked at.")
    message: str
    recording: int | None
    question: ReaderQuestion | None
    zip: str | None = Field(description="The path of the zip file that held it.")


class BatchState(BaseModel):
    id: int
    state: State = Field(description="`waiting` while its files arrive.")


class BatchProgress(BatchState):
    progress: float
    error: str


class BatchInFull(BatchProgress):
    files: list[BatchFile] = Field([], description="Absent with `?files=false`.")


class BatchInBrief(BatchProgress):
    created: datetime
    created_by: str | None
    finished: datetime | None
    server_folder: str = Field(description="Empty unless it was imported in place.")
    n_files: int
    size: int
    received: int


class ReadingPreview(BaseModel):
    id: int
    state: State
    options: dict[str, Any]
    error: str
    excerpt: Excerpt | None = Field(description="Null until it is done.")
