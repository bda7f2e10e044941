"""HTML components with hyphenated attributes, and data that travels inside one."""

import base64
import gzip
import re
from typing import Any

from dash.development.base_component import Component

from sylvian_frontend.results import exports


def element(kind: Any, children: Any = None, **properties: Any) -> Component:
    """A component whose `data_` and `aria_` keywords become hyphenated attributes."""
    named = {re.sub("^(data|aria)_", r"\1-", key): value for key, value in properties.items()}
    return kind(children, **named)


def pack(value: Any) -> str:
    """Gzipped JSON in base64: a third of the size, and inert inside HTML."""
    packed = gzip.compress(exports.as_json(value), compresslevel=4, mtime=0)
    return base64.b64encode(packed).decode("ascii")
