"""One person in a browser, for `browsing.py`. The requests are those that Chromium makes."""

import json
import random
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

import httpx

from tests.support.sharing import callback_bodies

POLL_SECONDS, BELL_SECONDS = 1.5, 15
# Each list of a study, and what it must hold.
LISTS = {
    "": "/analyses/",
    "data": 'href="/recordings/',
    "subjects": 'href="/subjects/',
    "quality": 'id="recording-',
    "analyses": 'id="analysis-',
    "activity": "Queued",
}
_ASSET = re.compile(r'<(?:script[^>]* src|link[^>]* href)="(/[^"]+)"')


@dataclass(frozen=True)
class Study:
    id: int
    recordings: list[int]
    result: int


class Log:
    def __init__(self) -> None:
        self.times: list[tuple[str, float]] = []
        self.errors: list[str] = []
        self.requests: list[int] = []  # the bytes of each answer


class Visitor:
    def __init__(self, link: str, studies: list[Study], running: list[int], seed: int) -> None:
        address = httpx.URL(link).copy_with(path="/")
        self.browser = httpx.Client(base_url=address, timeout=60, trust_env=False, verify=False)
        self.browser.get(link, follow_redirects=True).raise_for_status()
        self.studies, self.running, self.random = studies, running, random.Random(seed)
        self.kept: dict[str, tuple[float, str]] = {}  # asset -> fresh until, and its ETag

    def browse(self, seconds: float, think: float, log: Log) -> None:
        self.log, self.think, self.end = log, think, time.monotonic() + seconds
        self.bell = time.monotonic() + BELL_SECONDS
        time.sleep(self.random.uniform(0, think))
        visits = [self.listing, self.recording, self.progress, self.result]
        while time.monotonic() < self.end:
            [visit] = self.random.choices(visits, [5, 2, 1, 2])
            try:
                visit(self.random.choice(self.studies))
            except (httpx.HTTPError, ValueError, KeyError) as error:
                log.errors.append(f"{visit.__name__}: {error!r}")
            self.pause()

    def listing(self, study: Study) -> None:
        pages = {f"/studies/{study.id}/{name}": text for name, text in LISTS.items()}
        pages["/"] = f'id="study-{study.id}"'
        self.open("list", *self.random.choice(sorted(pages.items())))

    def recording(self, study: Study) -> None:
        pk = self.random.choice(study.recordings)
        self.open("recording", f"/recordings/{pk}/", f"/studies/{study.id}/data")

    def progress(self, _: Study) -> None:
        address = f"/analyses/{self.random.choice(self.running)}/"
        self.open("progress", address, 'id="live"')
        self.pause(polling=address)

    def result(self, study: Study) -> None:
        page = f"/analyses/{study.result}/result/"
        self.open("result page", page, "_dash-config")
        with self.timed("first figures"):
            layout = self.ask(f"{page}_dash-layout", "result-shared").json()
            self.ask(f"{page}_dash-dependencies", "shown.data")
            body = callback_bodies(layout)["show"]
            shown = self.draw(page, body, "", None)
        for _ in range(self.random.randint(0, 4)):
            if not self.pause():
                return
            query = self.changed(shown)
            with self.timed("changed figures"):
                shown = self.draw(page, body, query, shown["shown"]["data"])

    def changed(self, shown: dict[str, Any]) -> str:
        """The query after a choice from any menu or, one time in five, a move of a window."""
        state = shown["shown"]["data"]
        query = dict(parse_qsl(state["query"]))
        if state["ends"] and self.random.random() < 0.2:
            start, end = state["ends"][:2]
            moved = float(start["value"]) + self.random.uniform(0.005, 0.02)
            query[f"window.{start['id']['window']}"] = f"{moved:.3f},{end['value']}"
            return urlencode(query)
        menus = {
            json.loads(key)["picker"]: others
            for key, menu in shown.items()
            if key.startswith('{"picker"')
            if (others := [o["props"] for o in menu["children"] if not o["props"]["selected"]])
        }
        name = self.random.choice(sorted(menus))
        return urlencode(query | {name: self.random.choice(menus[name])["value"]})

    def draw(self, page: str, body: dict[str, Any], query: str, before: Any) -> dict[str, Any]:
        sent = body | {
            "inputs": [body["inputs"][0] | {"value": {"query": query}}],
            "state": [body["state"][0] | {"value": before}],
            "changedPropIds": ["asked.data"],
        }
        token = {"X-CSRFToken": self.browser.cookies["csrftoken"]}
        expected = '{\\"section\\"' if before else "result-figure"
        answer = self.ask(f"{page}_dash-update-component", expected, json=sent, headers=token)
        shown = answer.json()["response"]
        if shown["problems"]["children"] or not shown["finding"]["children"]:
            raise ValueError(f"{page}?{query} shows {shown['problems']}")
        return shown

    def open(self, kind: str, address: str, expected: str) -> None:
        with self.timed(kind):
            html = self.ask(address, expected).text
        for asset in _ASSET.findall(html):
            until, tag = self.kept.get(asset, (0, ""))
            if until < time.monotonic():
                with self.timed("script or style"):
                    headers = self.ask(asset, headers={"If-None-Match": tag}).headers
                age = re.search(r"max-age=(\d+)", headers.get("Cache-Control", ""))
                self.kept[asset] = (
                    time.monotonic() + int(age[1] if age else 0),
                    headers.get("ETag", tag),
                )
        self.ring()

    def ring(self) -> None:
        self.bell = time.monotonic() + BELL_SECONDS
        with self.timed("poll"):
            self.ask("/notices/unread", '"unread"')

    def pause(self, polling: str = "") -> bool:
        """Think, while the page goes on asking. Returns whether there is time left."""
        until = min(time.monotonic() + self.think * self.random.uniform(0.2, 1.8), self.end)
        while (left := until - time.monotonic()) > 0:
            time.sleep(min(left, POLL_SECONDS))
            try:
                if polling and left > POLL_SECONDS:
                    with self.timed("poll"):
                        self.ask(polling, 'id="live"', headers={"HX-Request": "true"})
                if self.bell < time.monotonic():
                    self.ring()
            except (httpx.HTTPError, ValueError) as error:
                self.log.errors.append(f"poll: {error!r}")
        return until < self.end

    def ask(self, address: str, expected: str = "", **options: Any) -> httpx.Response:
        answer = self.browser.request("POST" if "json" in options else "GET", address, **options)
        self.log.requests.append(len(answer.content))
        if answer.status_code not in (200, 304) or expected.encode() not in answer.content:
            raise ValueError(f"{address} answered {answer.status_code}, without {expected!r}")
        return answer

    @contextmanager
    def timed(self, kind: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.log.times.append((kind, time.perf_counter() - start))
