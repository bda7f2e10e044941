"""What an export did. It names the original files and labels, so it stays out of the dataset."""

from typing import Literal

from pydantic import BaseModel

from sylvian.bids.plan import Omission


class Written(BaseModel):
    name: str  # of the original
    subject: str = ""  # as it was labelled there
    path: str  # in the dataset
    notes: list[str] = []  # what reads back differently, or needs a look


class Report(BaseModel):
    version: Literal[1] = 1
    subjects: dict[str, str] = {}  # label -> its label in the export, where they differ
    tasks: dict[str, str] = {}
    written: list[Written] = []
    failed: list[Omission] = []
    left_out: list[Omission] = []

    @property
    def notes(self) -> dict[str, list[str]]:
        """Each note once, with the files that it is about."""
        found: dict[str, list[str]] = {}
        for each in self.written:
            for note in each.notes:
                found.setdefault(note, []).append(each.path.rpartition("/")[2])
        return found
