"""The reference page of recipe keys: python -m sylvian.recipes.reference > docs/recipe-keys.md"""

from collections.abc import Iterable, Iterator

import yaml
from pydantic import BaseModel

from sylvian.pipelines import get_pipeline, pipeline_names
from sylvian.recipes.cleaning import STEPS

_INTRODUCTION = """# Recipe keys

[Recipes](recipes.md) explains the format. This page is made from the recipe models by
`python -m sylvian.recipes.reference > docs/recipe-keys.md`.
"""
_HEAD = "| Key | Default | Meaning |\n|---|---|---|\n"
_STEPS = """## Cleaning steps

Each is an item of [`cleaning`](preparing.md). All take `optional: true`, which skips the step for a
subject whose data cannot support it.
"""


def reference_page() -> str:
    sections = [_INTRODUCTION]
    for pipeline in map(get_pipeline, pipeline_names()):
        rows = "\n".join(_rows(pipeline.recipe(analysis=pipeline.name)))
        heading = f"## `analysis: {pipeline.name}`\n\n{pipeline.description}"
        sections.append(f"{heading}\n\n{_HEAD}{rows}\n")
    sections.append(_STEPS)
    for name, kind in STEPS.items():
        schema = kind.model_json_schema()
        rows = "\n".join(_rows(kind.model_construct(step=name), exclude={"step", "optional"}))
        text = " ".join(schema.get("description", "").split())
        sections.append(f"### `{name}`\n\n{text}\n" + f"\n{_HEAD}{rows}\n" * bool(rows))
    return "\n".join(sections)


def _rows(
    defaults: BaseModel, prefix: str = "", exclude: Iterable[str] = ("analysis",)
) -> Iterator[str]:
    described = type(defaults).model_json_schema()["properties"]
    for key, default in defaults.model_dump(mode="json", exclude=set(exclude)).items():
        if isinstance(getattr(defaults, key), BaseModel):
            yield from _rows(getattr(defaults, key), f"{prefix}{key}.")
            continue
        schema = described[key]
        meaning = [schema["description"]]
        if choices := schema.get("enum") or schema.get("items", {}).get("enum"):
            meaning.append(f"Values: {', '.join(f'`{choice}`' for choice in choices)}.")
        if "unit" in schema:
            meaning.append(f"In {schema['unit']}.")
        meaning += [f"Only with `{k}: {v}`." for k, v in schema.get("when", {}).items()]
        shown = yaml.safe_dump([default], default_flow_style=True, sort_keys=False).strip()[1:-1]
        yield f"| `{prefix}{key}` | `{shown}` | {' '.join(meaning)} |"


if __name__ == "__main__":
    print(reference_page(), end="")
