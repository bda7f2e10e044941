from django.urls import path

from sylvian_frontend.pages.studies import overview as placeholder

urlpatterns = [
    path("studies/<int:study_id>/subjects", placeholder, name="subjects"),
    path("studies/<int:study_id>/trash", placeholder, name="data-trash"),
    path("subjects/<int:subject_id>/", placeholder, name="subject"),
]
