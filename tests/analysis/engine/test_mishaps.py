"""What the engine does when the machine lets it down."""

import errno
import os
import shutil

import pytest

from sylvian import InputError
from sylvian.engine.cache import RECORD, Cache
from sylvian.engine.child import ChildFailed, Watcher, call_in_child
from sylvian.engine.steps import Step, digest, library_versions

NEED = "b" * 64


@pytest.fixture
def compute(tmp_path, monkeypatch):
    """Runs a function as a step that needs another, and says whether it is then in the cache."""
    cache = Cache(tmp_path / "cache")
    cache.folder(NEED).mkdir(parents=True)
    (cache.folder(NEED) / RECORD).touch()
    known = {"key": "a" * 64, "needs": {"earlier": NEED}, "inputs": [], "settings": {}}
    known |= {"environment": digest(library_versions()), "subject": None, "seed": 1}
    step = Step.model_construct(function="", **known)

    def run(function):
        monkeypatch.setattr("sylvian.engine.cache.resolve_name", lambda name: function)
        cache.compute(step, drafts=tmp_path / "drafts")

    run.folder = cache.folder(step.key)
    return run


def test_output_is_on_the_disk_before_it_has_its_name(compute, monkeypatch):
    synced = {}

    def note(descriptor):
        synced[os.fstat(descriptor).st_ino] = compute.folder.exists()

    def write(context):
        (context.out / "tables").mkdir()
        (context.out / "tables" / "numbers.tsv").write_text("1")

    monkeypatch.setattr(os, "fsync", note)
    compute(write)
    written = [compute.folder, *compute.folder.rglob("*")]
    assert [synced[path.stat().st_ino] for path in written] == [False] * 4
    assert synced[compute.folder.parent.stat().st_ino] is True


def test_the_cache_may_lie_in_a_folder_that_cannot_be_listed(compute, tmp_path, monkeypatch):
    real = os.open

    def refuse(path, *rest, **keywords):  # by hand, since nothing is refused to root
        if path == tmp_path:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *rest, **keywords)

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", refuse)
        compute(lambda context: None)
    assert (compute.folder / RECORD).is_file()


def lose_the_first_half(context):
    context.out.rename(context.out.with_name("taken"))
    (context.out / "second half").mkdir(parents=True)


def lose_a_need(context):
    shutil.rmtree(context.needs["earlier"])


@pytest.mark.parametrize("step", [lose_the_first_half, lose_a_need])
def test_a_step_whose_folders_were_cleared_away_publishes_nothing(compute, step):
    with pytest.raises(InputError, match="deleted while it ran"):
        compute(step)
    assert not compute.folder.exists()


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("bytearray(2**60)", "^The step ran out of memory"),
        (f"raise OSError({errno.ENOSPC}, 'No room')", "^The disk is full"),
    ],
)
def test_a_child_names_what_it_ran_out_of(source, cause):
    with pytest.raises(ChildFailed, match=cause):
        call_in_child("timeit:timeit", {"stmt": source, "number": 1}, Watcher())


def test_a_child_gives_way_to_its_parent():
    niceness = call_in_child("os:getpriority", {"which": os.PRIO_PROCESS, "who": 0}, Watcher())
    assert niceness == min(os.getpriority(os.PRIO_PROCESS, 0) + 10, 19)
    # Linux compares niceness only within a session.
    same = f"import os; assert os.getsid(0) == {os.getsid(0)}"
    assert call_in_child("timeit:timeit", {"stmt": same, "number": 1}, Watcher()) >= 0
