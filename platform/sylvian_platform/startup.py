"""What a process does before it uses the models."""

import gc
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from urllib.parse import quote, urlsplit

import django
from django.apps import apps
from django.core.exceptions import ImproperlyConfigured
from django.db import Error as DatabaseError
from django.db import connection

from sylvian.errors import InputError
from sylvian_platform import data_folder
from sylvian_platform.logs.setup import catch_stray_output, is_json
from sylvian_platform.outages import is_outage
from sylvian_platform.waiting import NotUpYet, wait_for


def configure() -> None:
    data_folder.prepare()
    _set_up_process()


def load_django() -> None:
    """Load Django, and leave the data folder and the database alone."""
    _set_up_process()
    try:
        with nullcontext() if apps.ready else loading_code():
            django.setup()
    except (ImproperlyConfigured, ValueError) as error:
        if not os.environ.get("DATABASE_URL"):
            raise
        raise InputError(
            "DATABASE_URL cannot be used. It should be like "
            f"postgresql://sylvian@db.example.org/sylvian. {error}"
        ) from None


def start_django() -> None:
    """Load Django and bring the database up to date."""
    data_folder.prepare()
    load_django()

    from sylvian_platform import pairing, schema

    with opening_database(), data_folder.locked("setup"), schema.database_lock():
        pairing.require_pair()
        was_migrated = schema.migrate()
        pairing.pair()
        if was_migrated:
            pairing.record_server()


def join_server() -> None:
    """Load Django beside a server. Only that migrates, or one new worker would break the rest."""
    wait_for(data_folder.require_prepared)
    load_django()
    wait_for(_require_server)


def _require_server() -> None:
    from sylvian_platform import pairing, schema

    # The locks wait for a migration that is under way.
    with (
        opening_database(),
        closing(connection),
        data_folder.locked("setup"),
        schema.database_lock(),
    ):
        pairing.require_server_match()


@contextmanager
def opening_database() -> Iterator[None]:
    try:
        yield
    except DatabaseError as error:
        cause = f"The database cannot be opened: {error}"
        raise (NotUpYet("database", cause) if is_outage(error) else InputError(cause)) from None


@contextmanager
def loading_code() -> Iterator[None]:
    """Imports leave little garbage, so the collector need not walk them, now or later."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _set_up_process() -> None:
    # Looking for cycles every 700 objects, as Python does, is a fifth of the time to start.
    gc.set_threshold(20_000)
    if is_json():
        catch_stray_output()
    _add_redis_password()
    # Not a default: the variable may be left over from another Django project.
    os.environ["DJANGO_SETTINGS_MODULE"] = "sylvian_platform.settings"


def _add_redis_password() -> None:
    """Compose cannot percent-encode a password into a URL. PostgreSQL has PGPASSWORD for this."""
    url, password = os.environ.get("REDIS_URL"), os.environ.get("SYLVIAN_REDIS_PASSWORD")
    if url and password:
        try:
            parts = urlsplit(url)
        except ValueError as error:
            raise InputError(f"REDIS_URL cannot be used: {error}") from None
        account = f"{parts.username or ''}:{quote(password, safe='')}"
        host = parts.netloc.rpartition("@")[2]
        os.environ["REDIS_URL"] = parts._replace(netloc=f"{account}@{host}").geturl()
