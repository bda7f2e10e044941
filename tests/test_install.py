"""The main job from an installed copy, outside the checkout.

The copy borrows its dependencies from this environment, so that nothing is downloaded.
"""

import hashlib
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import httpx
import pytest

from tests.support import server
from tests.support.absences import missing

ROOT = Path(__file__).resolve().parents[1]


def install(kind, folder):
    if kind == "wheel":
        build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT]
        subprocess.run(build, check=True, capture_output=True)
        (source,) = folder.glob("*.whl")
    elif (ROOT / ".git").exists():
        source = f"git+{ROOT.as_uri()}"
    else:
        missing("needs a git checkout")
    prefix = folder / "env"
    venv.create(prefix, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": prefix}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    options = ["--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed"]
    options.append("--no-compile")  # most modules are never imported here
    python = prefix / "bin" / "python"
    subprocess.run([python, "-m", "pip", "install", "--quiet", *options, source], check=True)
    where = [python, "-c", "import sylvian_frontend as f; print(f.__file__)"]
    assert subprocess.check_output(where, text=True, cwd=folder).startswith(str(prefix))
    return prefix / "bin" / "sylvian"


def contents_of(prefix):
    """A digest of each installed file, but for those that say where it came from or went."""
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": prefix}))
    return {
        path.relative_to(packages): hashlib.sha256(path.read_bytes()).digest()
        for path in packages.rglob("*")
        if path.is_file() and not re.search(r"\.pyc$|-info/(RECORD|direct_url.json)$", str(path))
    }


@pytest.fixture(scope="module")
def proven():
    """The contents of installs that have done the job."""
    return []


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_the_main_job(kind, proven, tmp_path, monkeypatch):
    monkeypatch.setattr(server, "SYLVIAN", [str(install(kind, tmp_path))])
    monkeypatch.chdir(tmp_path)
    assert server.sylvian(tmp_path / "data", "--version").stdout.startswith("sylvian ")
    # From a clean checkout both kinds should give the same bytes, and then one run proves both.
    if (contents := contents_of(tmp_path / "env")) not in proven:
        do_the_main_job(tmp_path)
        proven.append(contents)


def do_the_main_job(tmp_path):
    with server.serve(tmp_path / "data", first_use=True) as running:
        size = ["--subjects", "1", "--trials", "9"]
        assert running.run("simulate", "lateralization", "--out", "cohort", *size).returncode == 0
        token = running.token()
        api = running.api(token=token)
        study = api.post("/studies", json={"name": "Installed"}).json()["id"]
        assert running.run("upload", "cohort", "--study", study, token=token).returncode == 0
        recipe = (tmp_path / "cohort" / "recipe.yaml").read_text()
        recipe = recipe.replace("count: 1000", "count: 100")
        queued = api.post(f"/studies/{study}/analyses", json={"recipe": recipe}).json()["id"]
        assert server.wait_for_analysis(api, queued)["state"] == "done"
        assert "Simulated" in api.get(f"/analyses/{queued}/files/report.html").text

        options = {"follow_redirects": True, "trust_env": False, "timeout": 60}
        browser = httpx.Client(base_url=running.url, **options)
        browser.get(running.link)
        page = browser.get(f"/analyses/{queued}/result/").raise_for_status().text
        assets = re.findall(r'(?:src|href)="(/[^"]+\.(?:js|css))[?"]', page)
        assert assets
        assert [asset for asset in assets if browser.get(asset).status_code != 200] == []
