"""The services of docker-compose.yml as plain processes.

Commands, variables and health checks come from the file. Only what Docker would provide is
replaced: host names and ports by loopback ones, volumes by folders, and images by programs here.
"""

import json
import os
import pwd
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.support import compose
from tests.support.absences import missing
from tests.support.server import wait_until
from tests.support.services import free_port

_PROGRAMS = ("initdb", "postgres", "pg_isready", "redis-server", "redis-cli", "caddy", "wget")
_PATH = os.pathsep.join(
    [
        str(Path(sys.executable).parent),
        *map(str, Path("/usr/lib/postgresql").glob("*/bin")),
        os.environ["PATH"],
    ]
)


class Stack:
    def __init__(self, folder, dot_env):
        self.folder = folder
        self.ports = {}
        while len(set(self.ports.values())) < 6:
            self.ports = {port: free_port() for port in (80, 443, 2020, 5432, 6379, 8000)}
        domain = f"localhost:{self.ports[443]}"
        self.url = f"https://{domain}"
        self.services = compose.services(compose.DOT_ENV | dot_env | {"SYLVIAN_DOMAIN": domain})
        self.processes = {name: [] for name in self.services}
        self.authority = folder / "certificates/caddy/pki/authorities/local/root.crt"

    def local(self, text, name):
        for volume in self.services[name].get("volumes", []):
            source, target = volume.split(":")[:2]
            if text == target:
                return str(self.folder / Path(source).name)
        text = re.sub(r"\b(web|database|broker)(?=:\d)|0\.0\.0\.0", "127.0.0.1", text)
        return re.sub(r"\b(2020|5432|6379|8000)\b", lambda m: str(self.ports[int(m[0])]), text)

    def _how(self, name, variables):
        service = self.services[name]
        given = {key: self.local(text, name) for key, text in service["environment"].items()}
        base = {"PATH": _PATH, "HOME": str(self.folder), "LANG": "C.UTF-8"}
        base |= {key: text for key, text in os.environ.items() if key.endswith("_NUM_THREADS")}
        how = {"env": base | given | variables, "cwd": self.folder, "text": True}
        if name == "database" and os.geteuid() == 0:  # whom PostgreSQL refuses
            nobody = pwd.getpwnam("nobody")
            how |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        return how

    def run(self, name, *command, stdin="", **variables):
        """As `docker compose exec` does."""
        how = self._how(name, variables)
        return subprocess.run(command, input=stdin, capture_output=True, timeout=600, **how)

    def start(self, name):
        command = [self.local(word, name) for word in self.services[name]["command"]]
        command += {
            "database": ["-h", "127.0.0.1", "-p", str(self.ports[5432]), "-k", ""],
            "broker": ["--bind", "127.0.0.1"],
        }.get(name, [])
        with (self.folder / f"{name}.log").open("a") as log:
            process = subprocess.Popen(
                command, stdout=log, stderr=log, start_new_session=True, **self._how(name, {})
            )
        self.processes[name].append(process)

    def is_healthy(self, name):
        kind, *command = self.services[name]["healthcheck"]["test"]
        assert kind == "CMD"
        return self.run(name, *(self.local(word, name) for word in command)).returncode == 0

    def wait(self, name, condition):
        def holds():
            assert all(each.poll() is None for each in self.processes[name]), self.log(name)
            return condition()

        return wait_until(holds, f"the {name}")

    def stop(self, name):
        """Returns the exit statuses."""
        stopped, self.processes[name] = self.processes[name], []
        for process in stopped:  # PostgreSQL's image has this STOPSIGNAL
            process.send_signal(signal.SIGINT if name == "database" else signal.SIGTERM)
        try:
            return [process.wait(120) for process in stopped]
        finally:
            for process in stopped:
                process.kill()

    def log(self, name):
        path = self.folder / f"{name}.log"
        return path.read_text() if path.exists() else ""

    def create_database(self):
        """What the image's entry point does on first use."""
        (self.folder / "database").mkdir()
        os.chown(self.folder / "database", self._how("database", {}).get("user", -1), -1)
        given = self.services["database"]["environment"]
        password = self.folder / "password"
        password.write_text(given["POSTGRES_PASSWORD"], encoding="utf-8")
        options = ["-U", given["POSTGRES_USER"], "-A", "scram-sha-256", f"--pwfile={password}"]
        options += ["--no-sync", *shlex.split(given["POSTGRES_INITDB_ARGS"])]
        self.run("database", "initdb", *options).check_returncode()
        create = f"CREATE DATABASE {given['POSTGRES_DB']}"
        self.run("database", "postgres", "--single", "postgres", stdin=create).check_returncode()

    def write_caddyfile(self):
        """Kept to this machine, which is checked before Caddy runs."""
        options = ["default_bind 127.0.0.1", "ocsp_stapling off"]
        options += [f"http_port {self.ports[80]}", f"https_port {self.ports[443]}"]
        text = self.local((compose.ROOT / "deploy/Caddyfile").read_text(), "proxy")
        (self.folder / "Caddyfile").write_text(text.replace("{", "\n\t".join(["{", *options]), 1))
        adapted = self.run("proxy", "caddy", "adapt", "--config", "Caddyfile")
        assert adapted.returncode == 0, adapted.stderr
        config = json.loads(adapted.stdout)
        apps = config["apps"]
        assert config["admin"]["disabled"]
        assert apps["pki"]["certificate_authorities"]["local"]["install_trust"] is False
        for server in apps["http"]["servers"].values():
            assert all(address.startswith("127.0.0.1:") for address in server["listen"])
        policies = apps["tls"]["automation"]["policies"]
        issuers = {each["module"] for policy in policies for each in policy.get("issuers", [])}
        assert issuers == {"internal"}


@contextmanager
def stack(**dot_env):
    """Nothing runs until it is started. All is stopped at the end."""
    for program in _PROGRAMS:
        if not shutil.which(program, path=_PATH):
            missing(f"needs {program}")
    with tempfile.TemporaryDirectory(prefix="sylvian-stack-") as folder, ExitStack() as ending:
        Path(folder).chmod(0o711)
        made = Stack(Path(folder).resolve(), dot_env)
        for name in reversed(made.services):
            ending.callback(lambda name=name: print(name, made.log(name)[-4000:], sep="\n"))
            ending.callback(made.stop, name)
        made.create_database()
        made.write_caddyfile()
        yield made
