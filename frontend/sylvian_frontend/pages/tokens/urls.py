from django.urls import path

from sylvian_frontend.pages.tokens import views

urlpatterns = [
    path("account/tokens", views.list_tokens, name="account-tokens"),
    path("account/token", views.create_token, name="account-token"),
    path("account/token/revoke", views.revoke_token, name="account-token-revoke"),
    path("api/v1/docs", views.api_reference, name="api-docs"),
]
