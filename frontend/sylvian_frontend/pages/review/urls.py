from django.urls import URLPattern, URLResolver, include, path

from sylvian_frontend.pages import recordings
from sylvian_frontend.pages.review import attachments, audio, failures, reviews

in_recording = [
    path("", recordings.recording, name="recording"),
    path("labels", recordings.correct_labels, name="recording-labels"),
    path("preview", recordings.preview, name="recording-preview"),
    path("options", recordings.set_options, name="recording-options"),
    path("remove", recordings.remove, name="recording-remove"),
    path("apply", attachments.apply, name="recording-apply"),
    path("undo", attachments.undo, name="recording-undo"),
    path("audio", audio.audio, name="recording-audio"),
]
in_failure = [
    path("", failures.failure, name="data-failure"),
    path("preview", failures.preview, name="data-failure-preview"),
    path("answers", failures.preview_answers, name="data-failure-answers"),
    path("again", failures.import_again, name="data-failure-again"),
]
in_batch: list[URLPattern | URLResolver] = [
    path("", reviews.batch, name="data-batch"),
    path("files", reviews.files, name="data-batch-files"),
    path("files/<int:upload_id>/", include(in_failure)),
    path("again", failures.import_all_again, name="data-batch-again"),
    path("discard-held", failures.discard_held, name="data-batch-discard-held"),
]
urlpatterns = [
    path("uploads/<int:batch_id>/", include(in_batch)),
    path("recordings/<int:recording_id>/", include(in_recording)),
    path("studies/<int:study_id>/labels", reviews.labels, name="data-labels"),
]
