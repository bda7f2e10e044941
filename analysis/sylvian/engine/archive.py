"""A result as one zip: its folder, the workbook, and how to open and rerun it."""

import shutil
import tempfile
import zipfile
from pathlib import Path
from typing import IO

from sylvian.engine.results import Result
from sylvian.engine.workbook import write_workbook
from sylvian.references import bibtex_of

_FOLDER = "result"
_README, _REFERENCES, _WORKBOOK = _ADDED = ("README.txt", "references.bib", "tables.xlsx")
_GUIDE = {
    "report.html": "The findings and every figure. It opens in a browser, offline.",
    "methods.md": "The methods text, with its references.",
    _REFERENCES: "The same references, for a reference manager.",
    _WORKBOOK: "The tables in one workbook.",
    "tables": "The tables as tab-separated text.",
    "arrays": "Labelled arrays, as NetCDF.",
    "recipe.yaml": "The settings, with every default filled in.",
    "summary.json": "The findings and warnings, for programs.",
    "provenance.json": "How and when it was made.",
}
_OPENING = """
To open it in Python, give the zip or this folder:

    import sylvian
    result = sylvian.load_result("result.zip")
    result.table(result.table_names[0])
"""
_RERUNNING = """
To compute it again, give the zip or this folder, and the data as it was uploaded:

    sylvian run result.zip --data PATH --out again

The files are found by their checksums. Their labels, reader options and marks come from
provenance.json, so keep it beside recipe.yaml. The command says whether the numbers came out the
same. These versions made the result:

    {versions}
"""


def write_archive(result: Result, out: IO[bytes] | str | Path) -> None:
    """No file is ever whole in memory."""
    paths = {path.relative_to(result.path).as_posix(): path for path in result.path.rglob("*")}
    # The fastest level: a higher one takes several times as long, for a tenth less.
    with zipfile.ZipFile(
        out, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
    ) as archive:
        archive.writestr(f"{_FOLDER}/{_README}", _readme(result, {*paths, *_ADDED}))
        archive.writestr(f"{_FOLDER}/{_REFERENCES}", bibtex_of(result.methods))
        for name, path in sorted(paths.items()):
            if path.is_file() and name not in _ADDED:  # it may come from a zip
                archive.write(path, f"{_FOLDER}/{name}")
        with tempfile.TemporaryFile() as workbook:
            write_workbook(result, workbook)
            workbook.seek(0)
            entry = zipfile.ZipInfo(f"{_FOLDER}/{_WORKBOOK}", archive.infolist()[0].date_time)
            with archive.open(entry, "w") as target:
                shutil.copyfileobj(workbook, target)


def _readme(result: Result, present: set[str]) -> str:
    summary, provenance = result.summary, result.provenance
    lines = [f"A result of Sylvian's {summary['analysis']} analysis."]
    lines += ["The data was simulated."] * summary["simulated"]
    lines += ["", *(f"{name:<17}{text}" for name, text in _GUIDE.items() if name in present)]
    lines.append(_OPENING)
    text = "\n".join(lines)
    if "inputs" in provenance:
        pins = (f"{name}=={version}" for name, version in provenance["versions"].items())
        text += _RERUNNING.format(versions="\n    ".join(pins))
    return text
