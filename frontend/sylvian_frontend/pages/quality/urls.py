from django.urls import path

from sylvian_frontend.pages.studies import overview as placeholder

urlpatterns = [
    path("studies/<int:study_id>/quality", placeholder, name="quality"),
    path("recordings/<int:recording_id>/quality", placeholder, name="quality-detail"),
]
