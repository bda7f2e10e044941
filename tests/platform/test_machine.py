import pytest

from sylvian.errors import InputError
from sylvian_platform import machine

SETTING = "SYLVIAN_STEP_MEMORY_GB"


def test_a_memory_limit_is_in_gigabytes(monkeypatch):
    monkeypatch.setenv(SETTING, " 2.5 ")
    assert machine.step_memory_limit() == 2_500_000_000


@pytest.mark.parametrize("given", ["0", "-1", "nan", "inf", "8 GB"])
def test_a_memory_limit_that_is_no_positive_number_is_refused(monkeypatch, given):
    monkeypatch.setenv(SETTING, given)
    with pytest.raises(InputError, match=f"{SETTING} must be"):
        machine.step_memory_limit()
