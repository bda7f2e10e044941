from django.urls import path

from sylvian_frontend.pages.comparing import views

urlpatterns = [
    path("analyses/<int:analysis_id>/compare", views.choose, name="analysis-compare"),
    path("analyses/<int:analysis_id>/compare/<int:other_id>", views.compare, name="result-compare"),
]
