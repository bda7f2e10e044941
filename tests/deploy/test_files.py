"""What can be known of the image and the services with no Docker engine."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import compose
from tests.support.compose import DOT_ENV, ROOT
from tests.support.server import environment

SERVICES = compose.services()
DOCKERFILE = (ROOT / "Dockerfile").read_text()
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


@pytest.mark.parametrize(
    "command",
    [
        "hadolint Dockerfile",
        "check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml",
    ],
)
def test_the_files_are_valid(command):
    program, *arguments = command.split()
    checked = subprocess.run(
        [Path(sys.executable).with_name(program), *arguments], cwd=ROOT, capture_output=True
    )
    assert checked.returncode == 0, checked.stdout


@pytest.mark.parametrize("name", SERVICES)
def test_every_service_is_watched_and_only_the_proxy_is_exposed(name):
    service = SERVICES[name]
    assert service["healthcheck"]["test"] and service["restart"] == "unless-stopped"
    assert service["init"] and service["stop_grace_period"] and service["cap_drop"] == ["ALL"]
    assert ("ports" in service) == (name == "proxy") == ("back" not in service["networks"])
    assert "container_name" not in service  # which would forbid --scale
    assert "/" not in service.get("image", "")
    assert name == "proxy" or "build" in service or service["user"] in ("postgres", "redis")


@pytest.mark.parametrize("name", DOT_ENV)
def test_no_secret_or_address_has_a_default(name):
    with pytest.raises(compose.Unset, match=name):
        compose.services(DOT_ENV | {name: ""})
    assert f"\n{name}=\n" in (ROOT / "deploy/example.env").read_text()
    assert f"{name}:-" not in (ROOT / "docker-compose.yml").read_text()


def test_every_setting_of_the_manual_reaches_the_containers():
    manual = (ROOT / "docs/administration.md").read_text()
    table = re.findall(r"^\| `SYLVIAN_.*?\|", manual, re.MULTILINE)
    settings = set(re.findall(r"SYLVIAN_\w+", "".join(table)))
    passed = compose.services(dict.fromkeys(settings, "set") | DOT_ENV)["worker"]["environment"]
    assert len(settings) > 10 and settings <= set(passed)


def test_the_image_has_all_sources_and_pins_and_a_user_who_owns_the_volumes():
    copied = " ".join(re.findall(r"^COPY (?!--from)(.+) \S+$", DOCKERFILE, re.MULTILINE)).split()
    let_in = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    packages = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    needed = {"pyproject.toml", "constraints.txt", PROJECT["project"]["readme"]}
    assert set(copied) == set(let_in) == needed | {path.split("/")[0] for path in packages}

    pinned = set(re.findall(r"^(\S+)==", (ROOT / "constraints.txt").read_text(), re.MULTILINE))
    wanted = map(Requirement, PROJECT["project"]["dependencies"])
    assert {canonicalize_name(each.name) for each in wanted} <= pinned

    owned = re.search(r"install -d -o sylvian .* -m 700 (.+)", DOCKERFILE)[1].split()
    assert {volume.split(":")[1] for volume in SERVICES["worker"]["volumes"]} == set(owned)
    assert re.search(r"NUMBA_CACHE_DIR=(/\w+)", DOCKERFILE)[1] in owned
    assert re.findall(r"^USER (.+)", DOCKERFILE, re.MULTILINE) == ["$SYLVIAN_UID"]
    assert int(SERVICES["web"]["build"]["args"]["SYLVIAN_UID"]) > 0


def test_djangos_checks_for_deployment_pass(tmp_path, postgresql_server):
    variables = environment(tmp_path) | SERVICES["web"]["environment"]
    variables["SYLVIAN_DATA_DIR"] = str(tmp_path)
    command = [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    variables["DATABASE_URL"] = postgresql_server.create()
    checked = subprocess.run(command, cwd=ROOT, env=variables, capture_output=True, text=True)
    assert checked.stdout == "System check identified no issues (2 silenced).\n", checked.stderr
