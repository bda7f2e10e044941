"""The OpenAPI document: what Ninja finds in the routes, and what it cannot see there."""

import re
from typing import Any

from ninja.openapi.schema import REF_TEMPLATE, OpenAPISchema
from ninja.operation import Operation
from pydantic import BaseModel, Field

from sylvian.pipelines import get_pipeline, pipeline_names
from sylvian_platform.api import tus
from sylvian_platform.api.authentication import UPLOADING, Guard
from sylvian_platform.api.catalogue import public_schema

PREFIX = "/api/v1"
INTRODUCTION = """\
Send a token as `Authorization: Bearer TOKEN`. On this page, **Try it out** acts as you, on your
real data, unless you give it a token under **Authorize**.

What the caller may not see answers 404, and what they may see but not do answers 403.
A list is a plain array, whole unless you give a `limit`.
"""
_PAGING_HEADERS = {
    "X-Total-Count": {"description": "The items on all pages.", "schema": {"type": "integer"}},
    "Link": {"description": "The next page, if there is one.", "schema": {"type": "string"}},
}


class Fault(BaseModel):
    key: str = Field(description="Its dotted place in the body or the recipe.")
    message: str
    id: int | None = Field(None, description="The recording whose labels were refused.")


class Refusal(BaseModel):
    detail: str = Field(description="The cause, for people to read.")
    problems: list[Fault] = Field([], description="With a faulty body or recipe.")
    resend: list[str] = Field([], description="With a batch whose files did not arrive whole.")


class Document(OpenAPISchema):
    def operation_details(self, operation: Operation) -> dict[str, Any]:
        details = super().operation_details(operation)
        details["operationId"] = operation.view_func.__name__
        if docstring := details.pop("description", ""):
            summary, *rest = re.split(r"\.(?:\s+|$)", docstring, maxsplit=1)
            details |= {"summary": " ".join(summary.split()), "description": "".join(rest)}
        if any(each["name"] == "offset" for each in details["parameters"]):
            details["responses"][200]["headers"] = _PAGING_HEADERS
        [guard] = operation.auth_callbacks
        assert isinstance(guard, Guard)
        return _completed(details, guard, operation.methods[0])

    def get_paths(self) -> dict[str, Any]:
        sending = {name: _completed(own, UPLOADING, name) for name, own in tus.OPENAPI.items()}
        return super().get_paths() | {"/uploads/{upload_id}": sending}

    def get_components(self) -> dict[str, Any]:
        for schema in self.schemas.values():
            # Bodies take any `recipe`, and leave it to the parser that has the better messages.
            recipe = schema.get("properties", {}).get("recipe")
            if recipe is not None and recipe.keys().isdisjoint(("type", "anyOf", "$ref")):
                recipe["anyOf"] = [_named("Recipe"), {"type": "string", "title": "YAML text"}]
        recipes = [get_pipeline(name).recipe for name in pipeline_names()]
        models: list[type[BaseModel]] = [Refusal, *recipes]
        for model in models:
            schema = public_schema(model, ref_template=REF_TEMPLATE)
            self.add_schema_definitions(schema.pop("$defs", {}) | {model.__name__: schema})
        self.schemas["Recipe"] = {"anyOf": [_named(model.__name__) for model in recipes]}
        return {
            "schemas": dict(sorted(self.schemas.items())),
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        }


def _completed(details: dict[str, Any], guard: Guard, method: str) -> dict[str, Any]:
    scopes = guard.scopes(method.upper())
    note = f"Token scopes: {', '.join(f'`{scope}`' for scope in scopes)}."
    refusal = {
        "description": "A refusal",
        "content": {"application/json": {"schema": _named("Refusal")}},
    }
    return details | {
        "description": f"{details.get('description', '')}\n\n{note}".strip(),
        "responses": details["responses"] | {"default": refusal},
        "security": [{"token": []}],
    }


def _named(model: str) -> dict[str, str]:
    return {"$ref": REF_TEMPLATE.format(model=model)}
