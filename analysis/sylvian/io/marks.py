"""What someone marked as bad in a recording. Marks are kept beside the files, never in them."""

from typing import TYPE_CHECKING

from pydantic import BaseModel, ConfigDict, Field

if TYPE_CHECKING:
    from sylvian.io.sidecars import Recording


class Span(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    onset: float = Field(ge=0)  # seconds from the first sample
    duration: float = Field(gt=0)


class Marks(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    bad_channels: list[str] = []
    good_channels: list[str] = []  # that the file or its sidecar calls bad
    bad_spans: list[Span] = []
    bad_epochs: list[int] = []  # of an epochs file, counted from 0


def apply_marks(data: "Recording", marks: Marks) -> None:
    """PLACEHOLDER"""
