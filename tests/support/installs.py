"""Whole installs, each with a data folder and a database of its own, used in this process."""

import hashlib
import json
import shutil
import tarfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import dj_database_url
import pytest
from django.apps import apps
from django.db import connection, connections

from sylvian_platform.backups.dump_file import read_dump


@dataclass(frozen=True)
class Install:
    folder: Path
    url: str = ""  # of its PostgreSQL

    @contextmanager
    def used(self):
        sqlite = {"transaction_mode": "IMMEDIATE", "timeout": 30}
        sqlite["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
        own = dj_database_url.parse(self.url or f"sqlite:///{self.folder}/sylvian.sqlite3")
        own["OPTIONS"] = {} if self.url else sqlite
        usual = connections["default"]
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("SYLVIAN_DATA_DIR", str(self.folder))
            patch.setenv("DATABASE_URL", self.url)
            patch.setitem(connections.settings, "default", usual.settings_dict | own)
            patch.setattr("sylvian_platform.broker._send", lambda *_: None)
            connections["default"] = connections.create_connection("default")
            try:
                yield self
            finally:
                connection.close()
                connections["default"] = usual

    def copy_to(self, folder):
        """Of one on SQLite that is not in use."""
        shutil.copytree(self.folder, folder, symlinks=True)
        return Install(folder)

    def files(self):
        """Path -> checksum or link, of all that is stored."""
        found = {}
        for path in (self.folder / "studies").rglob("*"):
            name = path.relative_to(self.folder)
            if {"cache", "quality"}.isdisjoint(name.parts[2:3]) and not path.is_dir():
                is_link = path.is_symlink()
                found[str(name)] = (
                    path.readlink() if is_link else hashlib.sha256(path.read_bytes()).hexdigest()
                )
        return found


def records(without=()):
    """Every row, as today's models read it."""
    return {
        model._meta.label: list(model._base_manager.order_by("pk").values())
        for model in apps.get_models(include_auto_created=True)
        if model.__name__ not in without
    }


def archived(path):
    """The rows by table and the files by path, as `tar` finds them."""
    with tarfile.open(path) as tar, TemporaryDirectory() as folder:
        dump = Path(folder) / "dump"
        dump.write_bytes(tar.extractfile("database.jsonl.gz").read())
        rows = {
            table.name.removeprefix("sylvian_platform_"): [
                dict(zip(table.columns, row, strict=True)) for row in table.rows
            ]
            for table in read_dump(dump)
        }
        files = {
            member.name.removeprefix("data/"): tar.extractfile(member).read()
            for member in tar
            if member.name.startswith("data/studies/") and not member.issym()
        }
        return rows, files, json.load(tar.extractfile("manifest.json"))


def elsewhere(action):
    """Run it to its end on another connection, as another process would."""

    def run():
        with closing(connection):
            return action()

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(run).result()


def before_first_call(patch, owner, name, action):
    """Have `action` happen elsewhere just before `owner.name` is first called."""
    real = getattr(owner, name)

    def interrupted(*arguments, **keywords):
        patch.setattr(owner, name, real)
        elsewhere(action)
        return real(*arguments, **keywords)

    patch.setattr(owner, name, interrupted)


def flip_byte(path, position=None):
    content = bytearray(path.read_bytes())
    content[len(content) // 2 if position is None else position] ^= 1
    path.chmod(0o600)
    path.write_bytes(content)
