"""The reference page of recipe keys: python -m sylvian.recipes.reference > docs/recipe-keys.md"""

from collections.abc import Iterator

import yaml
from pydantic import BaseModel

from sylvian.pipelines import get_pipeline, pipeline_names

_INTRODUCTION = """# Recipe keys

[Recipes](recipes.md) explains the format. This page is made from the recipe models by
`python -m sylvian.recipes.reference > docs/recipe-keys.md`.
"""


def reference_page() -> str:
    sections = [_INTRODUCTION]
    for pipeline in map(get_pipeline, pipeline_names()):
        rows = "\n".join(_rows(pipeline.recipe(analysis=pipeline.name)))
        heading = f"## `analysis: {pipeline.name}`\n\n{pipeline.description}"
        sections.append(f"{heading}\n\n| Key | Default | Meaning |\n|---|---|---|\n{rows}\n")
    return "\n".join(sections)


def _rows(defaults: BaseModel, prefix: str = "") -> Iterator[str]:
    described = type(defaults).model_json_schema()["properties"]
    for key, default in defaults.model_dump(mode="json", exclude={"analysis"}).items():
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
