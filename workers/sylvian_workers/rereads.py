"""Reading a recording again with other options."""

from django.db.models import QuerySet

from sylvian.engine.child import call_in_child
from sylvian.io.inputs import Input
from sylvian_platform.models import Recording, Reread, State
from sylvian_workers.attempts import Attempt


def ready() -> QuerySet[Reread]:
    return Reread.objects.filter(state=State.QUEUED)


def run(reread: Reread, attempt: Attempt) -> None:
    source = reread.recording.as_input().model_dump(mode="json")
    arguments = {"source": source, "options": reread.options}
    read = Input.model_validate(
        call_in_child("sylvian_workers.in_child:read_again", arguments, attempt.watcher)
    )
    with attempt.finishing():
        recording = Recording.objects.filter(pk=reread.recording_id)
        recording.update(options=read.options, contents_json=read.contents.model_dump_json())
