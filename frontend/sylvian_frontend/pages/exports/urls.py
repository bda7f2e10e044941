from django.urls import path

from sylvian_frontend.pages.exports import views

urlpatterns = [
    path("studies/<int:study_id>/exports", views.exports, name="data-exports"),
    path("exports/<int:export_id>", views.export, name="data-export"),
    path("exports/<int:export_id>/delete", views.delete, name="data-export-delete"),
]
