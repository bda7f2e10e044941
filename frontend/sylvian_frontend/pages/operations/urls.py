from django.urls import path

from sylvian_frontend.pages.operations import views

urlpatterns = [
    path("operations", views.operations, name="operations"),
    path("operations/clean", views.clean_caches, name="operations-clean"),
    path("operations/studies/<int:study_id>/quota", views.quota, name="operations-quota"),
    path("studies/<int:study_id>/storage", views.storage, name="storage"),
    path("studies/<int:study_id>/storage/clean", views.clean_cache, name="storage-clean"),
]
