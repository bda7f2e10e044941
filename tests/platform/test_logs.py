import ast
import errno
import json
import logging
import sys

import pytest

from sylvian import InputError
from sylvian_platform.broker import Lane
from sylvian_platform.logs.json_lines import JsonFormatter
from sylvian_platform.logs.setup import is_json
from tests.support.compose import ROOT

LABEL = "sub-annasmith"


def line_of(logger, message, *arguments):
    record = logging.LogRecord(
        logger, logging.ERROR, __file__, 1, message, arguments, sys.exc_info()
    )
    text = JsonFormatter().format(record)
    assert LABEL not in text and "\n" not in text
    return json.loads(text)


def test_only_numbers_and_names_from_the_code_fill_our_messages():
    line = line_of("sylvian_workers.x", "%s %s %s %r", 7, Lane.IMPORTS, KeyError(LABEL), [LABEL])
    assert line["message"] == "7 imports KeyError '…'"
    assert line_of("sylvian_workers.x", "%d files", LABEL)["message"] == "%d files"
    assert line_of("sylvian_workers.x", ValueError(LABEL))["message"] == "ValueError"


@pytest.mark.parametrize("logger", ["celery.app.trace", "waitress", "django.request", "sylvian.io"])
def test_an_error_keeps_its_types_and_frames_and_loses_its_words(logger):
    try:
        try:
            raise OSError(errno.ENOSPC, "No space", LABEL)
        except OSError as error:
            raise ValueError(LABEL) from error
    except ValueError:
        line = line_of(logger, f"Failed at /{LABEL}")
    outer, cause = line["errors"]
    assert (outer["type"], cause["type"], cause["errno"]) == ("ValueError", "OSError", errno.ENOSPC)
    assert "test_an_error_keeps" in outer["frames"][0] and "message" not in line


def test_our_messages_are_literals_since_the_log_keeps_them():
    levels = {f"logger.{name}" for name in ("info", "warning", "error", "exception", "critical")}
    paths = [p for top in ("platform", "workers", "frontend") for p in (ROOT / top).rglob("*.py")]
    calls = [
        (path.name, node)
        for path in paths
        if "logger." in (source := path.read_text(encoding="utf-8"))
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and ast.unparse(node.func) in levels
    ]
    assert len(calls) > 10
    assert [name for name, call in calls if not isinstance(call.args[0], ast.Constant)] == []


def test_an_unknown_format_is_refused(monkeypatch):
    monkeypatch.setenv("SYLVIAN_LOG_FORMAT", "xml")
    with pytest.raises(InputError, match="plain or json"):
        is_json()
