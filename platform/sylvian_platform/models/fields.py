"""A column that reads the same from every database."""

import json
from typing import Any

from django.db import models


class VerbatimJSONField(models.JSONField):
    """JSON kept as text, so it cannot be searched by key.

    PostgreSQL's jsonb refuses NUL and sorts keys. The order of a recording's reader options is
    part of the identity of its ICA fits, and so of the decisions about them.
    """

    def get_internal_type(self) -> str:
        return "TextField"

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> str:
        return json.dumps(value, allow_nan=False)
