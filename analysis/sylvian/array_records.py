"""A dataclass of arrays and plain lists, as the .npz file that one step leaves for the next."""

from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar, get_origin

import numpy as np

Record = TypeVar("Record")


def save_record(record: Any, path: Path) -> None:
    np.savez(path, allow_pickle=False, **vars(record))


def load_record(kind: type[Record], path: Path) -> Record:
    """Fields that are declared as a list or an int come back as that, and all others as arrays."""
    declared = fields(kind)  # type: ignore[arg-type]
    plain = [
        field.name for field in declared if field.type is int or get_origin(field.type) is list
    ]
    with np.load(path) as stored:
        arrays = dict(stored)
    return kind(**arrays | {name: arrays[name].tolist() for name in plain})
