"""A study with one member of each role and an outsider. Loaded as a plugin for every test."""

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
