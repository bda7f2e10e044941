"""One module per format. Each has `read(files, options, warnings)`, which returns MNE data."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from sylvian.errors import InputError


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
            (Path(folder) / name).symlink_to(path.absolute())
        yield Path(folder)


def cut_short(path: Path) -> InputError:
    return InputError(f"{path.name} is cut short: its end is missing. Copy it again.")
