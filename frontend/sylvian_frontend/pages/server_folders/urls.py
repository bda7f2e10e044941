from django.urls import path

from sylvian_frontend.pages.server_folders import views

urlpatterns = [
    path("studies/<int:study_id>/server-folders", views.browse, name="data-server-folders"),
]
