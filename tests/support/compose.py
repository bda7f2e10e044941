"""Reading docker-compose.yml as Compose does."""

import re
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
# What a lab puts into .env. The passwords have what would break a URL or a shell.
DOT_ENV = {
    "SYLVIAN_DOMAIN": "sylvian.example.org",
    "SYLVIAN_TLS": "internal",
    "SYLVIAN_ADMIN": "zqhead@example.org",
    "POSTGRES_PASSWORD": 'zqdb p@ss/w:rd?#%41$x"é',
    "REDIS_PASSWORD": 'zqbroker p@ss/w:rd?#%41$x";é',
}


class Unset(Exception):
    pass


def services(dot_env=DOT_ENV):
    def value_of(match):
        name, operator, otherwise = match.groups()
        if not dot_env.get(name) and operator == ":?":
            raise Unset(name)
        return dot_env.get(name) or otherwise

    def filled(node):
        if isinstance(node, dict):
            return {key: filled(value) for key, value in node.items()}
        if isinstance(node, list):
            return [filled(value) for value in node]
        if not isinstance(node, str):
            return node
        assert "$" not in re.sub(variable, "", node), f"This reader cannot fill in {node}."
        return re.sub(variable, value_of, node)

    variable = r"\$\{(\w+)(:[?-])([^}]*)\}"
    found = filled(yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"])
    for service in found.values():
        given = {k: dot_env.get(k) if v is None else v for k, v in service["environment"].items()}
        service["environment"] = {name: text for name, text in given.items() if text is not None}
    return found
