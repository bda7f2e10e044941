"""A dump as gzipped lines of JSON. A table is an object, then a list a row, then null."""

import gzip
import json
from collections.abc import Iterable, Iterator
from itertools import takewhile
from pathlib import Path

from sylvian_platform.backups.dumping import Table


def write_dump(tables: Iterable[Table], path: Path) -> int:
    """Returns its size before compression."""
    size = 0
    with gzip.open(path, "wt", encoding="ascii", compresslevel=1) as file:
        for table in tables:
            start = {"name": table.name, "columns": table.columns, "last_id": table.last_id}
            size += file.write(json.dumps(start) + "\n")
            size += sum(file.write(json.dumps(row) + "\n") for row in table.rows)
            size += file.write("null\n")
    return size


def read_dump(path: Path) -> Iterator[Table]:
    """Read each table's rows before asking for the next."""
    with gzip.open(path, "rt", encoding="ascii") as file:
        values = map(json.loads, file)
        for start in values:
            yield Table(**start, rows=takewhile(lambda row: row is not None, values))
