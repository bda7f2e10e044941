"""The pages that accessibility.py opens, as answers to Django's test client."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest.mock import patch
from urllib.parse import urlsplit

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.test import Client
from django.urls import reverse

from sylvian_platform import models
from sylvian_platform.services import accounts, analyses, invitations, sign_up
from sylvian_platform.services.studies import create_study
from tests.access.lab import Lab, routes
from tests.access.rules import DASH_GATES, RULES
from tests.frontend.pages import test_every_page
from tests.support import accounts as people
from tests.support.api_calls import rolled_back
from tests.support.jobs import run_jobs
from tests.support.pages import Page, add_recording, url
from tests.support.sharing import share

Answers = Iterator[Any]

_MAIL = {"SYLVIAN_MAIL_URL": "smtp://127.0.0.1", "SYLVIAN_MAIL_FROM": "sylvian@example.org"}


def page_routes() -> list[tuple[str, str, str]]:
    """Those that answer a GET, outside the JSON API."""
    return [
        (name, full_name, pattern)
        for name, full_name, pattern in routes()
        if "GET" in RULES[name] and name not in DASH_GATES
        if not pattern.startswith("api/") or name == "api-docs"
    ]


def signed_in(user: models.User) -> Client:
    client = Client(raise_request_exception=False)
    client.force_login(user)
    return client


def filled(lab: Lab) -> Answers:
    """Every route with every record that fits it, and what its form says to a wrong entry."""
    client = signed_in(lab.users["author"])
    for route in page_routes():
        for request in lab.requests("holder", route, "GET"):
            answer = client.get(request.path, follow=True)
            yield answer
            if "POST" in RULES[route[0]] and answer.status_code == 200 and is_page(answer):
                yield _refused(client, request.path, answer)
    for kind in ("speech-tracking", "kinematic-rsa", "corollary-discharge", "component-coherence"):
        yield client.get(url("analysis-new", lab.study), {"analysis": kind})
    for name in ("study", "analyses", "members"):
        yield lab.client("viewer").get(url(name, lab.study))


def unusual_data(lab: Lab) -> Answers:
    """Data that is excluded, in the trash, unassessed or refused, and an analysis that waits."""
    owner = lab.users["author"]
    study, client = create_study(owner, "Unusual data"), signed_in(owner)
    add_recording(study, "01", simulated=True, warnings=["The recording ends early."])
    analysis = analyses.queue_analysis(study, owner, {"analysis": "lateralization"})
    yield client.get(url("analysis", analysis))
    for group in test_every_page.data_pages(analysis, owner, client, simulated=True):
        yield from map(client.get, group)


def empty() -> Answers:
    user = accounts.add_user("newcomer@example.org")
    client = signed_in(user)
    yield from (client.get(reverse(name)) for name in ("home", "notices", "account-tokens"))
    study = create_study(user, "Empty study")
    for _, full_name, pattern in page_routes():
        if re.findall(r"<(?:\w+:)?(\w+)>", pattern) == ["study_id"]:
            yield client.get(reverse(full_name, args=[study.pk]), follow=True)


def joining(lab: Lab) -> Answers:
    owner = lab.users["author"]
    with patch.dict(os.environ, SYLVIAN_SIGN_UP="open"):
        link = invitations.invite(lab.study, owner, "guest@example.org", "viewer").link
        for address in ("/sign-in", "/sign-up", "/password/reset", urlsplit(link).path):
            yield from _with_refusal(Client(), address)
        with patch.dict(os.environ, _MAIL):
            sign_up.mail_link("guest@example.org")
            yield from _with_refusal(Client(), people.mailed_link())
            yield from _with_refusal(Client(), "/password/reset")
            yield Client().post("/password/reset", {"email": people.with_password(owner).email})
            client = Client()
            yield from _with_refusal(client, client.get(people.mailed_link()).url)


def second_factor() -> Answers:
    user = people.with_password(accounts.add_user("careful@example.org"))
    client = people.try_password(user.email).client
    yield from _with_refusal(client, reverse("mfa_activate_totp"))
    people.turn_on_two_factor(client)
    yield client.get(reverse("mfa_view_recovery_codes"))
    for name in ("account", "mfa_deactivate_totp", "mfa_generate_recovery_codes"):
        yield client.get(reverse(name))
    for name in ("account_reauthenticate", "mfa_reauthenticate"):
        yield from _with_refusal(client, reverse(name))
    yield from _with_refusal(people.try_password(user.email).client, reverse("mfa_authenticate"))


def errors(lab: Lab) -> Answers:
    yield lab.client("viewer").get(url("analysis-new", lab.study))
    yield lab.client("viewer", enforce_csrf_checks=True).post("/")
    yield Client().get(reverse("shared", args=["0" * 48]))
    outage = {"title": "The database is not answering", "remedy": "Try again in a minute."}
    for name in ("429.html", "500.html", "outage.html"):
        answer: Any = HttpResponse(render_to_string(name, outage))
        answer.request, answer.client = {"PATH_INFO": f"/{name}"}, Client()
        yield answer


def results(demos: list[models.Analysis], owner: models.User) -> Answers:
    client = signed_in(owner)
    for analysis in demos:
        yield client.get(url("study", analysis.study))
        yield client.get(url("result", analysis))
        yield Client().get(share(analysis, owner)[1])


def later(lab: Lab) -> Answers:
    """Reviews that are not ready, a question about merging, and a robustness check's result."""
    owner = lab.users["author"]
    client = signed_in(owner)
    for analysis in lab.study.analyses.filter(pk__in=lab.known["analysis_id"][1:]):
        with rolled_back():
            analysis.steps.update(state="waiting", key="0" * 64)
            names = ("analysis-components", "analysis-productions")
            answers = [client.get(url(name, analysis), follow=True) for name in names]
        yield from answers
    subject = lab.study.subjects.get(label="01")
    yield client.post(url("subject-rename", subject), {"label": "02"})

    address = url("analysis-robustness", lab.analysis)
    lab.analysis.recordings.set(lab.analysis.recordings.filter(format="connectivity-table"))
    queued = client.post(address, Page(client.get(address)).fields)
    run_jobs()
    yield client.get(queued.url)
    yield client.get(url("result", lab.study.analyses.latest("pk")))


def templates_of_pages() -> set[str]:
    """Those that fill a frame or hold a dialog. A page that has no route of its own has one too."""
    folder = Path(__file__).parents[1] / "frontend/sylvian_frontend/templates"
    texts = {str(path.relative_to(folder)): path.read_text() for path in folder.rglob("*.html")}
    return {name for name, text in texts.items() if re.search("{% extends|<dialog", text)}


def is_page(answer: Any) -> bool:
    return not answer.streaming and answer.content.lstrip().startswith(b"<!doctype html>")


def _with_refusal(client: Client, address: str) -> Answers:
    answer = client.get(address, follow=True)
    yield answer
    yield _refused(client, address, answer)


def _refused(client: Client, address: str, answer: Any) -> Any:
    """The answer to a page's fields, with "?" in all that are empty. Nothing of it lasts."""
    fields = {name: [each or "?" for each in own] for name, own in Page(answer).fields.items()}
    with rolled_back():
        return client.post(address, fields, follow=True)
