from django.urls import include, path

from sylvian_frontend.pages.quality import detail, ranking

in_recording = [
    path("quality", detail.detail, name="quality-detail"),
    path("quality/retry", detail.retry, name="quality-retry"),
    path("quality/marks", detail.marks, name="quality-marks"),
    path("quality/spectrum.tsv", detail.spectrum_table, name="quality-spectrum"),
    path("quality/tiles/<key>/<int:size>/<int:column>/<int:row>", detail.tile, name="quality-tile"),
]

urlpatterns = [
    path("studies/<int:study_id>/quality", ranking.ranking, name="quality"),
    path("studies/<int:study_id>/quality/retry", ranking.retry, name="quality-retry-all"),
    path("recordings/<int:recording_id>/", include(in_recording)),
]
