from django.urls import include, path

from sylvian_frontend.pages import recordings
from sylvian_frontend.pages.review import reports
from sylvian_frontend.pages.studies import overview as placeholder

in_recording = [
    path("", recordings.recording, name="recording"),
    path("labels", recordings.correct_labels, name="recording-labels"),
    path("options", recordings.set_options, name="recording-options"),
    path("remove", recordings.remove, name="recording-remove"),
]
urlpatterns = [
    path("uploads/<int:batch_id>/", reports.batch, name="data-batch"),
    path("recordings/<int:recording_id>/", include(in_recording)),
    path("studies/<int:study_id>/labels", placeholder, name="data-labels"),
]
