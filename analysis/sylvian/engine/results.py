"""The result folder: written once, whole, in open formats."""

import json
import shutil
import tempfile
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr
import yaml

from sylvian.engine.cache import RECORD, Cache
from sylvian.engine.plan import Plan
from sylvian.engine.steps import library_versions
from sylvian.errors import InputError
from sylvian.io.result_tables import read_result_table

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Result:
    """A finished result folder."""

    path: Path

    @cached_property
    def summary(self) -> dict[str, Any]:
        return json.loads(self._text("summary.json"))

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
        return read_result_table(self.path / "tables" / f"{name}.tsv")

    def arrays(self, name: str) -> xr.Dataset:
        return xr.load_dataset(self.path / "arrays" / f"{name}.nc", engine="h5netcdf")

    def _text(self, name: str) -> str:
        return (self.path / name).read_text(encoding="utf-8")


def load_result(path: str | Path) -> Result:
    """Open a result folder."""
    result = Result(Path(path))
    if not (result.path / "summary.json").is_file():
        raise InputError(f"{path} is not a result folder: it has no summary.json.")
    if result.summary["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path} was written by a newer Sylvian. Update Sylvian to open it.")
    return result


def write_result(plan: Plan, cache: Cache, out: Path) -> Result:
    """Make a result from the last step's output. `out` must be absent or an empty folder."""
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=f".{out.name}.", dir=out.parent) as scratch:
        draft = Path(scratch) / "result"
        shutil.copytree(
            cache.folder(plan.steps[-1].key), draft, ignore=shutil.ignore_patterns(RECORD)
        )
        draft.chmod((draft / "tables").stat().st_mode)  # cache folders are private
        recipe = yaml.safe_dump(
            plan.recipe, sort_keys=False, default_flow_style=None, allow_unicode=True
        )
        (draft / "recipe.yaml").write_text(recipe, encoding="utf-8")
        write_json(draft / "provenance.json", _provenance(plan, cache))
        write_json(draft / "summary.json", _summary(plan, Result(draft).summary))
        for report in entry_points(group="sylvian.reports"):
            report.load()(Result(draft))
        draft.rename(out)
    return Result(out)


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
        "inputs": [
            source.model_dump(mode="json", exclude={"folder", "contents"}) for source in plan.inputs
        ],
        "steps": [
            step.model_dump(include={"name", "subject", "key", "seed"}) | cache.record(step)
            for step in plan.steps
        ],
    }
