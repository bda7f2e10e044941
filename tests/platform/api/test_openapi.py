import json
import re
from datetime import UTC, datetime
from pathlib import Path

import pytest
from django.urls import resolve
from jsonschema_rs import Draft202012Validator
from ninja import Router
from ninja.testing import TestClient
from pydantic import BaseModel

from sylvian_platform.api import GROUPS
from sylvian_platform.api.answers import shaped
from sylvian_platform.api.openapi import Document
from tests.support.api_calls import operations_in

MANUAL = Path(__file__).resolve().parents[3] / "docs" / "api.md"


@pytest.fixture
def document(viewer, api_of):
    return api_of(viewer)("GET", "/openapi.json").json()


def test_the_document_is_for_people_with_an_account(document, client):
    assert document["components"]["securitySchemes"]["token"]["scheme"] == "bearer"
    assert client.get("/api/v1/openapi.json").status_code == 401
    assert client.get("/api/v1/docs").url.startswith("/sign-in")


def test_each_operation_is_named_explained_and_typed(document):
    operations = [operation for *_, operation in operations_in(document)]
    assert len({each["operationId"] for each in operations}) == len(operations)
    for each in operations:
        name, [tag] = each["operationId"], each["tags"]
        assert tag in GROUPS and each["security"], name
        assert each["summary"] != name.title().replace("_", " "), f"{name} has no docstring."
        status, success = next(iter(each["responses"].items()))
        assert status == "204" or success.keys() & {"content", "headers"}, name
    named = set(re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(document)))
    assert named <= document["components"]["schemas"].keys()


def test_no_two_shapes_share_a_name():
    """Ninja would let the later one stand for both."""
    seen = {}

    class Watched(Document):
        def add_schema_definitions(self, definitions):
            for name, schema in definitions.items():
                keys = list(schema.get("properties", schema.get("enum", ())))
                assert seen.setdefault(name, keys) == keys, name
            super().add_schema_definitions(definitions)

    Watched(resolve("/api/v1/").func.keywords["api"], "")
    assert {"Contents", "Condition", "NewAnalysis"} <= seen.keys()


def test_a_body_describes_its_recipe_by_the_recipe_model(document):
    body = {"$ref": "#/components/schemas/NewAnalysis", "components": document["components"]}
    accepts, recipe = Draft202012Validator(body).is_valid, {"analysis": "lateralization"}
    assert accepts({"recipe": recipe | {"bands": {"beta": [13, 30]}}})
    assert accepts({"recipe": "analysis: lateralization"})
    assert not accepts({"recipe": recipe | {"space": "outer"}})
    assert "sylvian.pipelines" not in json.dumps(document)


def test_a_shape_does_not_touch_the_answer():
    class Shape(BaseModel):
        share: float
        absent: str = "default"

    router = Router()

    @router.get("/", response=shaped(list[Shape]))
    def answer(request):
        return [{"further": datetime(2020, 1, 2, 3, 4, 5, 6789, UTC), "share": 1}]

    sent = TestClient(router).get("/").content
    assert sent == b'[{"further": "2020-01-02T03:04:05.006Z", "share": 1}]'


def test_the_manual_lists_just_the_routes_that_there_are(document):
    table = MANUAL.read_text(encoding="utf-8").partition("\n## Routes")[2].partition("\n## ")[0]
    listed = {
        (method, route)
        for methods, route in re.findall(r"`((?:[A-Z]+ )+)(/[^`]*)`", table)
        for method in methods.split()
    }
    routes = {(m, re.sub(r"{\w+_id}", "{id}", route)) for m, route, _ in operations_in(document)}
    assert listed == routes | {("GET", "/healthz")}
