"""A filled study, one caller of each kind, and well-formed requests for any route."""

import itertools
import json
import re
from dataclasses import dataclass
from urllib.parse import urlencode

from django.test import Client
from django.test.client import ClientHandler
from django.urls import URLResolver, get_resolver, reverse

from sylvian_platform import models
from sylvian_platform.services import quality
from sylvian_platform.services.studies import create_study, remove_member
from sylvian_platform.services.tokens import create_token
from tests.access.rules import CALLERS, DASH_CALLBACKS, DASH_GATES, DASH_ROUTES
from tests.support.api_calls import calls_of, operations_in
from tests.support.filled_study import fill
from tests.support.jobs import run_jobs
from tests.support.sharing import CALLBACK, callback_bodies, share

# Records that belong to a person: the path parameter, the model and the field that says whose.
_PERSONAL = {
    "comment_id": (models.Comment, "author"),
    "notice_id": (models.Notice, "user"),
    "preset_id": (models.Preset, "created_by"),
    "token_id": (models.ApiToken, "user"),
}
_QUERIES = {"data-server-folders": "?folder=meg"}
_FORM = {"recipe.analysis": "lateralization", "name": "x", "text": "x", "role": "viewer"}


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    body: str = ""
    content_type: str = "application/json"


def routes(patterns=None, prefix="", namespace=""):
    """(name, name for `reverse`, the whole pattern) of everything in the URL map."""
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        pattern = prefix + str(entry.pattern)
        if isinstance(entry, URLResolver):
            inner = f"{entry.namespace}:" if entry.namespace else namespace
            yield from routes(entry.url_patterns, pattern, inner)
        else:
            yield entry.name, f"{namespace}{entry.name}", pattern


class Lab:
    """Everything in the study was made by `author`, an owner who is none of the callers."""

    def __init__(self, folder):
        names = ("author", "colleague", *CALLERS[2:])
        self.users = {name: models.User.objects.create(email=f"{name}@x.org") for name in names}
        author = self.users["author"]
        self.study = create_study(author, "Filled study")
        create_study(self.users["outsider"], "Another study")
        roles = {"colleague": "analyst", "removed": "owner"} | {r: r for r in CALLERS[4:]}
        for name, role in roles.items():
            self.study.memberships.create(user=self.users[name], role=role)
        self.known = fill(self.study, author, self.users["colleague"], folder)
        self.analysis = self.study.analyses.get(pk=self.known["analysis_id"][0])
        self._know_more()
        self.tokens = {name: create_token(self.users[name]) for name in CALLERS[2:]}
        self.tokens["holder"] = self.secrets["holder"]
        self._handlers = {checks: ClientHandler(checks) for checks in (False, True)}
        self._cookies = {name: self._open_browser(name) for name in CALLERS}
        remove_member(self.study, self.users["removed"].email)

    def client(self, caller, *, by_token=False, enforce_csrf_checks=False):
        headers = {"Authorization": f"Bearer {self.tokens[caller]}"} if by_token else {}
        client = Client(headers=headers, raise_request_exception=False)
        client.handler = self._handlers[enforce_csrf_checks]  # a new one loads all middleware
        client.cookies.load({} if by_token else self._cookies[caller])
        return client

    def hand_over(self, caller):
        """Make the personal records the caller's own."""
        if user := self.users.get(caller):
            for key, (model, field) in _PERSONAL.items():
                model.objects.filter(pk__in=self.known[key]).update(**{field: user})
            self.study.batches.update(created_by=user)

    def requests(self, caller, route, method, *, own=False):
        """Variants, of which one at least is served to a caller who may use the route."""
        name, full_name, pattern = route
        known = self.known | {"secret": [self.secrets.get(caller, "0" * 48)]}
        if own and caller in self.users:
            known["email"] = [self.users[caller].email]
        if name in DASH_GATES:
            return [
                each[0] for each in self.dash_requests(caller, name) if each[0].method == method
            ]
        documented = "/" + re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", pattern).removeprefix("api/v1/")
        operation = self._operations.get((method, documented))
        if operation and full_name.startswith("api:"):
            # A token for the study, or a preset from its analysis, would take a role in it.
            calls = calls_of(
                self._document, known | {"study": [None]}, method, documented, operation
            )
            return [Request(method, f"/api/v1{call.path}", json.dumps(call.body)) for call in calls]
        keys = re.findall(r"<(?:\w+:)?(\w+)>", pattern)
        known |= self._known_for.get(name, {})
        form = urlencode(_FORM | {"email": known["email"][0]})
        return [
            Request(
                method,
                reverse(full_name, args=values) + _QUERIES.get(name, ""),
                form,
                "application/x-www-form-urlencoded",
            )
            for values in itertools.product(*(known[key] for key in keys))
        ]

    def dash_requests(self, caller, gate):
        """One for each of Dash's routes and callbacks, every one of which must be served."""
        page = self.page(caller, gate)
        found = [
            Request("GET", page + route)
            for route in DASH_ROUTES.values()
            if route not in ("", CALLBACK)
        ]
        bodies = self._callbacks[gate]
        assert set(bodies) == DASH_CALLBACKS, "Declare each callback in rules.py."
        found += [Request("POST", page + CALLBACK, json.dumps(body)) for body in bodies.values()]
        return [[request] for request in found]

    def page(self, caller, gate):
        if gate == "result-dash":
            return reverse("result", args=[self.analysis.pk])
        return reverse("shared", args=[self.secrets.get(caller, "0" * 48)])

    def _know_more(self):
        author = self.users["author"]
        links = {"holder": author, "removed": self.users["removed"]}
        self.secrets = {
            name: share(self.analysis, maker)[1].split("/")[-2] for name, maker in links.items()
        }
        recording = self.study.recordings.get(pk=self.known["recording_id"][0])
        quality.standing_of(recording)
        run_jobs()
        failed = models.Upload.objects.get(path="asks.cnt")
        notice = author.notices.filter(analysis=self.analysis).first()
        self.known |= {"notice_id": [notice.pk], "key": ["0"], "uidb36": ["0"]}
        tile = {"key": [recording.assessments.get(state="done").key], "size": [1]}
        of_failed = {"batch_id": [failed.batch_id], "upload_id": [failed.pk]}
        self._known_for = {
            "quality-tile": tile | {"column": [0], "row": [0]},
            "shared-file": {"path": ["methods.md"]},
            **{f"data-failure{end}": of_failed for end in ("", "-preview", "-answers", "-again")},
        }
        client = Client()
        client.force_login(author)
        self._document = client.get("/api/v1/openapi.json").json()
        self._operations = {(m, route): each for m, route, each in operations_in(self._document)}
        self._callbacks = {
            gate: callback_bodies(client.get(f"{self.page('holder', gate)}_dash-layout").json())
            for gate in DASH_GATES
        }

    def _open_browser(self, caller):
        """Each has just been using what was theirs to use."""
        client = Client()
        if caller in self.users:
            client.force_login(self.users[caller])
        if caller not in ("anonymous", "outsider"):
            page = self.page(caller, "shared-dash" if caller == "holder" else "result-dash")
            assert client.get(page).status_code == 200
        if caller == "removed":
            assert client.get(self.page(caller, "shared-dash")).status_code == 200
        return {name: morsel.value for name, morsel in client.cookies.items()}
