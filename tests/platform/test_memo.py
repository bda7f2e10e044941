import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from sylvian_platform.memo import Memo


def test_what_was_used_longest_ago_goes_once_the_bound_is_passed():
    memo = Memo(6, len)
    for key in "abc":
        memo.keep(key, key * 2)
    memo.find("a")
    memo.keep("d", "dd")
    assert memo.keep("e", "too heavy") == "too heavy"
    assert [memo.find(key) for key in "abcde"] == ["aa", None, "cc", "dd", None]


def test_a_value_is_made_once_and_those_that_are_kept_do_not_wait_for_it():
    memo, made = Memo(10), []
    started, go_on = threading.Event(), threading.Event()
    memo.keep("kept", 1)

    def make():
        made.append(1)
        started.set()
        go_on.wait()
        return 2

    with ThreadPoolExecutor() as pool:
        asked = [pool.submit(memo.get, "slow", make) for _ in range(3)]
        started.wait()
        kept = memo.get("kept", make)
        go_on.set()
    assert (kept, [each.result() for each in asked], made) == (1, [2, 2, 2], [1])


def test_a_failure_is_not_kept():
    memo = Memo(10)
    with pytest.raises(ZeroDivisionError):
        memo.get("key", lambda: 1 / 0)
    assert memo.get("key", lambda: 1) == 1
