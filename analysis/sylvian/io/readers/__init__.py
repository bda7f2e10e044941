"""One module per format. Each has `read(files, options, warnings)`, which returns MNE data."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, NamedTuple

from sylvian.errors import InputError

if TYPE_CHECKING:
    import mne

MAX_HEADER_BYTES = 100_000_000

SENSOR_SPACE_ONLY = "The recording can be analysed in sensor space only."


class OtherContentsError(InputError):
    """An undamaged file that holds something other than what was asked for."""


class OpenQuestionError(InputError):
    """A file that can be read in several ways, none of which it rules out."""

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.option = option  # the reader option that settles it
        self.choices = dict(choices)  # its value -> what that means


@dataclass(frozen=True)
class Files:
    """A recording's files. A reader opens these and no others, whatever a header names."""

    roles: dict[Path, str]

    @property
    def main(self) -> Path:
        return self.of("main")[0]

    def of(self, role: str) -> list[Path]:
        return [path for path, own in self.roles.items() if own == role]


@contextmanager
def linked_as(paths: Mapping[str, Path]) -> Iterator[Path]:
    """A folder that shows each file under the name that MNE will look for, and nothing else."""
    with TemporaryDirectory(prefix="sylvian-") as folder:
        for name, path in paths.items():
            (Path(folder) / name).parent.mkdir(exist_ok=True)
            (Path(folder) / name).symlink_to(path.absolute())
        yield Path(folder)


def decode(text: bytes) -> str:
    """Acquisition software writes UTF-8 or the Western code page, whatever its header claims."""
    for encoding in ("utf-8-sig", "cp1252"):
        with suppress(UnicodeDecodeError):
            return text.decode(encoding)
    return text.decode("latin-1")


def read_header_text(path: Path) -> str:
    """A header or marker file, which may be empty."""
    if path.stat().st_size > MAX_HEADER_BYTES:
        raise InputError(
            f"{path.name} is larger than {MAX_HEADER_BYTES / 1e6:g} MB, the limit for a header or "
            "marker file. Check that it has the right name."
        )
    return "".join(decode(line) + "\n" for line in path.read_bytes().splitlines())


class Annotation(NamedTuple):
    onset: float  # seconds from the first sample
    duration: float
    name: str


def break_before(sample: int, sfreq: float) -> Annotation:
    """Where the recording was paused or cut. No trial may cross it."""
    return Annotation(sample / sfreq, 0, "BAD_boundary")


def annotate(raw: "mne.io.BaseRaw", found: Sequence[Annotation], warnings: list[str]) -> None:
    """Add annotations to a recording that starts at sample 0, and say if some lie outside it."""
    sfreq = raw.info["sfreq"]
    kept = [
        note
        for note in found
        if round((note.onset + note.duration) * sfreq) >= 0
        and round(note.onset * sfreq) < raw.n_times
    ]
    if lost := len(found) - len(kept):
        warnings.append(f"Annotations that lie outside the recording are left out: {lost}.")
    if kept:
        raw.annotations.append(*map(list, zip(*kept, strict=True)))
