"""Published results, Dash's requests, and all that a client can get out of a result page."""

import base64
import io
import json
import re
import shutil
import zipfile
from urllib.parse import urlsplit

import xarray as xr

from sylvian_frontend.results import app
from sylvian_platform.services.shares import create_link
from tests.support.result_views import unpack

CALLBACK = "_dash-update-component"
_PACKED = re.compile(r"H4sI[A-Za-z0-9+/=]{20,}")  # how gzip starts in base64


def publish(study, result, name="Covert speech"):
    """A finished analysis with that result."""
    analysis = study.analyses.create(
        name=name, pipeline="lateralization", state="done", recipe_json=json.dumps(result.recipe)
    )
    shutil.copytree(result.path, analysis.result_folder)
    return analysis


def share(analysis, user, **options):
    """A link's record, and the path of its page."""
    link, url = create_link(analysis, user, **options)
    return link, urlsplit(url).path


def ids_in(node):
    if isinstance(node, list):
        return [each for child in node for each in ids_in(child)]
    if not isinstance(node, dict):
        return []
    own = node["props"]
    return [own.get("id")] * ("id" in own) + ids_in(own.get("children"))


def callback_bodies(layout, query=""):
    """For each callback that runs on the server, what the renderer sends on a page of `layout`."""
    ids = ids_in(layout)

    def outputs_of(name):
        for output in name.strip(".").split("..."):
            target, _, key = output.rpartition(".")
            if "{" not in target:
                yield {"id": target, "property": key}
                continue
            keys = json.loads(target).keys()
            alike = [each for each in ids if isinstance(each, dict) and each.keys() == keys]
            yield [{"id": each, "property": key} for each in alike]

    return {
        callback["callback"].__name__: {
            "output": name,
            "outputs": list(outputs_of(name)),
            "inputs": [each | {"value": {"query": query}} for each in callback["inputs"]],
            "state": callback["state"],
        }
        for name, callback in app.app.callback_map.items()
        if "callback" in callback
    }


def call_back(client, page, query=""):
    body = callback_bodies(client.get(f"{page}_dash-layout").json(), query)["show"]
    return client.post(page + CALLBACK, body, content_type="application/json")


def content_of(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content) if response.streaming else response.content


def as_text(name, content):
    """Everything in a file or response, with archives, arrays and packed figures opened."""
    if name.endswith((".zip", ".xlsx")):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return "\n".join(f"{n}\n{as_text(n, archive.read(n))}" for n in archive.namelist())
    if name.endswith(".nc"):
        arrays = xr.load_dataset(io.BytesIO(content), engine="h5netcdf")
        return f"{json.dumps(arrays.to_dict())}\n{re.findall(rb'[ -~]{5,}', content)}"
    text = content.decode().replace("\\u002f", "/")
    text = re.sub(r"<script>.*?</script>", "", text, flags=re.DOTALL)  # a report's libraries
    return _PACKED.sub(_unpacked, text)


def _unpacked(packed):
    content = unpack(packed[0])
    if "xlsx" in content:
        content["xlsx"] = as_text(".xlsx", base64.b64decode(content["xlsx"]))
    return json.dumps(content)


def harvest(client, page, queries=("",)):
    """Name -> text of every response that the page leads to."""
    html = content_of(client.get(page))
    found = {"page": html, "layout": content_of(client.get(f"{page}_dash-layout"))}
    found |= {f"?{query}": content_of(call_back(client, page, query)) for query in queries}
    for name, content in list(found.items()):
        for address in re.findall(r'"xlsxAt": "([^"]+)"', as_text(name, content)):
            found[f"{address}.xlsx"] = content_of(client.get(page + address))
    for address in set(re.findall(f'href="({page}files/[^"]+)"', html.decode())):
        found[address.removeprefix(f"{page}files/")] = content_of(client.get(address))
    return {name: as_text(name, content) for name, content in found.items()}
