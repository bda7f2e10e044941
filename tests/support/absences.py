"""What a test does when the machine lacks what it needs."""

import os

import pytest


def missing(reason):
    """Skip on a developer's machine, but never let CI pass without the test."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)
