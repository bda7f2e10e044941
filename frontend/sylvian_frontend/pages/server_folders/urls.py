from django.urls import path

from sylvian_frontend.pages.studies import overview as placeholder

urlpatterns = [
    path("studies/<int:study_id>/server-folders", placeholder, name="data-server-folders"),
]
