from django.urls import path

from sylvian_frontend.pages.locks import views

urlpatterns = [
    path("studies/<int:study_id>/locks", views.locks, name="locks"),
    path("studies/<int:study_id>/locks/new", views.new, name="lock-new"),
    path("locks/<int:lock_id>/", views.lock, name="lock"),
    path("locks/<int:lock_id>/run", views.run, name="lock-run"),
    path("locks/<int:lock_id>/withdraw", views.withdraw, name="lock-withdraw"),
]
