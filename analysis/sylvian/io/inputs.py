"""What an analysis takes in: a recording or a table, with the files that belong to it."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, JsonValue

Kind = Literal["recording", "epochs", "table"]


class InputFile(BaseModel):
    model_config = ConfigDict(frozen=True)

    path: str  # relative to the input's folder, with forward slashes
    role: str  # "main", or what the file is to the main one: "marker", "events", ...
    sha256: str
    size: int


class Contents(BaseModel):
    """What an input holds, known without opening it again."""

    model_config = ConfigDict(frozen=True)

    kind: Kind
    warnings: list[str] = []
    simulated: bool = False

    # Recordings and epochs
    sfreq: float = 0.0
    n_samples: int = 0  # of one epoch, for epochs
    channels: dict[str, str] = {}  # name -> MNE channel type
    events: dict[str, int] = {}  # name -> count
    digitized: bool = False  # has fiducials and a head position, so it can go to source space

    # Epochs and tables
    time_range: tuple[float, float] | None = None

    # Tables
    n_rows: int = 0
    levels: dict[str, list[str]] = {}  # subject, condition, band, connection -> values, in order
    conditions_of: dict[str, list[str]] = {}  # subject -> the conditions that it has rows for


class Input(BaseModel):
    """One recording, epochs file or table. It survives a round trip through JSON."""

    model_config = ConfigDict(frozen=True)

    format: str  # "fif", "kit", "eeglab", "mne-epochs", "connectivity-table"
    folder: Path
    files: list[InputFile]  # the main file first
    contents: Contents
    subject: str | None = None  # without "sub-"; None for a table, which names its own
    session: str | None = None
    task: str | None = None
    run: str | None = None
    options: dict[str, JsonValue] = {}  # reader options

    @property
    def path(self) -> Path:
        return self.folder / self.files[0].path

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def subjects(self) -> list[str]:
        return [self.subject] if self.subject else self.contents.levels.get("subject", [])

    def identity(self) -> dict[str, JsonValue]:
        """All that decides what is read, and nothing of where or when it was stored."""
        described = self.model_dump(mode="json", exclude={"folder", "files", "contents"})
        return described | {"files": [[file.role, file.sha256] for file in self.files]}
