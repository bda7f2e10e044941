"""`sylvian inspect`: what a file or folder holds."""

import argparse
import json
import re
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from sylvian.errors import InputError, list_names
from sylvian_frontend.cli.arguments import add_reader_option

_ROWS_SHOWN = 10
_ROWS_AT_ONCE = 50_000


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "inspect",
        help="show what a file or folder holds",
        description="Show the channels and events of a recording, the rows of a table, or the "
        "recordings in a folder, as an analysis would read them.",
    )
    parser.add_argument("path", type=Path, metavar="PATH", help="a recording, table or folder")
    parser.add_argument("--json", action="store_true", help="print JSON, with all rows of a table")
    add_reader_option(parser, "a reader option, such as slope=+; may be repeated")
    parser.set_defaults(handler=handle)


def handle(arguments: argparse.Namespace) -> None:
    from sylvian.io.inspection import inspect_path
    from sylvian.io.options import options_from_pairs

    found = inspect_path(arguments.path, options_from_pairs(arguments.option))
    if arguments.json:
        sys.stdout.writelines(_as_json(found))
    else:
        lines = _folder(found) if found["kind"] == "folder" else _one(found, arguments.path.name)
        for line in lines:
            # Names come from the file, and must not steer the terminal.
            print(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "?", line))
    if found.get("errors"):
        raise InputError("\n".join(dict.fromkeys(found["errors"].values())))
    if found["kind"] == "folder" and not found["inputs"]:
        raise InputError(f"No recording or connectivity table can be read in {arguments.path}.")


def _as_json(found: dict[str, Any]) -> Iterator[str]:
    if "rows" not in found:
        yield json.dumps(found, indent=2) + "\n"
        return
    rows = found["rows"]
    head = {key: value for key, value in found.items() if key != "rows"} | {"n_rows": len(rows)}
    yield json.dumps(head).removesuffix("}") + ', "rows": ['
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        part = rows.iloc[start : start + _ROWS_AT_ONCE].astype(object)
        records = part.where(part.notna(), None).to_dict("records")
        yield (",\n" if start else "\n") + ",\n".join(map(json.dumps, records))
    yield "\n]}\n"


def _folder(found: dict[str, Any]) -> Iterator[str]:
    for summary in found["inputs"]:
        yield from _one(summary, next(iter(summary["files"])))
        yield ""
    if found["unused"]:
        yield "Not used"
        yield from (f"  {path}: {reason}" for path, reason in found["unused"].items())


def _one(found: dict[str, Any], name: str) -> Iterator[str]:
    from sylvian.io.formats import FORMATS

    title = FORMATS[found["format"]].title if found["format"] in FORMATS else "Table"
    yield f"{name}: {title}" + (", simulated" if found.get("simulated") else "")
    facts = _table_facts(found) if found["kind"] == "table" else _recording_facts(found)
    for label, value in (*facts, *(("Warning", warning) for warning in found["warnings"])):
        yield f"  {label:<12}{value}"
    if "rows" in found:
        yield ""
        shown = found["rows"].head(_ROWS_SHOWN).to_string(index=False, na_rep="", max_colwidth=40)
        yield from (f"  {line}" for line in shown.splitlines())


def _table_facts(found: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield "Rows", f"{len(found['rows']) if 'rows' in found else found['n_rows']:,}"
    for column in ("subject", "condition", "band", "connection"):
        if "levels" in found:
            yield column.title(), list_names(found["levels"][column])
        elif column in found["rows"]:
            yield column.title(), list_names(map(str, found["rows"][column].unique()))


def _recording_facts(found: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for label in ("subject", "session", "task", "run"):
        if found[label]:
            yield label.title(), found[label]
    yield "Channels", f"{found['n_channels']}: {_counts(found['channel_types'])}"
    samples = f"{found['n_samples']:,} samples at {found['sfreq']:g} Hz"
    if found["kind"] == "epochs":
        start, stop = found["time_range"]
        yield "Epochs", f"{sum(found['events'].values())}, {start:g} to {stop:g} s, {samples}"
    else:
        yield "Length", f"{found['n_samples'] / found['sfreq']:.1f} s, {samples}"
    yield "Events", _counts(found["events"])
    yield "Space", "sensor or source" if found["digitized"] else "sensor only"
    for path, role in list(found["files"].items())[1:]:
        yield "With", f"{path} ({role})"


def _counts(counts: Mapping[str, int]) -> str:
    return list_names((f"{name} ({count})" for name, count in counts.items()), limit=40)
