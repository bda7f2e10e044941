import psutil
import pytest

from sylvian.engine.child import ChildFailed, ChildStopped, Watcher, call_in_child


def script(source, **watcher):
    return call_in_child("timeit:timeit", {"stmt": source, "number": 1}, Watcher(**watcher))


def test_returns_a_value_and_logs_what_is_printed():
    assert call_in_child("json:loads", {"s": '["ü", 1]'}, Watcher()) == ["ü", 1]
    lines = []
    script("print('{not an event')", log=lines.append)
    assert lines == ["{not an event"]


@pytest.mark.parametrize(
    ("source", "says", "bad_input"),
    [
        ("import sylvian; raise sylvian.InputError('No trials.')", "^No trials.$", True),
        ("1 / 0", "Unexpected ZeroDivisionError", False),
        ("import os; os._exit(3)", "without an answer", False),
    ],
)
def test_a_failure_has_a_cause(source, says, bad_input):
    with pytest.raises(ChildFailed, match=says) as caught:
        script(source)
    assert caught.value.bad_input is bad_input


def test_stopping_ends_the_process():
    pids = []
    source = "import os, time; print(os.getpid(), flush=True); time.sleep(600)"
    with pytest.raises(ChildStopped):
        script(source, log=pids.append, should_stop=lambda: bool(pids))
    assert not psutil.pid_exists(int(pids[0]))


def test_memory_is_limited():
    with pytest.raises(ChildFailed, match=r"limit of 0\.2 GB"):
        script("import time; held = b'x' * 400_000_000; time.sleep(60)", memory_limit=200_000_000)
