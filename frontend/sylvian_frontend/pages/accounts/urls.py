"""allauth's own URLs are not included. Names with underscores are those that it looks up."""

from django.urls import path

from sylvian_frontend.pages.accounts import joining, passwords, signing_in, two_factor, views
from sylvian_platform.adapters.openid import PROVIDER_ID
from sylvian_platform.services.invitations import INVITATION_PATH
from sylvian_platform.services.sign_up import SIGN_UP_PATH

urlpatterns = [
    path("sign-in", signing_in.sign_in, name="sign-in"),
    path("sign-in", signing_in.sign_in, name="account_login"),
    path("sign-in/code", two_factor.ask_for_code, name="mfa_authenticate"),
    path("sign-in/openid", signing_in.go_to_provider, name="sign-in-openid"),
    path(
        "sign-in/openid/callback",
        signing_in.return_from_provider,
        {"provider_id": PROVIDER_ID},
        name="openid_connect_callback",
    ),
    path("sign-out", signing_in.sign_out, name="sign-out"),
    path("sign-up", joining.sign_up_page, name="sign-up"),
    path(f"{SIGN_UP_PATH}<str:key>", joining.finish_sign_up, name="sign-up-link"),
    path(f"{INVITATION_PATH}<str:secret>", joining.invitation_page, name="invitation"),
    path("password/reset", passwords.ask_for_reset, name="password-reset"),
    path(
        "password/reset/<slug:uidb36>/<slug:key>",
        passwords.reset,
        name="account_reset_password_from_key",
    ),
    path("account", views.account, name="account"),
    path("account/password", views.set_password, name="account-password"),
    path("account/confirm/password", two_factor.confirm_by_password, name="account_reauthenticate"),
    path("account/confirm/code", two_factor.confirm_by_code, name="mfa_reauthenticate"),
    path("account/two-factor/on", two_factor.turn_on, name="mfa_activate_totp"),
    path("account/two-factor/off", two_factor.turn_off, name="mfa_deactivate_totp"),
    path("account/two-factor/codes", two_factor.show_codes, name="mfa_view_recovery_codes"),
    path(
        "account/two-factor/codes.txt",
        two_factor.download_codes,
        name="mfa_download_recovery_codes",
    ),
    path(
        "account/two-factor/codes/new", two_factor.renew_codes, name="mfa_generate_recovery_codes"
    ),
]
