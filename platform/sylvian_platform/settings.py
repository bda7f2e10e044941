"""Django settings. Reading them writes nothing: `startup.configure` prepares the data folder."""

import hashlib
import os
from urllib.parse import urlsplit

import dj_database_url

from sylvian.locations import data_dir
from sylvian_platform.data_folder import read_note
from sylvian_platform.logs.setup import logging_settings

SECRET_KEY = read_note("secret-key")
DEBUG = False

_public = urlsplit(os.environ.get("SYLVIAN_URL", ""))
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [_public.hostname])]
CSRF_TRUSTED_ORIGINS = [f"{_public.scheme}://{_public.netloc}"] if _public.netloc else []
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _public.scheme == "https"
# Browsers share cookies between ports, so two installs on one machine need different names.
SESSION_COOKIE_NAME = f"sylvian_{hashlib.sha256(bytes(data_dir())).hexdigest()[:8]}"
if _public.scheme == "https":
    # This cannot loop behind a proxy: `serving.web` gives every request the public scheme.
    SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    # These two ask to force HTTPS on every host below this name, and to have that built into
    # browsers. Sylvian does not own those hosts, so the lab decides, in its proxy.
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_htmx",
    "ninja",  # for its copy of Swagger UI
    "sylvian_platform",
    "sylvian_frontend",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "sylvian_platform.static_files.StaticFiles",
    "sylvian_platform.request_metrics.record_requests",
    "sylvian_platform.middleware.content_security_policy",
    "sylvian_platform.middleware.json_api_errors",
    "sylvian_platform.middleware.links_in_sentences",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]
ROOT_URLCONF = "sylvian_frontend.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

if os.environ.get("DATABASE_URL"):
    DATABASES = {"default": dj_database_url.config()}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3"}}
    DATABASES["default"]["NAME"] = str(data_dir() / "sylvian.sqlite3")
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        # A transaction that reads first and then writes fails at once if another has written.
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
elif DATABASES["default"]["ENGINE"].endswith("postgresql"):
    # Give up on a server that has gone silent, and let it give up on a frozen process's locks.
    DATABASES["default"]["OPTIONS"] = {
        "connect_timeout": 5,
        "keepalives_idle": 10,
        "keepalives_interval": 5,
        "keepalives_count": 3,
        "tcp_user_timeout": 25_000,
        "options": f"-c idle_in_transaction_session_timeout=40s {os.environ.get('PGOPTIONS', '')}",
        **DATABASES["default"].get("OPTIONS", {}),
    }
# An upload of small files is thousands of requests, and connecting would be much of each.
DATABASES["default"].update({"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True})
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "sylvian_platform.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 2 * 3600

# allauth works with Django's own backend, which sessions name, so no other is added.
ACCOUNT_ADAPTER = "sylvian_platform.adapters.account.AccountAdapter"
SOCIALACCOUNT_ADAPTER = "sylvian_platform.adapters.openid.OpenIdAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
# There may be no mail server. `User.is_address_proved` says what is known of an address.
ACCOUNT_EMAIL_VERIFICATION = "none"
MFA_ALLOW_UNVERIFIED_EMAIL = True
MFA_TOTP_ISSUER = "Sylvian"
MFA_TOTP_TOLERANCE = 1  # a phone's clock may be half a minute off
ACCOUNT_RATE_LIMITS = {
    # The account comes first, so that attempts at a locked one cost its address nothing more.
    "login_failed": "5/5m/key,20/h/key,30/5m/ip",
    "reset_password": "3/15m/key,20/15m/ip",
    "signup": "3/15m/key,20/15m/ip",
    "invite": "100/h/user",
}
# The counts are shared by all processes, and outlast them. A full cache would drop some.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "sylvian_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

# Static files are served from where they are installed, so there is nothing to collect.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
STORAGES = {"staticfiles": {"BACKEND": "sylvian_platform.static_files.DigestStorage"}}

# A batch names all its files in one request.
DATA_UPLOAD_MAX_MEMORY_SIZE = 16 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

USE_I18N = False
TIME_ZONE = "UTC"

LOGGING = logging_settings()
