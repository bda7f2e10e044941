"""How data.tar.xz and facts.json were made, by the release that wrote format 1.

    mkdir /tmp/release && git archive 99c23d4 | tar -x -C /tmp/release
    python -m tests.stored.format_1.make /tmp/release

Do not make them again to get a test to pass: labs have folders like this one.
"""

import hashlib
import json
import re
import shutil
import sqlite3
import subprocess
import sys
import tarfile
from contextlib import closing
from pathlib import Path

from tests.support import sensors
from tests.support.server import environment, serve, sylvian, wait_for_analysis, wait_until

HERE = Path(__file__).parent
LAB = Path("/tmp/sylvian-lab")
DATA = LAB / "data"
RECIPE = sensors.RECIPE | {
    # In neither the alphabet's order nor that of their lengths, which a database might impose.
    "conditions": {"viewing": ["see"], "covert": ["say"]},
    "sfreq": 125,
    "span": [0.2, 0.6],
    "surrogates": {"count": 20},
}
# Caches are not stored data. Without them, a rerun has to compute its numbers.
LEFT_OUT = {"cache", "scratch", "locks", "broker"}
ROUTES = [
    *("/studies", "/studies/1", "/presets", "/presets/1", "/notices", "/batches/1"),
    *(f"/studies/1/{each}" for each in ("members", "invitations", "subjects", "recordings")),
    *(f"/studies/1/{each}" for each in ("batches", "trash", "analyses", "activity", "quality")),
    *("/subjects/1", "/recordings/1", "/recordings/1/marks", "/analyses/1", "/analyses/2"),
    *(f"/analyses/1/{each}" for each in ("comments", "shares", "pseudonyms", "files")),
]


def use_release(release):
    roots = [str(release / root) for root in ("analysis", "platform", "workers", "frontend")]
    variables = {"PYTHONPATH": ":".join(roots)}
    for package in ("sylvian", "sylvian_platform", "sylvian_workers", "sylvian_frontend"):
        command = [sys.executable, "-P", "-c", f"import {package} as p; print(p.__file__)"]
        found = subprocess.check_output(command, env=environment(DATA, **variables), text=True)
        assert found.startswith(str(release)), found
    return variables


def write_cohort(folder):
    folder.mkdir(parents=True)
    for number in range(1, 5):
        raw = sensors.make_raw(number, trials=12, strength=2, events=("say", "see"))
        raw.export(folder / f"sub-0{number}_task-speak_eeg.edf", verbose="error")
    (folder / "participants.tsv").write_text("participant_id\tage\nsub-01\t31\nsub-02\t27\n")
    return folder


def send(api, method, path, **body):
    answer = api.request(method, path, json=body or None)
    assert answer.is_success, answer.text
    return answer.json() if answer.content else None


def fill(api):
    """Returns the path of a share link."""
    for role in ("analyst", "viewer"):
        send(api, "PUT", f"/studies/1/members/{role}@example.org", role=role)
    send(api, "POST", "/studies/1/invitations", email="guest@example.org", role="viewer")
    send(api, "PATCH", "/subjects/1", metadata={"handedness": "left"}, notes="Wore glasses.")
    send(api, "PATCH", "/recordings/2", session="später")
    types = {"premotor-lh": "eeg", "auditory-lh": "eeg"}
    send(api, "PATCH", "/recordings/1", options={"channel_types": types})
    wait_until(lambda: send(api, "GET", "/recordings/1")["options"], "the options to apply")
    spans = [{"onset": 4.25, "duration": 0.5}]
    send(api, "PATCH", "/recordings/1/marks", add={"spans": spans})
    send(api, "DELETE", "/recordings/4")
    send(api, "POST", "/presets", name="Lab standard", recipe=RECIPE)
    send(api, "POST", "/studies/1/analyses", name="First look", recipe=RECIPE)
    assert (ended := wait_for_analysis(api, 1))["state"] == "done", ended
    send(api, "POST", "/analyses/1/comments", text="Left leads at 0.3 s, as we hoped.")
    send(api, "PUT", "/analyses/1/star")
    wait_until(lambda: '"queued"' not in api.get("/studies/1/quality").text, "assessments")
    wait_until(lambda: '"running"' not in api.get("/studies/1/quality").text, "assessments")
    link = send(api, "POST", "/analyses/1/shares", label="Referee", days=365)["url"]
    return link[link.index("/shared/") :]


def cut_out_plotly(report):
    """The one change to what the release wrote: this library would be most of the archive."""
    library = rb"(?s)<script>/\*\*\n\* plotly\.js.*?</script>"
    text, count = re.subn(library, b"<!-- plotly.js was here -->", report.read_bytes())
    assert count == 1
    report.write_bytes(text)


def pack():
    def anonymous(member):
        if not LEFT_OUT & set(Path(member.name).parts):
            return member.replace(uid=0, gid=0, uname="", gname="", deep=False)
        return None

    with closing(sqlite3.connect(DATA / "sylvian.sqlite3")) as database:
        database.execute("VACUUM")  # free pages hold what was deleted
    with tarfile.open(HERE / "data.tar.xz", "w:xz") as archive:
        archive.add(DATA, "data", filter=anonymous)


def main(release):
    variables = use_release(release)
    LAB.mkdir()
    cohort = write_cohort(LAB / "cohort")

    def run(*arguments, **more):
        done = sylvian(DATA, *arguments, **variables, **more)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    run("user", "add", "owner@example.org", "--admin")
    run("user", "add", "analyst@example.org")
    run("user", "add", "viewer@example.org")
    token = run("user", "token", "owner@example.org")
    with serve(DATA, "--workers", "1", **variables) as server, server.api(token=token) as api:
        send(api, "POST", "/studies", name="Covert speech")
        run("upload", cohort, "--study", 1, SYLVIAN_URL=server.url, SYLVIAN_TOKEN=token)
        share = fill(api)
    cut_out_plotly(DATA / "studies/1/results/1/report.html")
    with serve(DATA, "--workers", "0", **variables) as server, server.api(token=token) as api:
        send(api, "POST", "/studies/1/analyses", name="Left in the queue", recipe=RECIPE)
        answers = {route: send(api, "GET", route) for route in ROUTES}
        files = {
            path: hashlib.sha256(api.get(f"/analyses/1/files/{path}").content).hexdigest()
            for path in (each["path"] for each in answers["/analyses/1/files"])
        }
    pack()
    facts = {"token": token, "share": share, "files": files, "answers": answers}
    (HERE / "facts.json").write_text(json.dumps(facts, indent=1) + "\n")
    shutil.rmtree(LAB)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
