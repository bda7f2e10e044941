"""BIDS exports."""

from datetime import datetime

from pydantic import BaseModel, Field

from sylvian.bids.plan import Omission
from sylvian.bids.report import Written
from sylvian_platform.models import State


class ExportInBrief(BaseModel):
    id: int
    study: int
    state: State
    progress: float
    error: str
    simulated: bool
    n_recordings: int
    n_failed: int
    size: int = Field(description="In bytes. An estimate, until it is done.")
    created: datetime
    finished: datetime | None


class _Outline(BaseModel):
    subjects: dict[str, str] = Field(description="From each label to its label in the export.")
    tasks: dict[str, str]
    left_out: list[Omission]


class ExportInFull(ExportInBrief, _Outline):
    """Its lists are empty until it is done. `subjects` and `tasks` hold only changed labels."""

    written: list[Written]
    failed: list[Omission] = Field(description="Files that the export lacks.")


class ExportCheck(_Outline):
    number_subjects: bool
    n_recordings: int
    size: int
    events: list[str]
    further_columns: list[str]
    warnings: list[str]
