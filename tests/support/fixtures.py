"""A study with one member of each role and an outsider. Loaded as a plugin for every test."""

import json
import sys
from importlib import import_module
from pkgutil import resolve_name

import pytest


@pytest.fixture
def data_folder(tmp_path, monkeypatch):
    """Row ids repeat from test to test, so each test needs its own folder."""
    folder = tmp_path / "sylvian-data"
    folder.mkdir()
    monkeypatch.setenv("SYLVIAN_DATA_DIR", str(folder))
    return folder


@pytest.fixture
def study(db, data_folder):
    from sylvian_platform.models import Study

    return Study.objects.create(name="Covert speech")


def _user(name, study=None):
    from sylvian_platform.models import Membership, User

    user = User(email=f"{name}@example.org")
    user.set_unusable_password()
    user.save()
    if study:
        Membership.objects.create(study=study, user=user, role=name)
    return user


@pytest.fixture
def owner(study):
    return _user("owner", study)


@pytest.fixture
def analyst(study):
    return _user("analyst", study)


@pytest.fixture
def viewer(study):
    return _user("viewer", study)


@pytest.fixture
def outsider(study):
    return _user("outsider")


@pytest.fixture
def client_of(db):
    """`client_of(user)` is a browser in which that user is signed in."""
    from django.test import Client

    def sign_in(user, **options):
        client = Client(**options)
        client.force_login(user)
        return client

    return sign_in


@pytest.fixture
def check_roles(client_of, owner, analyst, viewer, outsider):
    """`check_roles(address, method, least role, status for lesser members, form data)`."""
    from sylvian_platform.models import Role

    def check(address, method="get", least="analyst", refusal=404, data=None):
        def answer(user, **options):
            return getattr(client_of(user, **options), method)(address, data or {}).status_code

        assert answer(outsider) == 404
        if method == "post":
            assert answer(owner, enforce_csrf_checks=True) == 403
        for role, user in zip(Role, (viewer, analyst, owner), strict=True):
            assert answer(user) in ((200, 302) if role.includes(least) else (refusal,))

    return check


@pytest.fixture
def api_of(db):
    """`api_of(user)` calls the API with that user's token. Paths are relative to /api/v1."""
    from django.test import Client

    from sylvian_platform.services.accounts import create_token

    def connect(user):
        headers = {"Authorization": f"Bearer {create_token(user)}"}
        client = Client(headers=headers, enforce_csrf_checks=True)

        def call(method, path, body=None):
            text = "" if body is None else json.dumps(body)
            return client.generic(method, f"/api/v1{path}", text, "application/json")

        call.client = client
        return call

    return connect


@pytest.fixture
def no_children(monkeypatch):
    """Do a child's work in this process, which saves importing MNE again for every step."""
    from sylvian.engine import child
    from sylvian.errors import InputError

    import_module("sylvian_workers.work")  # and with it every module that starts children

    calls = []

    def call_here(function, arguments, watcher):
        calls.append(arguments.get("step", {}).get("name", function))
        try:
            return resolve_name(function)(**json.loads(json.dumps(arguments)))
        except InputError as error:
            raise child.ChildFailed(str(error), bad_input=True) from None

    monkeypatch.setattr("sylvian.engine.child_main._send", lambda **event: None)
    callers = [each for name, each in sys.modules.items() if name.startswith("sylvian_workers.")]
    for module in (child, *(each for each in callers if hasattr(each, "call_in_child"))):
        monkeypatch.setattr(module, "call_in_child", call_here)
    return calls
