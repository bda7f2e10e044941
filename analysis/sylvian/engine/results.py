"""The result folder: written once, whole, in open formats."""

import json
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr
import yaml

from sylvian.disk import sync, sync_tree
from sylvian.engine.cache import RECORD, Cache
from sylvian.engine.display import as_html
from sylvian.engine.errata import with_errata
from sylvian.engine.plan import Plan
from sylvian.engine.steps import digest, library_versions
from sylvian.errors import InputError, list_names, suggest
from sylvian.io.result_tables import read_result_table
from sylvian.locking.verdicts import in_methods, verdict_of
from sylvian.version import __version__

FORMAT_VERSION = 1
RECIPE_HEADER = """\
# The recipe of a Sylvian result.
# The labels, reader options and marks of its data are in provenance.json. To get the same numbers,
# leave this file in its result, or give `sylvian run` the result's zip or folder.
"""


class NotInResult(InputError, FileNotFoundError):
    """A table or an array that a result lacks."""


@dataclass(frozen=True)
class Result:
    """A finished result folder."""

    path: Path

    @cached_property
    def summary(self) -> dict[str, Any]:
        stored = json.loads(self._text("summary.json"))
        return with_errata(stored, self._version) if isinstance(stored, dict) else stored

    @cached_property
    def provenance(self) -> dict[str, Any]:
        return json.loads(self._text("provenance.json"))

    @cached_property
    def recipe(self) -> dict[str, Any]:
        return yaml.safe_load(self._text("recipe.yaml"))

    @property
    def methods(self) -> str:
        return self._text("methods.md")

    @property
    def table_names(self) -> list[str]:
        return sorted(path.stem for path in self.path.glob("tables/*.tsv"))

    @property
    def array_names(self) -> list[str]:
        return sorted(path.stem for path in self.path.glob("arrays/*.nc"))

    def table(self, name: str) -> pd.DataFrame:
        """One of `table_names`. Labels are text, and numbers are exactly those computed."""
        return read_result_table(self._file("table", name, ".tsv"))

    def arrays(self, name: str) -> xr.Dataset:
        """One of `array_names`, loaded whole."""
        return xr.load_dataset(self._file("array", name, ".nc"), engine="h5netcdf")

    def _repr_html_(self) -> str:
        return as_html(self.summary, self.provenance, self.table_names, self.array_names)

    def _version(self) -> str:
        """A result that is still being written has no provenance."""
        has_one = (self.path / "provenance.json").exists()
        return self.provenance["versions"]["sylvian"] if has_one else __version__

    def _file(self, kind: str, name: str, suffix: str) -> Path:
        files = {path.stem: path for path in sorted(self.path.glob(f"{kind}s/*{suffix}"))}
        if name not in files:
            hint = suggest(str(name), files)
            if not hint.startswith("Available"):
                hint += f" Available: {list_names(files, 20)}."
            raise NotInResult(f"This result has no {kind} '{name}'. {hint}")
        return files[name]

    def _text(self, name: str) -> str:
        return (self.path / name).read_text(encoding="utf-8")


def load_result(path: str | Path, name: str = "") -> Result:
    """Open a result folder, called `name` in errors. `loading.load_result` opens zips too."""
    result, name = Result(Path(path)), name or str(path)
    if not (result.path / "summary.json").is_file():
        raise InputError(f"{name} is not a result folder: it has no summary.json.")
    try:
        is_newer = result.summary["format_version"] > FORMAT_VERSION
    except (ValueError, KeyError, TypeError, RecursionError):
        cause = "its summary.json is damaged, or is another program's"
        raise InputError(f"{name} is not a result of Sylvian: {cause}.") from None
    if is_newer:
        raise InputError(f"{name} was written by a newer Sylvian. Update Sylvian to open it.")
    return result


def write_result(
    plan: Plan, cache: Cache, out: Path, facts: Mapping[str, Any] | None = None
) -> Result:
    """Make a result from the last step's output. `out` must be absent or an empty folder.

    `facts` go into provenance.json.
    """
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=f".{out.name}.", dir=out.parent) as scratch:
        draft = Path(scratch) / "result"
        shutil.copytree(
            cache.folder(plan.steps[-1].key), draft, ignore=shutil.ignore_patterns(RECORD)
        )
        draft.chmod((draft / "tables").stat().st_mode)  # cache folders are private
        recipe = RECIPE_HEADER + format_recipe(plan.recipe)
        (draft / "recipe.yaml").write_text(recipe, encoding="utf-8")
        write_json(draft / "provenance.json", _provenance(plan, cache) | dict(facts or {}))
        summary = _summary(plan, Result(draft).summary)
        if verdict := verdict_of(plan):
            summary["lock"] = verdict.model_dump(mode="json")
            methods = in_methods(Result(draft).methods, verdict)
            (draft / "methods.md").write_text(methods, encoding="utf-8")
        write_json(draft / "summary.json", summary)
        for report in entry_points(group="sylvian.reports"):
            report.load()(Result(draft))
        sync_tree(draft)
        draft.rename(out)
    sync(out.parent)
    return Result(out)


def format_recipe(values: Mapping[str, Any]) -> str:
    return yaml.safe_dump(values, sort_keys=False, default_flow_style=None, allow_unicode=True)


def write_json(path: Path, value: Any) -> None:
    text = json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8")


def write_arrays(arrays: xr.Dataset, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    arrays.assign_attrs(format_version=FORMAT_VERSION).to_netcdf(path, engine="h5netcdf")


def _summary(plan: Plan, found: dict[str, Any]) -> dict[str, Any]:
    shared = {
        "format_version": FORMAT_VERSION,
        "analysis": plan.recipe["analysis"],
        "simulated": any(source.contents.simulated for source in plan.inputs),
    }
    return shared | found | {"warnings": [*plan.warnings, *found.get("warnings", [])]}


def _provenance(plan: Plan, cache: Cache) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": library_versions(),
        "seed": plan.recipe["seed"],
        "recipe_digest": digest(plan.recipe),
        "left_out": plan.left_out.model_dump(),
        "inputs": [
            source.model_dump(mode="json", exclude={"folder", "contents"}) for source in plan.inputs
        ],
        "steps": [
            step.model_dump(include={"name", "subject", "key", "seed"}) | cache.record(step)
            for step in plan.steps
        ],
    } | ({"lock": plan.lock.model_dump(mode="json")} if plan.lock else {})
